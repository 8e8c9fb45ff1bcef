package db

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// RequestReset returns a token, good for an hour, that must reach nobody but the address itself.
// It is empty if the address has no password to set, which the asker must not learn: errors are
// the same for every address.
func (s *Store) RequestReset(ctx context.Context, email string) (string, error) {
	email, err := domain.ParseEmail(email)
	if err != nil {
		return "", err
	}
	if err := s.spend(ctx, resetsByPeer, network(ctx)); err != nil {
		return "", err
	}
	if err := s.spend(ctx, mailsByAddress, email); err != nil {
		return "", err
	}
	// A password for someone who only has single sign-on would outlast their removal at the provider.
	account, err := findAccount(ctx, s.db, `u.email = ? AND u.deactivated IS NULL
		AND (u.password_hash IS NOT NULL OR NOT u.has_account AND u.id IN (SELECT user_id FROM members))`, email)
	if domain.CodeOf(err) == domain.NotFound {
		return "", nil
	} else if err != nil {
		return "", err
	}
	return forReset.issue(ctx, s.db, account.ID, time.Hour)
}

// IssueReset gives a site admin a token, good for a day, to hand to the owner of the address.
func (s *Store) IssueReset(ctx context.Context, actor domain.Actor, email string) (string, error) {
	if err := requireSiteAdmin(actor, "make password links"); err != nil {
		return "", err
	}
	account, err := findAccount(ctx, s.db, "u.email = ?", storable(domain.PersonKey(email)))
	if err != nil {
		return "", err
	}
	if account.Deactivated {
		return "", domain.Errorf(domain.Conflict, "%s is deactivated. Reactivate the account first.", account.Email)
	}
	if err := writeAudit(ctx, s.db, actor, domain.AuditEntry{Action: "account.password-link-made", Subject: account.Email}); err != nil {
		return "", err
	}
	return forReset.issue(ctx, s.db, account.ID, 24*time.Hour)
}

// ResetAccount returns the account whose password the token can set.
func (s *Store) ResetAccount(ctx context.Context, token string) (domain.Account, error) {
	return forReset.holder(ctx, s.db, token)
}

// FinishReset spends the token on a new password, and ends the account's sessions. It signs
// nobody in, so a second step is still asked for. It also proves the address.
func (s *Store) FinishReset(ctx context.Context, token, password string) error {
	if _, err := s.ResetAccount(ctx, token); err != nil {
		return err
	}
	hash, err := hashPassword(ctx, password)
	if err != nil {
		return err
	}
	return s.useToken(ctx, forReset, token, func(tx bun.Tx, account domain.Account) error {
		if account.Unverified {
			if _, err := tx.ExecContext(ctx, reclaim, account.ID); err != nil {
				return err
			}
		}
		if err := storePassword(ctx, tx, account.User, hash); err != nil {
			return err
		}
		return auditUser(ctx, tx, account.User, "account.password-reset", "")
	})
}

// RequestConfirmation returns a token, good for a day, that must reach nobody but the actor's address.
func (s *Store) RequestConfirmation(ctx context.Context, actor domain.Actor) (string, error) {
	if err := s.spend(ctx, mailsByAddress, actor.User.Email); err != nil {
		return "", err
	}
	return forConfirming.issue(ctx, s.db, actor.User.ID, 24*time.Hour)
}

// ConfirmAddress spends the token. It takes the account's own session as well: the address's owner
// must not, by opening a mail, confirm an account that someone else made.
func (s *Store) ConfirmAddress(ctx context.Context, actor domain.Actor, token string) error {
	return s.useToken(ctx, forConfirming, token, func(tx bun.Tx, account domain.Account) error {
		if account.ID != actor.User.ID {
			return domain.Errorf(domain.Forbidden, "This link is for another account. Sign in with the address that it was sent to.")
		}
		if _, err := tx.ExecContext(ctx, vouch, account.ID); err != nil {
			return err
		}
		return auditUser(ctx, tx, account.User, "account."+string(domain.VouchAddress), "")
	})
}
