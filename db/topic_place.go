package db

import (
	"context"

	"bcfhub/domain"
)

// TopicPlace finds a topic in the list that query gives. The topic counts as matching even if an
// edit has just taken it out of the filter, so that one can go on from it.
func (s *Store) TopicPlace(ctx context.Context, actor domain.Actor, projectID string, number int64, query domain.Query) (place domain.Place, err error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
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
