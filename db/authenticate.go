package db

import (
	"context"
	"database/sql"
	"errors"

	"bcfhub/domain"
)

// After this many wrong passwords in a row, an address gets one try a minute. The wait is short
// because anyone can cause it for anyone.
const freeSignInFailures = 10

// Authenticate returns the user whose password this is. An unknown address costs the same work
// and gets the same answers, Unauthorized and then RateLimited, as a wrong password.
func (s *Store) Authenticate(ctx context.Context, email, password string) (user domain.User, err error) {
	wrong := domain.Errorf(domain.Unauthorized, "The e-mail address or the password is wrong. Check both and try again.")
	if email, err = domain.ParseEmail(email); err != nil || len(password) > 4*domain.MaxPassword {
		return domain.User{}, wrong
	}
	// Hashed, because people type their password into the wrong field.
	key := hashSecret(email)
	// The count is read in the slot, or a burst of guesses would all pass it before one had failed.
	err = inHashSlot(ctx, func() error {
		var waiting bool
		err := s.db.QueryRowContext(ctx, `SELECT failures >= ? AND last_at > now() - interval '1 minute'
			FROM failed_sign_ins WHERE email_hash = ?`, freeSignInFailures, key).Scan(&waiting)
		failedBefore := err == nil
		if err != nil && !errors.Is(err, sql.ErrNoRows) {
			return err
		} else if waiting {
			return domain.Errorf(domain.RateLimited, "Too many wrong passwords were tried for this address. Wait a minute and try again.")
		}
		var hash string
		err = s.db.QueryRowContext(ctx, `SELECT id, email, name, admin, coalesce(password_hash, '') FROM users WHERE email = ?`, email).
			Scan(&user.ID, &user.Email, &user.Name, &user.Admin, &hash)
		if err != nil && !errors.Is(err, sql.ErrNoRows) {
			return err
		}
		if !passwordMatches(password, hash) {
			if err := s.countFailedSignIn(ctx, key); err != nil {
				return err
			}
			return wrong
		}
		if failedBefore {
			_, err = s.db.ExecContext(ctx, `DELETE FROM failed_sign_ins WHERE email_hash = ?`, key)
		}
		return err
	})
	if err != nil {
		return domain.User{}, err
	}
	return user, nil
}

func (s *Store) countFailedSignIn(ctx context.Context, key string) error {
	_, err := s.db.ExecContext(ctx, `DELETE FROM failed_sign_ins WHERE last_at < now() - interval '1 hour';
		INSERT INTO failed_sign_ins VALUES (?, 1, now())
		ON CONFLICT (email_hash) DO UPDATE SET failures = failed_sign_ins.failures + 1, last_at = now()`, key)
	return err
}
