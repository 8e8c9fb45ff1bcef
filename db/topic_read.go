package db

import (
	"context"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// Topics lists the topics that match, by number unless the query says otherwise, without their
// comments and viewpoints.
func (s *Store) Topics(ctx context.Context, actor domain.Actor, projectID string, query domain.Query) ([]*domain.Topic, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	return r.topics(query)
}

// Topic returns one whole topic. A deleted one is NotFound, and a merged one leads to the one that holds it.
func (s *Store) Topic(ctx context.Context, actor domain.Actor, projectID string, ref domain.TopicRef) (topic *domain.Topic, err error) {
	err = s.readTogether(ctx, actor, projectID, func(r *reader) error {
		if topic, err = r.topic(r.live, ref); err != nil {
			return err
		}
		topic, err = r.asKnownBy(ref, topic)
		return err
	})
	return topic, err
}

// CountTopics counts the topics that match.
func (s *Store) CountTopics(ctx context.Context, actor domain.Actor, projectID string, filter domain.Expr) (int, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return 0, err
	}
	var count int
	err = r.counting(filter).Scan(ctx, &count)
	return count, err
}

// selectTopics starts a query on topics as t, which scope or live must narrow.
func (r *reader) selectTopics() *bun.SelectQuery {
	return r.tx.NewSelect().Model((*topicRow)(nil))
}

// matching selects, as t, the live topics that match.
func (r *reader) matching(filter domain.Expr) *bun.SelectQuery {
	return r.filter(r.live(r.selectTopics()), topicFields, filter)
}

func (r *reader) topics(query domain.Query) ([]*domain.Topic, error) {
	return r.scanTopics(r.query(r.live(r.selectTopics()), topicFields, query, "t.number"))
}

func (r *reader) scanTopics(q *bun.SelectQuery) ([]*domain.Topic, error) {
	topics, err := scanTopicRows(r.ctx, q)
	if err != nil {
		return nil, err
	}
	return topics, r.hideRelated(topics)
}

// topic loads one whole topic from among r.live or r.scope.
func (r *reader) topic(among func(*bun.SelectQuery) *bun.SelectQuery, ref domain.TopicRef) (*domain.Topic, error) {
	topics, err := r.scanTopics(r.filter(among(r.selectTopics()), topicFields, ref.Filter()))
	if err != nil {
		return nil, err
	}
	if len(topics) == 0 {
		return r.keptTopic(ref)
	}
	return topics[0], r.fill(topics)
}

// topicID finds a topic that is not deleted, without loading it.
func (r *reader) topicID(ref domain.TopicRef) (int64, error) {
	id, _, err := r.locate(ref)
	return id, err
}

// locate is topicID, with the path by which a merged topic leads there.
func (r *reader) locate(ref domain.TopicRef) (int64, domain.MergePath, error) {
	var ids []int64
	if err := r.matching(ref.Filter()).Column("id").Scan(r.ctx, &ids); err != nil {
		return 0, nil, err
	}
	if len(ids) == 0 {
		return r.keptID(ref)
	}
	return ids[0], nil, nil
}

func errNoTopic(ref domain.TopicRef) error {
	return domain.Errorf(domain.NotFound, "This project has no topic %s. It may have been deleted.", ref)
}

// byGUID returns whole topics, deleted ones too.
func (r *reader) byGUID(guids []string) (map[string]*domain.Topic, error) {
	topics, err := r.scanTopics(r.scope(r.selectTopics()).Where("t.guid = ANY(?::text[])", pgdialect.Array(guids)))
	if err != nil {
		return nil, err
	}
	found := make(map[string]*domain.Topic, len(topics))
	for _, t := range topics {
		found[t.GUID] = t
	}
	return found, r.fill(topics)
}

// fill loads the comments and viewpoints of topics.
func (r *reader) fill(topics []*domain.Topic) error {
	if len(topics) == 0 {
		return nil
	}
	byID := make(map[int64]*domain.Topic, len(topics))
	ids := make([]int64, len(topics))
	for i, t := range topics {
		byID[t.ID], ids[i] = t, t.ID
	}
	if err := r.fillComments(ids, byID); err != nil {
		return err
	}
	return r.fillViewpoints(ids, byID)
}
