package db

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// How long each kind of token lasts. A tool that is used once in refreshLifetime stays signed in.
const (
	codeLifetime    = 10 * time.Minute
	accessLifetime  = time.Hour
	refreshLifetime = 90 * 24 * time.Hour
)

// grant is a consent that tokens are being issued for, inside a transaction.
type grant struct {
	ID          string
	ReadOnly    bool
	RedirectURI string `bun:"redirect_uri"`
	Challenge   string
}

// GrantCode records the actor's consent, and returns the authorization code for it.
func (s *Store) GrantCode(ctx context.Context, actor domain.Actor, consent domain.Consent) (code string, err error) {
	err = s.newGrant(ctx, actor, consent, func(tx bun.Tx, g grant) error {
		code, err = g.issue(ctx, tx, "code", codeLifetime)
		return err
	})
	return code, err
}

// GrantTokens records the actor's consent and issues tokens at once, as the implicit grant does
// without a refresh token and the password grant with one.
func (s *Store) GrantTokens(ctx context.Context, actor domain.Actor, consent domain.Consent, refresh bool) (tokens domain.Tokens, err error) {
	err = s.newGrant(ctx, actor, consent, func(tx bun.Tx, g grant) error {
		tokens, err = g.issueTokens(ctx, tx, refresh)
		return err
	})
	return tokens, err
}

func (s *Store) newGrant(ctx context.Context, actor domain.Actor, consent domain.Consent, issue func(bun.Tx, grant) error) error {
	if actor.ReadOnly || actor.OnlyProject != "" || actor.User.ID == "" {
		return domain.Errorf(domain.Forbidden, "Only a signed-in user can connect a tool.")
	}
	if _, err := s.db.ExecContext(ctx, "DELETE FROM oauth_grants WHERE expires_at < now()"); err != nil {
		return err
	}
	return s.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		var ids []string
		if err := tx.NewRaw(`
			WITH client AS (UPDATE oauth_clients SET used = true WHERE id = ? RETURNING id)
			INSERT INTO oauth_grants (client_id, user_id, read_only, redirect_uri, challenge, expires_at)
			SELECT id, ?, ?, ?, ?, now() + interval '1 minute' FROM client RETURNING id`,
			consent.ClientID, actor.User.ID, consent.ReadOnly, consent.RedirectURI, consent.Challenge).Scan(ctx, &ids); err != nil {
			return err
		}
		if len(ids) == 0 {
			return domain.Errorf(domain.NotFound, "This tool has been removed from the hub. Ask an admin.")
		}
		if err := writeAudit(ctx, tx, actor, domain.AuditEntry{Action: "tool.connected", Subject: consent.ClientID}); err != nil {
			return err
		}
		return issue(tx, grant{ID: ids[0], ReadOnly: consent.ReadOnly})
	})
}

func (g grant) issue(ctx context.Context, tx bun.Tx, kind string, lifetime time.Duration) (string, error) {
	token := newSecret()
	_, err := tx.ExecContext(ctx, `
		WITH token AS (
			INSERT INTO oauth_tokens (hash, grant_id, kind, expires_at) VALUES (?0, ?1, ?2, now() + ?3 * interval '1 second')
			RETURNING expires_at)
		UPDATE oauth_grants AS g SET expires_at = greatest(g.expires_at, token.expires_at) FROM token WHERE g.id = ?1`,
		hashSecret(token), g.ID, kind, int64(lifetime.Seconds()))
	return token, err
}

func (g grant) issueTokens(ctx context.Context, tx bun.Tx, refresh bool) (tokens domain.Tokens, err error) {
	tokens = domain.Tokens{Lifetime: accessLifetime, ReadOnly: g.ReadOnly}
	if tokens.Access, err = g.issue(ctx, tx, "access", accessLifetime); err == nil && refresh {
		tokens.Refresh, err = g.issue(ctx, tx, "refresh", refreshLifetime)
	}
	return tokens, err
}

// Connections lists the tools that can act for the actor, by name.
func (s *Store) Connections(ctx context.Context, actor domain.Actor) ([]domain.Connection, error) {
	var connections []domain.Connection
	err := s.db.NewRaw(`
		SELECT c.id AS client_id, c.name AS client_name, bool_and(g.read_only) AS read_only,
			min(g.created_at) AS created, max(g.last_used_at) AS last_used
		FROM oauth_grants AS g JOIN oauth_clients AS c ON c.id = g.client_id
		WHERE g.user_id = nullif(?, '')::uuid AND g.expires_at > now()
		GROUP BY c.id ORDER BY lower(c.name), c.id`, actor.User.ID).Scan(ctx, &connections)
	return connections, err
}

// Disconnect ends every token that a client holds for the actor.
func (s *Store) Disconnect(ctx context.Context, actor domain.Actor, clientID string) error {
	missing := domain.Errorf(domain.NotFound, "This tool is not connected. It may be disconnected already.")
	if domain.CheckText("", clientID, domain.MaxValue) != nil {
		return missing
	}
	if err := s.deleteOr(ctx, missing, "DELETE FROM oauth_grants WHERE client_id = ? AND user_id = nullif(?, '')::uuid", clientID, actor.User.ID); err != nil {
		return err
	}
	return writeAudit(ctx, s.db, actor, domain.AuditEntry{Action: "tool.disconnected", Subject: clientID})
}
