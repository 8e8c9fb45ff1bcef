package db

import (
	"context"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// SignInAs signs in the person whom a provider has vouched for. They are known by the provider's
// subject or, the first time, by an address that the provider has verified. A stranger gets an
// account only with signUp, or if invited: by address, or as the holder of the invitation token.
func (s *Store) SignInAs(ctx context.Context, id domain.Identity, signUp bool, invitation string) (in domain.SignIn, err error) {
	if id.Subject == "" || storable(id.Subject) != id.Subject {
		return in, domain.Errorf(domain.Forbidden, "The sign-on provider gave no usable subject. Ask an admin to check it.")
	}
	err = s.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		account, err := findAccount(ctx, tx, "u.sso_issuer = ? AND u.sso_subject = ?", id.Issuer, id.Subject)
		if domain.CodeOf(err) == domain.NotFound {
			account, err = linkIdentity(ctx, tx, id, signUp, invitation)
		}
		if err != nil {
			return err
		}
		if account.Deactivated {
			return domain.Errorf(domain.Forbidden, "The account %s is deactivated. Ask an admin.", account.Email)
		}
		in, err = admit(ctx, tx, account, "single sign-on")
		return err
	})
	return in, err
}

func linkIdentity(ctx context.Context, tx bun.Tx, id domain.Identity, signUp bool, invitation string) (account domain.Account, err error) {
	email, err := domain.ParseEmail(id.Email)
	if err != nil || !id.EmailVerified {
		return account, domain.Errorf(domain.Forbidden, "The sign-on provider gave no verified e-mail address. Verify yours there, or ask an admin.")
	}
	var expected, taken bool
	if err := tx.NewRaw(`
		SELECT EXISTS (SELECT FROM users WHERE email = ?0 AND (has_account OR id IN (SELECT user_id FROM members))) OR EXISTS (?1),
			EXISTS (SELECT FROM users WHERE email = ?0 AND sso_issuer = ?2)`,
		email, selectInvitations(tx).Where("i.email = ? OR i.email = '' AND i.token_hash = ?", email, hashSecret(invitation)), id.Issuer).
		Scan(ctx, &expected, &taken); err != nil {
		return account, err
	}
	switch {
	case taken: // a company has passed the address on to someone new
		return account, domain.Errorf(domain.Forbidden, "The account %s belongs to another person at the sign-on provider. Ask an admin to unlink it.", email)
	case !expected && !signUp:
		return account, domain.Errorf(domain.Forbidden, "%s has no account on this hub. Ask a coordinator for an invitation.", email)
	}
	name, _ := userName(id.Name) // one that is unfit is left out
	var userID string
	var unverified bool
	if err := tx.NewRaw(`
		INSERT INTO users (email, name, sso_issuer, sso_subject) VALUES (?, ?, ?, ?)
		ON CONFLICT (email) DO UPDATE SET sso_issuer = excluded.sso_issuer, sso_subject = excluded.sso_subject,
			name = coalesce(nullif(users.name, ''), excluded.name)
		RETURNING id, unverified`, email, name, id.Issuer, id.Subject).Scan(ctx, &userID, &unverified); err != nil {
		return account, err
	}
	if unverified {
		if _, err := tx.ExecContext(ctx, reclaim, userID); err != nil {
			return account, err
		}
	}
	if account, err = findAccount(ctx, tx, "u.id = ?", userID); err != nil {
		return account, err
	}
	return account, auditUser(ctx, tx, account.User, "account.single-sign-on-linked", id.Issuer)
}
