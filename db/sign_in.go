package db

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// SignIn checks a password that was typed into the hub's own page. Its errors are Authenticate's.
func (s *Store) SignIn(ctx context.Context, email, password string) (domain.SignIn, error) {
	account, err := s.checkPassword(ctx, email, password)
	if err != nil {
		return domain.SignIn{}, err
	}
	return admit(ctx, s.db, account, "password")
}

// admit ends the first step of a sign-in.
func admit(ctx context.Context, idb bun.IDB, account domain.Account, way string) (domain.SignIn, error) {
	if account.TwoStep {
		challenge, err := forSecondStep.issue(ctx, idb, account.ID, 10*time.Minute)
		return domain.SignIn{Challenge: challenge}, err
	}
	return domain.SignIn{User: account.User}, auditUser(ctx, idb, account.User, "sign-in.succeeded", way)
}

// FinishSignIn takes the code of the second step, or a recovery code. After a wrong one, which is
// Invalid, the challenge is good for another try.
func (s *Store) FinishSignIn(ctx context.Context, challenge, code string) (domain.User, error) {
	account, err := forSecondStep.holder(ctx, s.db, challenge)
	if err != nil {
		return domain.User{}, err
	}
	way, err := s.spendCode(ctx, account.User, code)
	if err != nil {
		return domain.User{}, err
	}
	return account.User, s.useToken(ctx, forSecondStep, challenge, func(tx bun.Tx, _ domain.Account) error {
		return auditUser(ctx, tx, account.User, "sign-in.succeeded", way)
	})
}

// Browsers lists the actor's sessions, newest first.
func (s *Store) Browsers(ctx context.Context, actor domain.Actor) (browsers []domain.Browser, err error) {
	err = s.db.NewRaw(`
		SELECT id, address, agent, created_at AS started, id::text = ? AS current FROM sessions
		WHERE user_id = ? AND expires_at > now() ORDER BY created_at DESC`, actor.Session, actor.User.ID).Scan(ctx, &browsers)
	return browsers, err
}

// EndBrowser ends one of the actor's other sessions, or with no id all of them.
func (s *Store) EndBrowser(ctx context.Context, actor domain.Actor, id string) error {
	err := s.deleteOr(ctx, domain.Errorf(domain.NotFound, "No such browser is signed in. It may have signed out already."),
		"DELETE FROM sessions WHERE user_id = ? AND id::text <> ? AND ? IN ('', id::text)", actor.User.ID, actor.Session, storable(id))
	if err != nil {
		return err
	}
	return auditUser(ctx, s.db, actor.User, "sign-in.ended", "")
}
