package db

import (
	"context"
	"time"

	"bcfhub/domain"
)

// rateLimit allows so many tries in a window that starts with the first. The count is in the
// database, so it holds across nodes.
type rateLimit struct {
	// what completes "Too many …".
	what   string
	tries  int
	window time.Duration
}

// Limits by network address are wide, since a whole office may share one.
var (
	failuresByPeer      = rateLimit{"wrong passwords from your network", 100, 10 * time.Minute}
	resetsByPeer        = rateLimit{"requests for a new password from your network", 30, time.Hour}
	joinsByPeer         = rateLimit{"new accounts from your network", 100, time.Hour}
	registrationsByPeer = rateLimit{"tools registered from your network", 60, time.Hour}
	mailsByAddress      = rateLimit{"links asked for this address", 5, time.Hour}
	codesByUser         = rateLimit{"wrong codes", 10, time.Hour}
	invitationsByUser   = rateLimit{"invitations sent by mail", 200, 24 * time.Hour}
)

// key is hashed, because a subject may be a password typed into the wrong field.
func (l rateLimit) key(subject string) string { return hashSecret(l.what + "\n" + subject) }

func (l rateLimit) refusal(minutes int) error {
	return domain.Errorf(domain.RateLimited, "Too many %s. Try again in %d min.", l.what, max(1, minutes))
}

// spend counts a try, and is RateLimited if that was one too many. An empty subject is not limited.
func (s *Store) spend(ctx context.Context, l rateLimit, subject string) error {
	if subject == "" {
		return nil
	}
	if _, err := s.db.ExecContext(ctx, `
		DELETE FROM rate_limits WHERE key IN (SELECT key FROM rate_limits WHERE until < now() FOR UPDATE SKIP LOCKED)`); err != nil {
		return err
	}
	var tries, minutes int
	err := s.db.QueryRowContext(ctx, `
		INSERT INTO rate_limits AS l (key, tries, until) VALUES (?, 1, now() + ? * interval '1 second')
		ON CONFLICT (key) DO UPDATE SET tries = l.tries + 1
		RETURNING tries, ceil(extract(epoch FROM until - now()) / 60)::integer`, l.key(subject), int(l.window.Seconds())).Scan(&tries, &minutes)
	if err == nil && tries > l.tries {
		return l.refusal(minutes)
	}
	return err
}

// checkLimit is spend without counting, for a limit that only failures count against.
func (s *Store) checkLimit(ctx context.Context, l rateLimit, subject string) error {
	var minutes []int
	err := s.db.NewRaw(`
		SELECT ceil(extract(epoch FROM until - now()) / 60)::integer FROM rate_limits WHERE key = ? AND tries >= ? AND until > now()`,
		l.key(subject), l.tries).Scan(ctx, &minutes)
	if len(minutes) > 0 {
		return l.refusal(minutes[0])
	}
	return err
}

// network is the subject of a limit by peer.
func network(ctx context.Context) string { return domain.PeerOf(ctx).Network() }
