package db

import (
	"context"
	"strings"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// perTopic reads a field that has a table by a subquery, for where its value is wanted and not a test.
func (f queryField) perTopic() queryField {
	if f.table != "" {
		f.sql, f.table = "SELECT "+f.sql+" FROM "+f.table+" AS x WHERE x.topic_id = t.id AND x.project_id = t.project_id", ""
	}
	return f
}

// joined is the field that domain.Joined asks for.
func (f queryField) joined() queryField {
	if f = f.perTopic(); f.kind == domain.KindList {
		f.kind = domain.KindText
		f.sql = "(SELECT coalesce(string_agg(DISTINCT entry, ', ' ORDER BY entry), '') FROM (" + f.sql + ") AS entries (entry))"
	}
	return f
}

// topicText is the SQL of a field of topics that holds text or a list.
func (r *reader) topicText(name string) (queryField, any, error) {
	f, err := topicFields.find(r.project, name)
	f = f.perTopic()
	if err == nil && f.kind != domain.KindText && f.kind != domain.KindList {
		err = domain.Errorf(domain.Invalid, "Topics cannot be counted or listed by %s.", name)
	}
	c := compiler{project: r.project}
	c.field(f, false)
	return f, bun.SafeQuery(c.sql.String(), c.args...), err
}

// TopicCounts counts the matching topics by each value of a field, with "" for none. A topic
// counts once for each entry of a list. Addresses come in lower case.
func (s *Store) TopicCounts(ctx context.Context, actor domain.Actor, projectID string, filter domain.Expr, field string) (map[string]int, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	return r.topicCounts(filter, field)
}

func (r *reader) topicCounts(filter domain.Expr, field string) (map[string]int, error) {
	f, sql, err := r.topicText(field)
	if err != nil {
		return nil, err
	}
	q, column := r.tallyOf(filter, field)
	switch {
	case q != nil:
		q.ColumnExpr(column + " AS value, sum(t.topics) AS topics")
	case field == "floor" || field == "room":
		return r.locatedCounts(filter, field)
	case f.kind == domain.KindList:
		q = r.matching(filter).ColumnExpr("coalesce(counted.entry, '') AS value, count(*) AS topics").
			Join("LEFT JOIN LATERAL (SELECT DISTINCT * FROM ? AS entries (entry)) AS counted ON true", sql)
	default:
		q = r.matching(filter).ColumnExpr("coalesce(?, '') AS value, count(*) AS topics", sql)
	}
	var rows []struct {
		Value  string
		Topics int
	}
	if err := q.GroupExpr("1").Scan(r.ctx, &rows); err != nil {
		return nil, err
	}
	counts := make(map[string]int, len(rows))
	for _, row := range rows {
		if f.caseless {
			row.Value = strings.ToLower(row.Value)
		}
		counts[row.Value] += row.Topics
	}
	return counts, nil
}

// TopicValues reads a field for each of the topics, by number. A list comes as domain.Joined has it.
func (s *Store) TopicValues(ctx context.Context, actor domain.Actor, projectID string, topics []*domain.Topic, field string) (map[int64]string, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	_, sql, err := r.topicText(domain.Joined + field)
	if err != nil {
		return nil, err
	}
	ids := make([]int64, len(topics))
	for i, t := range topics {
		ids[i] = t.ID
	}
	var rows []struct {
		Number int64
		Value  string
	}
	err = r.live(r.selectTopics()).Where("t.id = ANY(?::bigint[])", pgdialect.Array(ids)).
		ColumnExpr("t.number, coalesce(?, '') AS value", sql).Scan(ctx, &rows)
	values := make(map[int64]string, len(rows))
	for _, row := range rows {
		values[row.Number] = row.Value
	}
	return values, err
}
