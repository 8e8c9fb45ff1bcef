package db

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"regexp"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// keyPrefix lets secret scanners, and the hub, tell an API key from other tokens.
const keyPrefix = "bcfhub_"

// CreateKey makes an API key for the actor from key's Name, ReadOnly, ProjectID and Expires, and
// returns its secret, which cannot be read again.
func (s *Store) CreateKey(ctx context.Context, actor domain.Actor, key domain.Key) (string, error) {
	if err := key.Validate(); err != nil {
		return "", err
	}
	if actor.ReadOnly || actor.OnlyProject != "" || actor.User.ID == "" {
		return "", domain.Errorf(domain.Forbidden, "Only a signed-in user can create a key.")
	}
	if !key.Expires.IsZero() && !key.Expires.After(time.Now()) {
		return "", domain.Errorf(domain.Invalid, "The key would have expired already. Choose a later date, or none.")
	}
	if key.ProjectID != "" {
		project, err := s.access(ctx, actor, key.ProjectID)
		if err != nil {
			return "", err
		}
		key.ProjectID = project.ID
	}
	secret := keyPrefix + newSecret()
	_, err := s.db.ExecContext(ctx, `
		INSERT INTO api_keys (user_id, name, secret_hash, hint, read_only, project_id, expires_at)
		VALUES (?, ?, ?, ?, ?, nullif(?, ''), ?)`,
		actor.User.ID, strings.TrimSpace(key.Name), hashSecret(secret), secret[len(secret)-4:],
		key.ReadOnly, key.ProjectID, bun.NullZero(key.Expires))
	if err != nil {
		return "", err
	}
	entry := domain.AuditEntry{Action: "key.created", Subject: key.Name, ProjectID: key.ProjectID}
	if key.ReadOnly {
		entry.Detail = "read-only"
	}
	return secret, s.audit(ctx, s.db, actor, entry)
}

// Keys lists the actor's API keys, newest first. Expired ones are among them.
func (s *Store) Keys(ctx context.Context, actor domain.Actor) ([]domain.Key, error) {
	var keys []domain.Key
	err := s.db.NewRaw(`
		SELECT k.id, k.name, k.hint, k.read_only, k.project_id, p.name AS project_name,
			k.created_at AS created, k.expires_at AS expires, k.last_used_at AS last_used
		FROM api_keys AS k LEFT JOIN projects AS p ON p.id = k.project_id
		WHERE k.user_id = nullif(?, '')::uuid ORDER BY k.created_at DESC`, actor.User.ID).Scan(ctx, &keys)
	return keys, err
}

// RevokeKey deletes one of the actor's keys.
func (s *Store) RevokeKey(ctx context.Context, actor domain.Actor, id string) error {
	missing := domain.Errorf(domain.NotFound, "You have no such key. It may be revoked already.")
	if !domain.IsGUID(id) {
		return missing
	}
	var names []string
	if err := s.db.NewRaw("DELETE FROM api_keys WHERE id = ? AND user_id = nullif(?, '')::uuid RETURNING name",
		domain.CanonicalGUID(id), actor.User.ID).Scan(ctx, &names); err != nil || len(names) == 0 {
		return cmp.Or(err, missing)
	}
	return s.audit(ctx, s.db, actor, domain.AuditEntry{Action: "key.revoked", Subject: names[0]})
}

// deleteOr runs a DELETE, and returns missing if there was nothing to delete.
func (s *Store) deleteOr(ctx context.Context, missing error, query string, args ...any) error {
	result, err := s.db.ExecContext(ctx, query, args...)
	if err != nil {
		return err
	}
	if n, err := result.RowsAffected(); err != nil || n > 0 {
		return err
	}
	return missing
}

// IsKey tells whether secret has the form of an API key.
func IsKey(secret string) bool { return strings.HasPrefix(secret, keyPrefix) }

var anyKey = regexp.MustCompile(keyPrefix + `[\w-]{40,}`)

// HideKeys makes text fit for a log: a tool that is set up wrongly can send its key anywhere.
func HideKeys(text string) string {
	if !strings.Contains(text, keyPrefix) {
		return text
	}
	return anyKey.ReplaceAllLiteralString(text, "[hidden]")
}

// BearerActor returns who acts by an API key or an OAuth2 access token, or Unauthorized.
func (s *Store) BearerActor(ctx context.Context, token string) (domain.Actor, error) {
	table, query := "oauth_grants", `
		SELECT g.id AS row_id, g.user_id, c.name AS via, g.read_only, NULL AS project_id, t.expires_at, g.last_used_at
		FROM oauth_tokens AS t JOIN oauth_grants AS g ON g.id = t.grant_id JOIN oauth_clients AS c ON c.id = g.client_id
		WHERE t.hash = ? AND t.kind = 'access'`
	if IsKey(token) {
		table, query = "api_keys", `
			SELECT id AS row_id, user_id, name AS via, read_only, project_id, expires_at, last_used_at
			FROM api_keys WHERE secret_hash = ?`
	}
	var row struct {
		domain.User
		RowID, Via, ProjectID     string
		ReadOnly, Expired, Recent bool
	}
	err := s.db.NewRaw(`
		SELECT u.id, u.email, u.name, u.admin, b.row_id, b.via, b.read_only, b.project_id,
			b.expires_at <= now() AS expired, b.last_used_at > now() - interval '1 minute' AS recent
		FROM (`+query+`) AS b JOIN users AS u ON u.id = b.user_id AND u.deactivated IS NULL`, hashSecret(token)).Scan(ctx, &row)
	switch {
	case errors.Is(err, sql.ErrNoRows):
		err = domain.Errorf(domain.Unauthorized, "This key or token is unknown, or has been revoked. Sign in again, or create a key at /account/tools.")
	case err != nil:
	case row.Expired && IsKey(token):
		err = domain.Errorf(domain.Unauthorized, "This key has expired. Create a new one at /account/tools.")
	case row.Expired:
		err = domain.Errorf(domain.Unauthorized, "This access token has expired. Use the refresh token, or sign in again.")
	case !row.Recent: // noting every use would make each read a write
		_, err = s.db.ExecContext(ctx, "UPDATE ? SET last_used_at = now() WHERE id = ?", bun.Ident(table), row.RowID)
	}
	if row.Expired {
		err = &domain.RefusedCaller{Email: row.Email, Via: row.Via, Reason: err}
	}
	if err != nil {
		return domain.Actor{}, err
	}
	return domain.Actor{User: row.User, Source: domain.SourceAPI, Via: row.Via, ReadOnly: row.ReadOnly, OnlyProject: row.ProjectID}, nil
}
