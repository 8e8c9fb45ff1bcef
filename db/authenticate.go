package db

import (
	"cmp"
	"context"
	"database/sql"
	"errors"

	"bcfhub/domain"
)

// After this many wrong passwords in a row, an address gets one try a minute. The wait is short
// because anyone can cause it for anyone.
const freeSignInFailures = 10

// Authenticate is for tools, which have no way to send a second step: it returns the user whose
// password this is, unless their account asks for one.
func (s *Store) Authenticate(ctx context.Context, email, password string) (domain.User, error) {
	account, err := s.checkPassword(ctx, email, password)
	if err == nil && account.TwoStep {
		return domain.User{}, domain.Errorf(domain.Unauthorized,
			"This account has two-step sign-in, so a password is not enough. Sign in through the browser, or use a key from /account/tools.")
	}
	return account.User, err
}

// checkPassword returns the account whose password this is. An unknown or deactivated address costs the same work
// and gets the same answers, Unauthorized and then RateLimited, as a wrong password.
func (s *Store) checkPassword(ctx context.Context, email, password string) (account domain.Account, err error) {
	wrong := domain.Errorf(domain.Unauthorized, "The e-mail address or the password is wrong. Check both and try again.")
	if email, err = domain.ParseEmail(email); err != nil || len(password) > 4*domain.MaxPassword {
		return account, wrong
	}
	// Hashed, because people type their password into the wrong field.
	key := hashSecret(email)
	// The count is read in the slot, or a burst of guesses would all pass it before one had failed.
	err = inHashSlot(ctx, func() error {
		if err := s.checkLimit(ctx, failuresByPeer, network(ctx)); err != nil {
			return err
		}
		var waiting bool
		err := s.db.QueryRowContext(ctx, `SELECT failures >= ? AND last_at > now() - interval '1 minute'
			FROM failed_sign_ins WHERE email_hash = ?`, freeSignInFailures, key).Scan(&waiting)
		failedBefore := err == nil
		if err != nil && !errors.Is(err, sql.ErrNoRows) {
			return err
		} else if waiting {
			return domain.Errorf(domain.RateLimited, "Too many wrong passwords were tried for this address. Wait a minute and try again.")
		}
		var user domain.User
		var hash string
		err = s.db.QueryRowContext(ctx, `SELECT id, email, coalesce(password_hash, '') FROM users WHERE email = ? AND deactivated IS NULL`, email).
			Scan(&user.ID, &user.Email, &hash)
		if err != nil && !errors.Is(err, sql.ErrNoRows) {
			return err
		}
		if !passwordMatches(password, hash) {
			// The log names only addresses that have an account.
			return cmp.Or(s.countFailedSignIn(ctx, key), s.spend(ctx, failuresByPeer, network(ctx)),
				auditUser(ctx, s.db, user, "sign-in.failed", "wrong address or password"), wrong)
		}
		if account, err = findAccount(ctx, s.db, "u.id = ?", user.ID); err != nil {
			return err
		}
		if failedBefore {
			_, err = s.db.ExecContext(ctx, `DELETE FROM failed_sign_ins WHERE email_hash = ?`, key)
		}
		return err
	})
	if err != nil {
		return domain.Account{}, err
	}
	return account, nil
}

func (s *Store) countFailedSignIn(ctx context.Context, key string) error {
	_, err := s.db.ExecContext(ctx, `DELETE FROM failed_sign_ins WHERE last_at < now() - interval '1 hour';
		INSERT INTO failed_sign_ins VALUES (?, 1, now())
		ON CONFLICT (email_hash) DO UPDATE SET failures = failed_sign_ins.failures + 1, last_at = now()`, key)
	return err
}
