package db

import (
	"context"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// TopicPlace finds a topic in the list that query gives. The topic counts as matching even if an
// edit has just taken it out of the filter, so that one can go on from it.
func (s *Store) TopicPlace(ctx context.Context, actor domain.Actor, projectID string, number int64, query domain.Query) (place domain.Place, err error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return place, err
	}
	byNumber := len(query.Order) == 0 || query.Order[0].Field == "number"
	if blocks, _ := r.tallyOf(query.Filter, "block"); blocks != nil && byNumber && query.Top == nil && query.Skip == 0 {
		place, err = r.placeByNumber(number, query.Filter, blocks)
		if place.Position > 0 && len(query.Order) > 0 && query.Order[0].Desc {
			place.Position, place.Previous, place.Next = place.Total+1-place.Position, place.Next, place.Previous
		}
		return place, err
	}
	query.Filter = domain.Or(query.Filter, domain.ByNumber(number).Filter())
	listed := r.query(r.live(r.selectTopics()), topicFields, query, "t.number").Column("number")
	err = r.tx.NewRaw(`
		SELECT coalesce(place, 0) AS position, coalesce(cardinality(numbers), 0) AS total,
			coalesce(numbers[place - 1], 0) AS previous, coalesce(numbers[place + 1], 0) AS next
		FROM (SELECT ARRAY(?) AS numbers OFFSET 0) AS list, array_position(numbers, ?::bigint) AS place`, listed, number).Scan(ctx, &place)
	return place, err
}

// placeByNumber reads only the topics that share a block of numbers with this one. blocks are the
// tallies of those that match.
func (r *reader) placeByNumber(number int64, filter domain.Expr, blocks *bun.SelectQuery) (place domain.Place, err error) {
	block := number / topicsPerBlock
	var exists bool
	err = r.tx.NewRaw("SELECT EXISTS (?), before + earlier + 1, others + earlier + later, previous, next FROM (?) AS far, (?) AS near, "+
		"coalesce((?), 0) AS previous, coalesce((?), 0) AS next",
		r.matching(domain.ByNumber(number).Filter()).Column("id"),
		blocks.Where("t.step <> ?", block).
			ColumnExpr("coalesce(sum(t.topics) FILTER (WHERE t.step < ?), 0) AS before, coalesce(sum(t.topics), 0) AS others", block),
		r.matching(filter).Where("t.number BETWEEN ?0 AND ?0::bigint + ?1", block*topicsPerBlock, topicsPerBlock-1).
			ColumnExpr("count(*) FILTER (WHERE t.number < ?0) AS earlier, count(*) FILTER (WHERE t.number > ?0) AS later", number),
		r.matching(filter).Column("number").Where("t.number < ?", number).OrderExpr("t.number DESC").Limit(1),
		r.matching(filter).Column("number").Where("t.number > ?", number).OrderExpr("t.number").Limit(1),
	).Scan(r.ctx, &exists, &place.Position, &place.Total, &place.Previous, &place.Next)
	if !exists {
		return domain.Place{Total: place.Total}, err
	}
	place.Total++
	return place, err
}
