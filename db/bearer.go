package db

import (
	"context"
	"database/sql"
	"errors"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// BearerActor returns who acts by an API key or an OAuth2 access token, or Unauthorized.
func (s *Store) BearerActor(ctx context.Context, token string) (domain.Actor, error) {
	table, query := "oauth_grants", `
		SELECT g.id AS row_id, g.user_id, c.name AS via, g.read_only, NULL AS project_id, t.expires_at, g.last_used_at
		FROM oauth_tokens AS t JOIN oauth_grants AS g ON g.id = t.grant_id JOIN oauth_clients AS c ON c.id = g.client_id
		WHERE t.hash = $1 AND t.kind = 'access'`
	if IsKey(token) {
		table, query = "api_keys", `
			SELECT id AS row_id, user_id, name AS via, read_only, project_id, expires_at, last_used_at
			FROM api_keys WHERE secret_hash = $1`
	}
	var row struct {
		domain.User
		RowID, Via, ProjectID     string
		ReadOnly, Expired, Recent bool
	}
	err := s.scanPrepared(ctx, `
		SELECT u.id, u.email, u.name, u.admin, b.row_id, b.via, b.read_only, b.project_id,
			b.expires_at <= now() AS expired, b.last_used_at > now() - interval '1 minute' AS recent
		FROM (`+query+`) AS b JOIN users AS u ON u.id = b.user_id AND u.deactivated IS NULL`, []any{hashSecret(token)}, &row)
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
