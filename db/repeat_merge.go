package db

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

type mergeRow struct {
	bun.BaseModel `bun:"table:merges,alias:m"`

	ID      int64 `bun:",pk,autoincrement"`
	TopicID int64
	IntoID  int64
	Batch   string
	At      time.Time
	Author  string
	Body    string

	GUID     string `bun:"guid,scanonly"`
	Number   int64  `bun:",scanonly"`
	IntoGUID string `bun:"into_guid,scanonly"`
	Together int    `bun:",scanonly"`

	merger *domain.Merger
}

// selectMerges selects, as m, the merges of the topics, as t, that the actor may see. A merged
// topic always has the restriction of the one that holds it.
func (r *reader) selectMerges() *bun.SelectQuery {
	return r.scope(r.tx.NewSelect().Model((*mergeRow)(nil)).Join("JOIN topics AS t ON t.id = m.topic_id"))
}

func (r *reader) scanMerges(q *bun.SelectQuery) ([]*mergeRow, error) {
	var rows []*mergeRow
	if err := q.ColumnExpr("m.*, t.guid, t.number, (SELECT guid FROM topics WHERE id = m.into_id) AS into_guid").Scan(r.ctx, &rows); err != nil {
		return nil, err
	}
	for _, row := range rows {
		if err := json.Unmarshal([]byte(row.Body), &row.merger); err != nil {
			return nil, err
		}
	}
	return rows, nil
}

// mergesOf returns the merges of those among the topics that are merged, latest first.
func (r *reader) mergesOf(topics []*domain.Topic) ([]*mergeRow, error) {
	var ids []int64
	for _, t := range topics {
		if !t.Deleted.IsZero() {
			ids = append(ids, t.ID)
		}
	}
	if len(ids) == 0 {
		return nil, nil
	}
	return r.scanMerges(r.selectMerges().Where("m.topic_id = ANY(?)", pgdialect.Array(ids)).OrderExpr("m.id DESC"))
}

// MergeTopics merges the first topic of each pair into the second, all or nothing, and returns the
// merges. With reopen, a settled topic takes on the state of its repeat.
func (s *Store) MergeTopics(ctx context.Context, actor domain.Actor, projectID string, pairs []domain.RepeatPair, reopen bool) (merged []domain.MergedTopic, err error) {
	err = s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.mayAnswer(len(pairs), "merge topics"); err != nil {
			return err
		}
		table, err := w.lay(refsOf(pairs))
		if err != nil {
			return err
		}
		w.batch, merged = domain.MergeBatch+domain.NewGUID(), nil
		var rows []mergeRow
		into := map[*domain.Topic]*domain.Topic{}
		for _, pair := range pairs {
			kept := table.after[pair.Earlier]
			for into[kept] != nil {
				kept = into[kept]
			}
			if kept == nil || !kept.Deleted.IsZero() {
				return errNotMergeable(pair.Earlier)
			}
			repeat, err := table.live(pair.Topic)
			if err != nil {
				return errNotMergeable(pair.Topic)
			}
			merger, err := w.project.Absorb(kept, repeat, reopen, actor.User.Email, w.now)
			if err != nil {
				return err
			}
			repeat.Deleted, into[repeat] = w.now, kept
			rows = append(rows, mergeRow{TopicID: repeat.ID, IntoID: kept.ID, Batch: w.batch, At: w.now, Author: actor.User.Email, Body: domain.JSONText(merger)})
			merged = append(merged, domain.MergedTopic{Topic: repeat, Into: kept, At: w.now, Author: actor.User.Email, Batch: w.batch, Together: len(pairs)})
			w.logAbout(repeat, domain.Event{Kind: domain.TopicMerged})
			w.logAbout(kept, domain.Event{Kind: domain.TopicAbsorbed})
		}
		if err := table.each(w.putUnchecked); err != nil {
			return err
		}
		if err := insertRows(w, rows, ""); err != nil {
			return err
		}
		_, err = w.tx.ExecContext(ctx, `
			INSERT INTO follows (topic_id, user_id, following)
			SELECT m.into_id, f.user_id, true FROM merges AS m JOIN follows AS f USING (topic_id)
			WHERE m.batch = ? AND f.following ON CONFLICT DO NOTHING`, w.batch)
		return err
	})
	return merged, err
}

func errNotMergeable(ref domain.TopicRef) error {
	return domain.Errorf(domain.NotFound, "This project has no topic %.60s. It may have been merged or deleted just now.", ref)
}

// putUnchecked is put for moving parts between topics: they keep their authors, whom an edit would have to be.
func (w *writer) putUnchecked(before, after *domain.Topic) error {
	w.put(before, after)
	return nil
}

// UndoMerges parts merged topics from those that hold them, all or nothing, and returns them.
func (s *Store) UndoMerges(ctx context.Context, actor domain.Actor, projectID string, refs []domain.TopicRef) (parted []*domain.Topic, err error) {
	err = s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.mayAnswer(len(refs), "undo merges"); err != nil {
			return err
		}
		parted, err = w.undoMerges(refs)
		return err
	})
	return parted, err
}

// UndoMergeBatch is UndoMerges for what is left of the topics that were merged at once.
func (s *Store) UndoMergeBatch(ctx context.Context, actor domain.Actor, projectID, batch string) (parted []*domain.Topic, err error) {
	err = s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.mayAnswer(1, "undo merges"); err != nil {
			return err
		}
		var numbers []int64
		if domain.CheckText("", batch, domain.MaxValue) == nil {
			if err := w.selectMerges().ColumnExpr("t.number").Where("m.batch = ?", batch).Scan(ctx, &numbers); err != nil {
				return err
			}
		}
		if len(numbers) == 0 {
			return domain.Errorf(domain.NotFound, "This project has no such merge. It may have been undone already.")
		}
		refs := make([]domain.TopicRef, len(numbers))
		for i, number := range numbers {
			refs[i] = domain.ByNumber(number)
		}
		parted, err = w.undoMerges(refs)
		return err
	})
	return parted, err
}

func (w *writer) undoMerges(refs []domain.TopicRef) (parted []*domain.Topic, err error) {
	table, err := w.lay(refs)
	if err != nil {
		return nil, err
	}
	rows, err := w.mergesOf(table.before)
	if err != nil {
		return nil, err
	}
	var ids, intoIDs []int64
	for _, row := range rows {
		ids, intoIDs = append(ids, row.TopicID), append(intoIDs, row.IntoID)
	}
	for _, ref := range refs {
		if t := table.after[ref]; t == nil || !slices.Contains(ids, t.ID) {
			return nil, domain.Errorf(domain.NotFound, "This project has no merged topic %.60s. The merge may have been undone already.", ref)
		}
	}
	if table, err = w.lay(refs, intoIDs...); err != nil {
		return nil, err
	}
	w.batch = domain.MergeBatch + domain.NewGUID()
	var leftIDs []int64
	var leftGUIDs []string
	for _, row := range rows {
		repeat, kept := table.after[domain.ByGUID(row.GUID)], table.after[domain.ByGUID(row.IntoGUID)]
		if !kept.Deleted.IsZero() {
			return nil, domain.Errorf(domain.Conflict, "#%d was merged into #%d, which has since been merged or deleted itself. Bring that one back first.", repeat.Number, kept.Number)
		}
		left := row.merger.Undo(kept, repeat)
		leftIDs, leftGUIDs = append(leftIDs, slices.Repeat([]int64{kept.ID}, len(left))...), append(leftGUIDs, left...)
		repeat.Deleted, parted = time.Time{}, append(parted, repeat)
		kept.Modified, kept.ModifiedBy = w.now, w.actor.User.Email
		w.logAbout(repeat, domain.Event{Kind: domain.TopicUnmerged})
		w.logAbout(kept, domain.Event{Kind: domain.TopicUnmerged})
	}
	// The texts leave the history too, which would show them if their topic were restricted later.
	if _, err := w.tx.ExecContext(w.ctx, `
		WITH undone AS (DELETE FROM merges WHERE topic_id = ANY(?))
		UPDATE events SET changes = '[]' WHERE kind IN (?) AND (topic_id, subject) IN (SELECT * FROM unnest(?::bigint[], ?::text[]))`,
		pgdialect.Array(ids), bun.List([]domain.EventKind{domain.CommentCreated, domain.CommentUpdated}), pgdialect.Array(leftIDs), pgdialect.Array(leftGUIDs)); err != nil {
		return nil, err
	}
	return parted, table.each(w.putUnchecked)
}

// MergedTopics lists a page of the merges, latest first, and counts them all. into, if not nil, keeps those into that topic.
func (s *Store) MergedTopics(ctx context.Context, actor domain.Actor, projectID string, into *domain.Topic, skip, top int) (merged []domain.MergedTopic, total int, err error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, 0, err
	}
	matching := func() *bun.SelectQuery {
		if into != nil {
			return r.selectMerges().Where("m.into_id = ?", into.ID)
		}
		return r.selectMerges()
	}
	if err := matching().ColumnExpr("count(*)").Scan(ctx, &total); err != nil || total == 0 || top == 0 {
		return nil, total, err
	}
	rows, err := r.scanMerges(matching().ColumnExpr("count(*) OVER (PARTITION BY m.batch) AS together").OrderExpr("m.id DESC").Offset(int64(skip)).Limit(int64(top)))
	if err != nil {
		return nil, 0, err
	}
	byID := map[int64]*domain.Topic{}
	for _, row := range rows {
		byID[row.TopicID], byID[row.IntoID] = nil, nil
	}
	topics, err := r.scanTopics(r.scope(r.selectTopics()).Where("t.id = ANY(?::bigint[])", pgdialect.Array(slices.Collect(maps.Keys(byID)))))
	for _, t := range topics {
		byID[t.ID] = t
	}
	for _, row := range rows {
		if t, kept := byID[row.TopicID], byID[row.IntoID]; t != nil && kept != nil { // unless restricted this instant
			merged = append(merged, domain.MergedTopic{Topic: t, Into: kept, At: row.At.UTC(), Author: row.Author, Batch: row.Batch, Together: row.Together})
		}
	}
	return merged, total, err
}
