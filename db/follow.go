package db

import (
	"context"

	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// follows returns the choices to follow topics or not, by topic ID and user ID.
func (r *reader) follows(topicIDs []int64) (map[int64]map[string]bool, error) {
	var rows []struct {
		TopicID   int64
		UserID    string
		Following bool
	}
	err := r.tx.NewRaw("SELECT topic_id, user_id, following FROM follows WHERE topic_id = ANY(?)", pgdialect.Array(topicIDs)).Scan(r.ctx, &rows)
	choices := map[int64]map[string]bool{}
	for _, row := range rows {
		if choices[row.TopicID] == nil {
			choices[row.TopicID] = map[string]bool{}
		}
		choices[row.TopicID][row.UserID] = row.Following
	}
	return choices, err
}

// Following tells whether the actor hears of each change to a topic, which they have read whole from the project.
func (s *Store) Following(ctx context.Context, actor domain.Actor, project *domain.Project, t *domain.Topic) (bool, error) {
	choices, err := (&reader{ctx: ctx, tx: s.db, actor: actor, project: project}).follows([]int64{t.ID})
	following, chosen := choices[t.ID][actor.User.ID]
	return following || !chosen && project.Access.TakesPart(t), err
}

// Follow records the actor's choice to follow a topic or not. It changes nothing in the project, so any member may.
func (s *Store) Follow(ctx context.Context, actor domain.Actor, projectID string, ref domain.TopicRef, following bool) error {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return err
	}
	id, err := r.topicID(ref)
	if err != nil {
		return err
	}
	_, err = s.db.ExecContext(ctx, `
		INSERT INTO follows (topic_id, user_id, following) VALUES (?0, ?1, ?2)
		ON CONFLICT (topic_id, user_id) DO UPDATE SET following = ?2`, id, actor.User.ID, following)
	return err
}
