package db

import (
	"cmp"
	"context"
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
	return secret, writeAudit(ctx, s.db, actor, entry)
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
	return writeAudit(ctx, s.db, actor, domain.AuditEntry{Action: "key.revoked", Subject: names[0]})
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
