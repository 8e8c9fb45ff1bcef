package db

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

type exchangeRow struct {
	bun.BaseModel `bun:"table:exchanges,alias:x"`

	ID        int64 `bun:",pk,autoincrement"`
	ProjectID string
	Export    bool
	Filename  string
	Version   string
	Hash      string
	Size      int64
	Author    string
	At        time.Time
	Counts    string
	Warnings  string
	Undone    time.Time `bun:",nullzero"`
	UndoneBy  string
}

func (row exchangeRow) exchange() (domain.Exchange, error) {
	x := domain.Exchange{
		ID: row.ID, Export: row.Export, Filename: row.Filename, Version: row.Version,
		File:   domain.Blob{Hash: row.Hash, Size: row.Size, MediaType: domain.FormatMediaType(row.Version)},
		Author: row.Author, At: row.At.UTC(), Undone: row.Undone.UTC(), UndoneBy: row.UndoneBy,
	}
	return x, errors.Join(json.Unmarshal([]byte(row.Counts), &x.Counts), json.Unmarshal([]byte(cmp.Or(row.Warnings, "[]")), &x.Warnings))
}

// jsonList is the text of a json column that holds a list.
func jsonList[T any](list []T) string { return cmp.Or(domain.JSONText(list), "[]") }

// logExchange adds an entry to the log, and sets its ID.
func (r *reader) logExchange(x *domain.Exchange) error {
	row := exchangeRow{
		ProjectID: r.project.ID, Export: x.Export, Filename: x.Filename, Version: x.Version, Hash: x.File.Hash, Size: x.File.Size,
		Author: x.Author, At: x.At, Counts: jsonObject(x.Counts), Warnings: jsonList(x.Warnings),
	}
	_, err := r.tx.NewInsert().Model(&row).Returning("id").Exec(r.ctx)
	x.ID = row.ID
	return err
}

// selectExchanges selects, as x, the entries that the actor may see. Counts and warnings can tell
// of restricted topics, so whoever is kept from one sees only their own entries.
func (r *reader) selectExchanges() *bun.SelectQuery {
	q := r.tx.NewSelect().Model((*exchangeRow)(nil)).Where("x.project_id = ?", r.project.ID)
	if r.project.Access.SeesAll() {
		return q
	}
	return q.Where("x.author = ? OR NOT EXISTS (?)", r.actor.User.Email, r.hidden().Column("t.id"))
}

// Exchanges reads the log of imports and exports, newest first and without the warnings' texts.
// With before, it starts below that ID.
func (s *Store) Exchanges(ctx context.Context, actor domain.Actor, projectID string, before int64, limit int) ([]domain.Exchange, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	var rows []exchangeRow
	q := r.selectExchanges().ExcludeColumn("warnings").OrderExpr("x.id DESC").Limit(int64(limit))
	if before > 0 {
		q.Where("x.id < ?", before)
	}
	if err := q.Scan(ctx, &rows); err != nil {
		return nil, err
	}
	log := make([]domain.Exchange, len(rows))
	for i, row := range rows {
		if log[i], err = row.exchange(); err != nil {
			return nil, err
		}
	}
	return log, nil
}

// Exchange returns one entry of the log. For an import it also lists the topics that were
// created or updated, and the conflicts that are still open.
func (s *Store) Exchange(ctx context.Context, actor domain.Actor, projectID string, id int64) (*domain.ImportReport, error) {
	report := &domain.ImportReport{}
	err := s.read(ctx, actor, projectID, func(r *reader) (err error) {
		if report.Exchange, err = r.exchange(id); err != nil || report.Export {
			return err
		}
		var summaries string
		if err := r.scope(r.selectTopics()).Join("JOIN imported_topics AS i ON i.topic_id = t.id").
			ColumnExpr("coalesce(json_agg(i.summary ORDER BY t.number), '[]')").
			Where("i.exchange_id = ? AND i.summary IS NOT NULL", id).Scan(ctx, &summaries); err != nil {
			return err
		}
		if err := json.Unmarshal([]byte(summaries), &report.Topics); err != nil {
			return err
		}
		if report.Repeats, err = r.repeats(RepeatQuery{Import: id}); err != nil {
			return err
		}
		report.Conflicts, err = r.conflicts(r.selectOpenConflicts().Where("c.exchange_id = ?", id))
		return err
	})
	return report, err
}

// ExchangedFile returns an entry of the log whose file the actor may download. A file can hold
// what has since been deleted or restricted, so that takes a coordinator or its own author.
func (s *Store) ExchangedFile(ctx context.Context, actor domain.Actor, projectID string, id int64) (domain.Exchange, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return domain.Exchange{}, err
	}
	x, err := r.exchange(id)
	switch {
	case err != nil:
		return domain.Exchange{}, err
	case x.File.IsZero():
		return domain.Exchange{}, domain.Errorf(domain.NotFound, "This export was not completed, so it has no file. Export again.")
	case x.Author == actor.User.Email || r.project.Access.SeesAll():
		return x, nil
	}
	return domain.Exchange{}, domain.Errorf(domain.Forbidden, "Only coordinators can download other people's files. Export the topics yourself.")
}

func (r *reader) exchange(id int64) (domain.Exchange, error) {
	var row exchangeRow
	err := r.selectExchanges().Where("x.id = ?", id).Scan(r.ctx, &row)
	if errors.Is(err, sql.ErrNoRows) {
		return domain.Exchange{}, domain.Errorf(domain.NotFound, "This project has no import or export %d.", id)
	} else if err != nil {
		return domain.Exchange{}, err
	}
	return row.exchange()
}
