package db

import (
	"context"

	"bcfhub/domain"
)

// checkSession is for what outlasts a request: it is Forbidden once the actor's session has ended.
func (s *Store) checkSession(ctx context.Context, actor domain.Actor) error {
	if actor.Session == "" {
		return nil
	}
	alive, err := s.db.NewSelect().Table("sessions").Where("id = ? AND expires_at > now()", actor.Session).Exists(ctx)
	if err == nil && !alive {
		return domain.Errorf(domain.Forbidden, "You have been signed out. Sign in again.")
	}
	return err
}
