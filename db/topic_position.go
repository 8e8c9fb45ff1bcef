package db

import (
	"context"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// TopicPosition finds a topic in the list that query gives. The topic counts as matching even if an
// edit has just taken it out of the filter, so that one can go on from it.
func (s *Store) TopicPosition(ctx context.Context, actor domain.Actor, projectID string, number int64, query domain.Query) (at domain.ListPosition, err error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return at, err
	}
	byNumber := len(query.Order) == 0 || query.Order[0].Field == "number"
	if blocks, _ := r.tallyOf(query.Filter, "block"); blocks != nil && byNumber && query.Top == nil && query.Skip == 0 {
		at, err = r.positionByNumber(number, query.Filter, blocks)
		if at.Position > 0 && len(query.Order) > 0 && query.Order[0].Desc {
			at.Position, at.Previous, at.Next = at.Total+1-at.Position, at.Next, at.Previous
		}
		return at, err
	}
	query.Filter = domain.Or(query.Filter, domain.ByNumber(number).Filter())
	listed := r.query(r.live(r.selectTopics()), topicFields, query, "t.number").Column("number")
	err = r.tx.NewRaw(`
		SELECT coalesce(nth, 0) AS position, coalesce(cardinality(numbers), 0) AS total,
			coalesce(numbers[nth - 1], 0) AS previous, coalesce(numbers[nth + 1], 0) AS next
		FROM (SELECT ARRAY(?) AS numbers OFFSET 0) AS list, array_position(numbers, ?::bigint) AS nth`, listed, number).Scan(ctx, &at)
	return at, err
}

// positionByNumber reads only the topics between this one and the nearer end of its block of numbers.
// blocks are the tallies of those that match.
func (r *reader) positionByNumber(number int64, filter domain.Expr, blocks *bun.SelectQuery) (at domain.ListPosition, err error) {
	block := number / topicsPerBlock
	from, to := block*topicsPerBlock, number
	fromStart := number%topicsPerBlock < topicsPerBlock/2
	if !fromStart {
		from, to = number, from+topicsPerBlock-1
	}
	var exists bool
	var before, after, near, itself int
	err = r.tx.NewRaw("SELECT EXISTS (?), far.*, near.*, coalesce((?), 0), coalesce((?), 0) FROM (?) AS far, (?) AS near",
		r.matching(domain.ByNumber(number).Filter()).Column("id"),
		r.matching(filter).Column("number").Where("t.number < ?", number).OrderExpr("t.number DESC").Limit(1),
		r.matching(filter).Column("number").Where("t.number > ?", number).OrderExpr("t.number").Limit(1),
		blocks.ColumnExpr(`coalesce(sum(t.topics), 0), coalesce(sum(t.topics) FILTER (WHERE t.step < ?0), 0),
			coalesce(sum(t.topics) FILTER (WHERE t.step > ?0), 0)`, block),
		r.matching(filter).Where("t.number BETWEEN ? AND ?", from, to).
			ColumnExpr("count(*) FILTER (WHERE t.number <> ?0), count(*) FILTER (WHERE t.number = ?0)", number),
	).Scan(r.ctx, &exists, &at.Total, &before, &after, &near, &itself, &at.Previous, &at.Next)
	if !exists {
		return domain.ListPosition{Total: at.Total}, err
	}
	at.Total += 1 - itself
	if at.Position = before + near + 1; !fromStart {
		at.Position = at.Total - after - near
	}
	return at, err
}
