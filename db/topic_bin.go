package db

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

func (r *reader) binned(q *bun.SelectQuery) *bun.SelectQuery {
	return r.scope(q).Where("t.deleted IS NOT NULL AND NOT EXISTS (SELECT FROM merges WHERE topic_id = t.id)")
}

// DeletedTopics lists a page of the bin for a coordinator, latest first, and counts all that match.
func (s *Store) DeletedTopics(ctx context.Context, actor domain.Actor, projectID string, query domain.Query) (topics []*domain.Topic, total int, err error) {
	err = s.read(ctx, actor, projectID, func(r *reader) error {
		if r.project.Access.Role != domain.Coordinator {
			return r.project.Access.Require(domain.Coordinator, "look into the bin")
		}
		if err := r.filter(r.binned(r.selectTopics()), topicFields, query.Filter).ColumnExpr("count(*)").Scan(ctx, &total); err != nil {
			return err
		}
		topics, err = r.scanTopics(r.query(r.binned(r.selectTopics()).OrderExpr("t.deleted DESC"), topicFields, query, "t.number"))
		return err
	})
	return topics, total, err
}

// RestoreTopics takes the matching topics out of the bin, up to domain.MaxBulk, and counts them.
func (s *Store) RestoreTopics(ctx context.Context, actor domain.Actor, projectID string, filter domain.Expr) (restored int, err error) {
	err = s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Coordinator, "restore topics"); err != nil {
			return err
		}
		var guids []string
		matching := w.query(w.binned(w.selectTopics()), topicFields, domain.Query{Filter: filter, Top: new(domain.MaxBulk)}, "t.number")
		if err := matching.Column("guid").Scan(ctx, &guids); err != nil {
			return err
		}
		result, err := w.editEach("restore-"+domain.NewGUID(), guids, func(t *domain.Topic) error {
			t.Deleted = time.Time{}
			return nil
		})
		restored = result.Changed
		return err
	})
	return restored, err
}
