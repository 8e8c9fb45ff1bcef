package db

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strconv"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

type conflictRow struct {
	bun.BaseModel `bun:"table:conflicts,alias:c"`

	ID         int64 `bun:",pk,autoincrement"`
	TopicID    int64
	ProjectID  string
	ExchangeID int64
	Revision   int64
	Key        string
	Reason     domain.ConflictReason
	Field      string
	Subject    string
	HubValue   string
	FileValue  string
	FileStands bool
	FileAuthor string
	FileDate   time.Time `bun:",nullzero"`
	Waiting    string    `bun:",nullzero"`
	ForFile    *bool
	Filename   string `bun:",scanonly"`
}

// conflictKey is equal for conflicts that ask the same question.
func (s *mergeStep) conflictKey(c domain.MergeConflict) string {
	question := []string{c.TopicGUID, c.Field, c.Subject}
	if c.Field == domain.WholeTopic {
		question = append(question, s.state.Digest)
	} else if c.Reason != domain.DeletedInHub {
		question = append(question, c.Hub, c.File)
	}
	sum := sha256.Sum256([]byte(domain.JSONText(question)))
	return hex.EncodeToString(sum[:16])
}

// openConflicts stores the steps' conflicts and sets their IDs. One that is open already keeps its own.
func (w *writer) openConflicts(exchangeID int64, steps []*mergeStep) error {
	var rows []conflictRow
	var keys []string
	var conflicts []*domain.MergeConflict
	for _, step := range steps {
		for i, c := range step.conflicts {
			row := conflictRow{
				TopicID: step.after.ID, ProjectID: w.project.ID, ExchangeID: exchangeID, Revision: step.after.Revision,
				Key: step.conflictKey(c), Reason: c.Reason, Field: c.Field, Subject: c.Subject, HubValue: c.Hub, FileValue: c.File,
				FileStands: c.FileStands, FileAuthor: c.FileAuthor, FileDate: c.FileDate,
			}
			if c.Field == domain.WholeTopic {
				row.Waiting = domain.JSONText(waitingMerge{step.state})
			}
			rows, keys, conflicts = append(rows, row), append(keys, row.Key), append(conflicts, &step.conflicts[i])
		}
	}
	if len(rows) == 0 {
		return nil
	}
	var open []conflictRow
	if err := w.selectOpenConflicts().Column("c.id", "c.key").Where("c.key = ANY(?::text[])", pgdialect.Array(keys)).Scan(w.ctx, &open); err != nil {
		return err
	}
	ids := map[string]int64{}
	for _, row := range open {
		ids[row.Key] = row.ID
	}
	rows = slices.DeleteFunc(rows, func(row conflictRow) bool { return ids[row.Key] != 0 })
	for chunk := range slices.Chunk(rows, rowsPerStatement) {
		if _, err := w.tx.NewInsert().Model(&chunk).Returning("id").Exec(w.ctx); err != nil {
			return err
		}
		for _, row := range chunk {
			ids[row.Key] = row.ID
		}
	}
	for i, c := range conflicts {
		c.ID = ids[keys[i]]
	}
	if len(rows) > 0 {
		w.log(domain.Event{Kind: domain.ConflictOpened, Subject: strconv.FormatInt(exchangeID, 10)})
	}
	return nil
}

// selectOpenConflicts is allOpenConflicts for those that the actor may see.
func (r *reader) selectOpenConflicts() *bun.SelectQuery {
	return r.scope(allOpenConflicts(r.tx)).Where("c.project_id = ?", r.project.ID)
}

// allOpenConflicts selects, as c with its topic as t, the conflicts that wait for a person.
// Whoever edits the field by hand settles its conflict, and so does a file that brings the other value.
func allOpenConflicts(idb bun.IDB) *bun.SelectQuery {
	return idb.NewSelect().Model((*conflictRow)(nil)).Join("JOIN topics AS t ON t.id = c.topic_id").
		Where("c.for_file IS NULL").
		Where("(c.field = ?) = (t.deleted IS NOT NULL)", domain.WholeTopic).
		Where(`NOT EXISTS (
			SELECT FROM events AS e WHERE e.topic_id = c.topic_id AND e.number > c.revision AND e.subject = c.subject
			AND CASE WHEN c.reason = ? THEN e.kind IN (?) ELSE EXISTS (
				SELECT FROM jsonb_array_elements(e.changes) AS change WHERE change ->> 'field' = c.field AND (e.source <> ?
					OR coalesce(change ->> 'new', '') = CASE WHEN c.file_stands THEN c.hub_value ELSE c.file_value END)
			) END)`, domain.DeletedInHub,
			bun.List([]domain.EventKind{domain.TopicRestored, domain.CommentCreated, domain.ViewpointCreated}), domain.SourceImport)
}

func (r *reader) conflicts(q *bun.SelectQuery) ([]domain.MergeConflict, error) {
	var rows []conflictRow
	if err := q.Join("JOIN exchanges AS x ON x.id = c.exchange_id").ExcludeColumn("waiting").ColumnExpr("x.filename").
		OrderExpr("t.number, c.id").Scan(r.ctx, &rows); err != nil || len(rows) == 0 {
		return nil, err
	}
	ids := make([]int64, len(rows))
	for i, row := range rows {
		ids[i] = row.TopicID
	}
	topics, err := r.scanTopics(r.scope(r.selectTopics()).Where("t.id = ANY(?)", pgdialect.Array(ids)))
	if err != nil {
		return nil, err
	}
	byID := make(map[int64]*domain.Topic, len(topics))
	for _, t := range topics {
		byID[t.ID] = t
	}
	conflicts := make([]domain.MergeConflict, len(rows))
	for i, row := range rows {
		conflicts[i] = row.conflict(byID[row.TopicID])
	}
	return conflicts, nil
}

func (row conflictRow) conflict(t *domain.Topic) domain.MergeConflict {
	c := domain.MergeConflict{
		ID: row.ID, TopicGUID: t.GUID, TopicNumber: t.Number, TopicTitle: t.Title, Reason: row.Reason, Field: row.Field,
		Subject: row.Subject, Hub: row.HubValue, File: row.FileValue, FileStands: row.FileStands,
		FileAuthor: row.FileAuthor, FileDate: row.FileDate.UTC(), Filename: row.Filename,
	}
	// A later file may have moved the standing value on.
	if f, ok := domain.FieldByName(c.Field); ok && c.FileStands {
		c.File = f.Get(t)
	} else if ok {
		c.Hub = f.Get(t)
	}
	return c
}

// Conflicts lists up to limit of the project's open conflicts, by topic, and counts them all.
func (s *Store) Conflicts(ctx context.Context, actor domain.Actor, projectID string, limit int) (conflicts []domain.MergeConflict, total int, err error) {
	err = s.read(ctx, actor, projectID, func(r *reader) error {
		if err = r.selectOpenConflicts().ColumnExpr("count(*)").Scan(ctx, &total); err != nil || total == 0 || limit == 0 {
			return err
		}
		conflicts, err = r.conflicts(r.selectOpenConflicts().Limit(int64(limit)))
		return err
	})
	return conflicts, total, err
}

// TopicConflicts lists the open conflicts of a topic that the actor has read.
func (s *Store) TopicConflicts(ctx context.Context, actor domain.Actor, t *domain.Topic) ([]domain.MergeConflict, error) {
	r, err := s.reader(ctx, actor, t.ProjectID)
	if err != nil {
		return nil, err
	}
	// Most topics have none, which is far quicker to find out than which of them still stand.
	var some bool
	if err := s.scanPrepared(ctx, "SELECT EXISTS (SELECT FROM conflicts WHERE topic_id = $1 AND for_file IS NULL)", []any{t.ID}, &some); err != nil || !some {
		return nil, err
	}
	return r.conflicts(r.selectOpenConflicts().Where("t.id = ?", t.ID))
}
