package db

import (
	"reflect"
	"slices"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// rowsPerStatement keeps each statement short of the statement timeout.
const rowsPerStatement = 500

// saveSteps write up to rowsPerStatement topics. A file that derives rows from topics appends its own in init.
var saveSteps = []func(*writer, []put) error{
	(*writer).saveTopics, (*writer).saveComments, (*writer).saveViewpoints, (*writer).saveElements,
}

// flush writes what put and log have collected.
func (w *writer) flush() error {
	puts, events := w.puts, w.events
	w.puts, w.events = nil, nil
	for chunk := range slices.Chunk(puts, rowsPerStatement) {
		for _, step := range saveSteps {
			if err := step(w, chunk); err != nil {
				return err
			}
		}
	}
	for chunk := range slices.Chunk(events, 10*rowsPerStatement) {
		rows := make([]eventRow, len(chunk))
		for i, e := range chunk {
			rows[i] = newEventRow(w.project.ID, e)
		}
		if err := insertRows(w, rows, ""); err != nil {
			return err
		}
	}
	return nil
}

// insertRows inserts rows, or with a conflict target replaces those that exist.
func insertRows[T any](w *writer, rows []T, conflict string) error {
	if conflict == "" && len(rows) >= copyFrom {
		if done, err := copyRows(w, rows); done || err != nil {
			return err
		}
	}
	for chunk := range slices.Chunk(rows, rowsPerStatement) {
		q := w.tx.NewInsert().Model(&chunk).Returning("NULL")
		if conflict != "" {
			q.On("CONFLICT (" + conflict + ") DO UPDATE")
		}
		if _, err := q.Exec(w.ctx); err != nil {
			return err
		}
	}
	return nil
}

func (w *writer) saveTopics(puts []put) error {
	hidden, err := w.hiddenRelations(puts)
	if err != nil {
		return err
	}
	rows := make([]topicRow, len(puts))
	for i, p := range puts {
		rows[i] = newTopicRow(withRelations(p.after, hidden[p.after.ID]))
	}
	q := w.tx.NewInsert().Model(&rows).On("CONFLICT (id) DO UPDATE").Returning("id")
	// Setting a column of a unique key, even to what it was, takes the lock that foreign keys wait
	// for. The write would then queue behind a running export, or make that fail.
	for _, field := range w.tx.Dialect().Tables().Get(reflect.TypeFor[topicRow]()).DataFields {
		if !slices.Contains([]string{"project_id", "guid", "number"}, field.Name) {
			q.Set("?0 = EXCLUDED.?0", field.SQLName)
		}
	}
	_, err = q.Exec(w.ctx)
	for i, p := range puts {
		p.after.ID = rows[i].ID
	}
	return err
}

// childKey is the primary key of a comment or viewpoint.
type childKey struct {
	TopicID int64  `bun:"topic_id,pk"`
	GUID    string `bun:"guid,pk"`
}

func (k childKey) key() childKey { return k }

// saveChildren writes the rows that differ between before and after, and deletes those that left.
func saveChildren[T interface {
	comparable
	key() childKey
}](w *writer, puts []put, table string, rowsOf func(*domain.Topic) []T) error {
	old := map[childKey]T{}
	var changed []T
	for _, p := range puts {
		if p.before != nil {
			for _, row := range rowsOf(p.before) {
				old[row.key()] = row
			}
		}
		for _, row := range rowsOf(p.after) {
			if old[row.key()] != row {
				changed = append(changed, row)
			}
			delete(old, row.key())
		}
	}
	if len(old) > 0 {
		var ids []int64
		var guids []string
		for key := range old {
			ids, guids = append(ids, key.TopicID), append(guids, key.GUID)
		}
		if _, err := w.tx.ExecContext(w.ctx,
			"DELETE FROM ? WHERE (topic_id, guid) IN (SELECT * FROM unnest(?::bigint[], ?::text[]))",
			bun.Ident(table), pgdialect.Array(ids), pgdialect.Array(guids)); err != nil {
			return err
		}
	}
	return insertRows(w, changed, unlessAllNew(puts, "topic_id, guid"))
}

func (w *writer) saveComments(puts []put) error {
	return saveChildren(w, puts, "comments", newCommentRows)
}

func (w *writer) saveViewpoints(puts []put) error {
	return saveChildren(w, puts, "viewpoints", newViewpointRows)
}

func (w *writer) saveElements(puts []put) error {
	var stale, topicIDs []int64
	var globalIDs []string
	for _, p := range puts {
		linked := p.after.LinkedElements()
		if p.before != nil {
			if slices.Equal(p.before.LinkedElements(), linked) {
				continue
			}
			stale = append(stale, p.after.ID)
		}
		topicIDs = append(topicIDs, slices.Repeat([]int64{p.after.ID}, len(linked))...)
		globalIDs = append(globalIDs, linked...)
	}
	if len(stale) > 0 {
		if _, err := w.tx.ExecContext(w.ctx, "DELETE FROM topic_elements WHERE topic_id = ANY(?)", pgdialect.Array(stale)); err != nil {
			return err
		}
	}
	const perStatement = 50_000
	for from := 0; from < len(globalIDs); from += perStatement {
		to := min(from+perStatement, len(globalIDs))
		if _, err := w.tx.ExecContext(w.ctx, `
			INSERT INTO topic_elements (project_id, topic_id, global_id) SELECT ?, * FROM unnest(?::bigint[], ?::text[])`,
			w.project.ID, pgdialect.Array(topicIDs[from:to]), pgdialect.Array(globalIDs[from:to])); err != nil {
			return err
		}
	}
	return nil
}
