package db

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"bcfhub/domain"
)

const sessionLifetime = 30 * 24 * time.Hour

// CreateSession signs a user in. The token is for their cookie; only its hash is kept.
func (s *Store) CreateSession(ctx context.Context, userID string) (string, domain.Session, error) {
	token, peer := newSecret(), domain.PeerOf(ctx)
	_, err := s.db.ExecContext(ctx, `DELETE FROM sessions WHERE expires_at < now();
		INSERT INTO sessions (token_hash, user_id, csrf, expires_at, address, agent) VALUES (?, ?, ?, ?, ?, ?)`,
		hashSecret(token), userID, newSecret(), time.Now().Add(sessionLifetime), storable(peer.Address), storable(peer.Agent))
	if err != nil {
		return "", domain.Session{}, err
	}
	session, err := s.Session(ctx, token)
	return token, session, err
}

// Session returns the sign-in that a token stands for, or an Unauthorized error.
func (s *Store) Session(ctx context.Context, token string) (session domain.Session, err error) {
	user := &session.User
	err = s.scanPrepared(ctx, `SELECT u.id, u.email, u.name, u.admin, s.id, s.csrf, s.expires_at
		FROM sessions s JOIN users u ON u.id = s.user_id
		WHERE s.token_hash = $1 AND u.deactivated IS NULL AND s.expires_at > now()`, []any{hashSecret(token)},
		&user.ID, &user.Email, &user.Name, &user.Admin, &session.ID, &session.CSRF, &session.Expires)
	if errors.Is(err, sql.ErrNoRows) {
		err = domain.Errorf(domain.Unauthorized, "You are signed out. Sign in again.")
	}
	return session, err
}

// EndSession signs out. A token that is not in use is no error.
func (s *Store) EndSession(ctx context.Context, token string) error {
	_, err := s.db.ExecContext(ctx, `DELETE FROM sessions WHERE token_hash = ?`, hashSecret(token))
	return err
}
