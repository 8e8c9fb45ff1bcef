package db

import (
	"context"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// RedeemCode trades an authorization code for tokens. The caller has authenticated the client.
// A code that is not good is Invalid.
func (s *Store) RedeemCode(ctx context.Context, client domain.Client, code, redirectURI, verifier string) (domain.Tokens, error) {
	return s.redeem(ctx, client, "code", code, func(g grant) error {
		return domain.Consent{RedirectURI: g.RedirectURI, Challenge: g.Challenge}.CheckRedeemer(redirectURI, verifier)
	})
}

// Refresh trades a refresh token for new tokens, as RedeemCode does a code.
func (s *Store) Refresh(ctx context.Context, client domain.Client, token string) (domain.Tokens, error) {
	return s.redeem(ctx, client, "refresh", token, func(grant) error { return nil })
}

// redeem spends a token. One that comes a second time may have been stolen, and nobody can tell
// which caller is the thief, so the whole grant ends (RFC 9700, section 4.14.2).
func (s *Store) redeem(ctx context.Context, client domain.Client, kind, token string, check func(grant) error) (tokens domain.Tokens, err error) {
	name := map[string]string{"code": "code", "refresh": "refresh token"}[kind]
	replayed := false
	err = s.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		// The grant's lock comes first, as it does when a grant is deleted.
		var grants []grant
		if err := tx.NewRaw(`
			SELECT g.id, g.read_only, g.redirect_uri, g.challenge
			FROM oauth_grants AS g JOIN oauth_tokens AS t ON t.grant_id = g.id
			WHERE t.hash = ? AND t.kind = ? AND t.expires_at > now() AND g.client_id = ? FOR UPDATE OF g`,
			hashSecret(token), kind, client.ID).Scan(ctx, &grants); err != nil {
			return err
		}
		if len(grants) == 0 {
			return domain.Errorf(domain.Invalid, "The %s is unknown, expired or revoked. Sign in again.", name)
		}
		g := grants[0]
		if err := check(g); err != nil {
			return err
		}
		var spent []string
		if err := tx.NewRaw("UPDATE oauth_tokens SET spent = true WHERE hash = ? AND NOT spent RETURNING hash", hashSecret(token)).Scan(ctx, &spent); err != nil {
			return err
		}
		if replayed = len(spent) == 0; replayed {
			_, err := tx.ExecContext(ctx, "DELETE FROM oauth_grants WHERE id = ?", g.ID)
			return err
		}
		if _, err := tx.ExecContext(ctx, "DELETE FROM oauth_tokens WHERE grant_id = ? AND expires_at < now()", g.ID); err != nil {
			return err
		}
		tokens, err = g.issueTokens(ctx, tx, true)
		return err
	})
	if err == nil && replayed {
		err = domain.Errorf(domain.Invalid, "The %s was used before, so its tokens are now revoked. Sign in again.", name)
	}
	return tokens, err
}

// RevokeToken ends the grant that one of the client's tokens belongs to. An unknown token is no
// error (RFC 7009, section 2.2).
func (s *Store) RevokeToken(ctx context.Context, client domain.Client, token string) error {
	_, err := s.db.ExecContext(ctx,
		"DELETE FROM oauth_grants WHERE client_id = ? AND id = (SELECT grant_id FROM oauth_tokens WHERE hash = ?)", client.ID, hashSecret(token))
	return err
}
