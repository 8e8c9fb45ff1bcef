package db

import (
	"context"

	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// checkSession is for what outlasts a request: it is Forbidden once the actor's session has ended.
func (s *Store) checkSession(ctx context.Context, actor domain.Actor) error {
	alive, err := s.checkSessions(ctx, []domain.Actor{actor})
	if err == nil && !alive[0] {
		return domain.Errorf(domain.Forbidden, "You have been signed out. Sign in again.")
	}
	return err
}

// checkSessions tells of each actor whether their session lasts. One who came without any has none to lose.
func (s *Store) checkSessions(ctx context.Context, actors []domain.Actor) ([]bool, error) {
	lasts := map[string]bool{"": true}
	var ids, found []string
	for _, actor := range actors {
		if _, asked := lasts[actor.Session]; !asked {
			lasts[actor.Session], ids = false, append(ids, actor.Session)
		}
	}
	if len(ids) > 0 {
		if err := s.db.NewRaw("SELECT id FROM sessions WHERE id = ANY(?::uuid[]) AND expires_at > now()", pgdialect.Array(ids)).Scan(ctx, &found); err != nil {
			return nil, err
		}
	}
	for _, id := range found {
		lasts[id] = true
	}
	alive := make([]bool, len(actors))
	for i, actor := range actors {
		alive[i] = lasts[actor.Session]
	}
	return alive, nil
}
