package db

import (
	"context"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// SetupToken returns a new token that creates the first admin within a day, or "" if there is one.
func (s *Store) SetupToken(ctx context.Context) (string, error) {
	token := newSecret()
	result, err := s.db.ExecContext(ctx, `INSERT INTO setup_tokens SELECT ?, now() + interval '1 day'
		WHERE NOT EXISTS (SELECT FROM users WHERE admin)`, hashSecret(token))
	if err != nil {
		return "", err
	}
	if n, err := result.RowsAffected(); err != nil || n == 0 {
		return "", err
	}
	return token, nil
}

// CheckSetupToken returns a Forbidden error unless the token can still create the first admin.
func (s *Store) CheckSetupToken(ctx context.Context, token string) error {
	return checkSetupToken(ctx, s.db, token)
}

// CreateFirstAdmin spends the token. Details that are refused leave it good for another try.
func (s *Store) CreateFirstAdmin(ctx context.Context, token, email, name, password string) (user domain.User, err error) {
	if err := s.CheckSetupToken(ctx, token); err != nil {
		return user, err
	}
	a, err := newAccount(ctx, email, name, password, true)
	if err != nil {
		return user, err
	}
	err = s.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		if _, err := tx.ExecContext(ctx, `LOCK setup_tokens`); err != nil {
			return err
		}
		if err := checkSetupToken(ctx, tx, token); err != nil {
			return err
		}
		if user, err = a.insert(ctx, tx); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, `DELETE FROM setup_tokens`)
		return err
	})
	return user, err
}

func checkSetupToken(ctx context.Context, db bun.IDB, token string) error {
	var done, known bool
	err := db.QueryRowContext(ctx, `SELECT EXISTS (SELECT FROM users WHERE admin),
		EXISTS (SELECT FROM setup_tokens WHERE token_hash = ? AND expires_at > now())`, hashSecret(token)).Scan(&done, &known)
	switch {
	case err != nil:
		return err
	case done:
		return domain.Errorf(domain.Forbidden, "This hub has its first admin already. Sign in instead.")
	case !known:
		return domain.Errorf(domain.Forbidden, "This set-up link is incomplete or has expired. Restart the hub, and open the link that it prints.")
	}
	return nil
}
