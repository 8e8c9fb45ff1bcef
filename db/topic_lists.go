package db

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// TopicLists is Topics for several queries at once, such as a board's lanes, in two statements.
func (s *Store) TopicLists(ctx context.Context, actor domain.Actor, projectID string, queries []domain.Query) ([][]*domain.Topic, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil || len(queries) == 0 {
		return nil, err
	}
	selects := make([]any, len(queries))
	for i, query := range queries {
		selects[i] = r.query(r.live(r.selectTopics()), topicFields, query, "t.number").Column("id")
	}
	var text string
	if err := r.tx.NewRaw("SELECT to_json(ARRAY["+strings.Repeat(", to_json(ARRAY(?))", len(selects))[2:]+"])", selects...).Scan(ctx, &text); err != nil {
		return nil, err
	}
	var ids [][]int64
	if err := json.Unmarshal([]byte(text), &ids); err != nil {
		return nil, err
	}
	topics, err := r.scanTopics(r.live(r.selectTopics()).Where("t.id = ANY(?::bigint[])", pgdialect.Array(slices.Concat(ids...))))
	if err != nil {
		return nil, err
	}
	byID := make(map[int64]*domain.Topic, len(topics))
	for _, t := range topics {
		byID[t.ID] = t
	}
	lists := make([][]*domain.Topic, len(ids))
	for i := range ids {
		for _, id := range ids[i] {
			if t := byID[id]; t != nil { // or it has been deleted or restricted just now
				lists[i] = append(lists[i], t)
			}
		}
	}
	return lists, nil
}
