package db

import (
	"context"
	"database/sql"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// scanTopicRows runs a query that selects topicRow's columns, in their order. It does without Bun's
// reflection, which would take a fifth of a list's time.
func scanTopicRows(ctx context.Context, q *bun.SelectQuery) ([]*domain.Topic, error) {
	rows, err := q.Rows(ctx)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	var row topicRow
	var due, created, modified, changed, deleted, settled sql.NullTime
	columns := []any{
		&row.ID, &row.ProjectID, &row.GUID, &row.Number, &row.ServerAssignedID, &row.Title, &row.Description, &row.Type, &row.Status,
		&row.Priority, &row.Stage, &row.AssignedTo, &due, &row.Index, (*textList)(&row.Labels), &row.Details,
		&created, &row.CreatedBy, &modified, &row.ModifiedBy, &changed, &row.ChangedBy, &row.Revision, &deleted, &settled,
		&row.CommentCount, &row.Cover, &row.State, &row.Discipline, (*textList)(&row.CoAssignees), &row.Custom, (*textList)(&row.RestrictedTo),
	}
	topics := []*domain.Topic{}
	for rows.Next() {
		if err := rows.Scan(columns...); err != nil {
			return nil, err
		}
		row.Due, row.Created, row.Modified = due.Time, created.Time, modified.Time
		row.Changed, row.Deleted, row.Settled = changed.Time, deleted.Time, settled.Time
		topic, err := row.topic()
		if err != nil {
			return nil, err
		}
		topics = append(topics, topic)
	}
	return topics, rows.Err()
}

// textList scans a text[], which is most often empty, into a new slice.
type textList []string

func (l *textList) Scan(value any) error {
	*l = nil
	if text, _ := value.([]byte); string(text) == "{}" {
		return nil
	}
	return pgdialect.Array((*[]string)(l)).Scan(value)
}
