package db

import (
	"context"
	"slices"
	"time"

	"bcfhub/domain"
)

type mailSettingsRow struct {
	domain.User
	domain.MailSettings
	Token string
	// Reachable says that the address is known to be that of an account in use.
	Reachable bool
}

// mailSettings gives a user who has none the defaults, and a token.
func (s *Store) mailSettings(ctx context.Context, userID string) (row mailSettingsRow, err error) {
	if _, err := s.db.ExecContext(ctx, "INSERT INTO mail_settings (user_id, token) VALUES (?, ?) ON CONFLICT DO NOTHING", userID, newSecret()); err != nil {
		return row, err
	}
	err = s.db.NewRaw(`
		SELECT u.id, u.email, u.name, u.admin, u.unverified, m.pace, m.zone, m.token,
			u.has_account AND NOT u.unverified AND u.deactivated IS NULL AS reachable
		FROM users AS u JOIN mail_settings AS m ON m.user_id = u.id WHERE u.id = ?`, userID).Scan(ctx, &row)
	return row, err
}

// MailSettings returns the actor's own.
func (s *Store) MailSettings(ctx context.Context, actor domain.Actor) (settings domain.MailSettings, err error) {
	err = s.db.NewRaw(`
		SELECT coalesce(m.pace, 'instant') AS pace, coalesce(m.zone, 'UTC') AS zone, u.unverified
		FROM users AS u LEFT JOIN mail_settings AS m ON m.user_id = u.id WHERE u.id = ?`, actor.User.ID).Scan(ctx, &settings)
	return settings, err
}

// SetMailPace sets how the actor gets notifications by mail, and the zone of their digest.
func (s *Store) SetMailPace(ctx context.Context, actor domain.Actor, pace domain.Pace, zone *time.Location) error {
	if !slices.Contains([]domain.Pace{domain.PaceInstant, domain.PaceDaily, domain.PaceOff}, pace) {
		return domain.Errorf(domain.Invalid, "Choose mail at once, daily or never.")
	}
	_, err := s.db.ExecContext(ctx, `
		INSERT INTO mail_settings (user_id, pace, zone, next_digest, token) VALUES (?0, ?1, ?2, ?3, ?4)
		ON CONFLICT (user_id) DO UPDATE SET pace = ?1, zone = ?2, next_digest = ?3`,
		actor.User.ID, pace, zone.String(), domain.NextDigest(time.Now(), zone), newSecret())
	return err
}

// Subscriber returns the address whose mail carries the token, and changes nothing.
func (s *Store) Subscriber(ctx context.Context, token string) (string, error) {
	var addresses []string
	if err := s.db.NewRaw("SELECT u.email FROM mail_settings AS m JOIN users AS u ON u.id = m.user_id WHERE m.token = ?",
		storable(token)).Scan(ctx, &addresses); err != nil {
		return "", err
	}
	if len(addresses) == 0 {
		return "", domain.Errorf(domain.NotFound, "This link is incomplete. Copy all of it from the mail, or sign in and turn mail off under Notifications.")
	}
	return addresses[0], nil
}

// Unsubscribe turns off the notification mail that carries the token, and returns its address.
func (s *Store) Unsubscribe(ctx context.Context, token string) (string, error) {
	address, err := s.Subscriber(ctx, token)
	if err != nil {
		return "", err
	}
	_, err = s.db.ExecContext(ctx, "UPDATE mail_settings SET pace = 'off' WHERE token = ?", storable(token))
	return address, err
}
