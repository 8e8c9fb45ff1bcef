package db

import (
	"context"
	"slices"

	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// TopicPage returns one page, counted from 1, of size topics in the query's order, and how many
// match in all. A page past the last is the last.
func (s *Store) TopicPage(ctx context.Context, actor domain.Actor, projectID string, query domain.Query, page, size int) (topics []*domain.Topic, total int, err error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, 0, err
	}
	if searches(query.Filter) {
		return r.pageOfHits(query, page, size)
	}
	if err := r.counting(query.Filter).Scan(ctx, &total); err != nil {
		return nil, 0, err
	}
	query.Skip, query.Top = min(max(1, page)-1, max(0, total-1)/size)*size, &size
	topics, err = r.topics(query)
	return topics, total, err
}

func searches(e domain.Expr) bool {
	return e.Field == "search" || slices.ContainsFunc(e.Args, searches)
}

// pageOfHits searches once, for both the count and the page.
func (r *reader) pageOfHits(query domain.Query, page, size int) (topics []*domain.Topic, total int, err error) {
	// No index has the last key, so the planner starts from the search.
	listed := r.query(r.live(r.selectTopics()), topicFields, domain.Query{Filter: query.Filter, Order: query.Order}, "t.number + 0").Column("id")
	var ids []int64
	if err := r.tx.NewRaw(`
		SELECT total, ids[skip + 1 : skip + ?2] FROM (SELECT ARRAY(?0) AS ids OFFSET 0) AS list, cardinality(ids) AS total,
			LATERAL (SELECT (greatest(0, least(?1 - 1, (total - 1) / ?2)) * ?2)::integer AS skip) AS page`,
		listed, max(1, page), size).Scan(r.ctx, &total, pgdialect.Array(&ids)); err != nil || total == 0 {
		return nil, 0, err
	}
	topics, err = r.scanTopics(r.live(r.selectTopics()).Where("t.id = ANY(?::bigint[])", pgdialect.Array(ids)).
		OrderExpr("array_position(?::bigint[], t.id)", pgdialect.Array(ids)))
	return topics, total, err
}
