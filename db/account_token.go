package db

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// purpose is what a one-time token of an account is good for.
type purpose struct {
	name string
	// gone is the error for a token that is unknown, used or expired.
	gone error
}

var (
	forReset      = purpose{"reset", domain.Errorf(domain.NotFound, "This link has been used or has expired. Ask for a new one.")}
	forConfirming = purpose{"confirm", forReset.gone}
	forSecondStep = purpose{"second step", domain.Errorf(domain.Forbidden, "This sign-in has taken too long. Start again with your password.")}
)

func (p purpose) issue(ctx context.Context, idb bun.IDB, userID string, lifetime time.Duration) (string, error) {
	token := newSecret()
	_, err := idb.ExecContext(ctx, `
		DELETE FROM account_tokens WHERE user_id = ?1 AND expires_at < now();
		INSERT INTO account_tokens (token_hash, user_id, purpose, expires_at) VALUES (?0, ?1, ?2, now() + ?3 * interval '1 second')`,
		hashSecret(token), userID, p.name, int(lifetime.Seconds()))
	return token, err
}

// holder returns the account that the token is for. In a transaction it also locks the token.
func (p purpose) holder(ctx context.Context, idb bun.IDB, token string) (domain.Account, error) {
	account, err := findAccount(ctx, idb, `u.deactivated IS NULL AND u.id = (
		SELECT user_id FROM account_tokens WHERE token_hash = ? AND purpose = ? AND expires_at > now() FOR UPDATE)`, hashSecret(token), p.name)
	if domain.CodeOf(err) == domain.NotFound {
		err = p.gone
	}
	return account, err
}

// useToken runs use and spends the token, both or neither.
func (s *Store) useToken(ctx context.Context, p purpose, token string, use func(bun.Tx, domain.Account) error) error {
	return s.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		account, err := p.holder(ctx, tx, token)
		if err != nil {
			return err
		}
		if _, err := tx.ExecContext(ctx, "DELETE FROM account_tokens WHERE token_hash = ?", hashSecret(token)); err != nil {
			return err
		}
		return use(tx, account)
	})
}
