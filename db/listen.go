package db

import (
	"context"
	"crypto/rand"
	"errors"
	"net"
	"time"

	"github.com/uptrace/bun/driver/pgdriver"
)

// listenQuiet is how long the listener hears nothing before it tests its connection.
const listenQuiet = 15 * time.Second

// Listen calls wake with a project's id whenever that project's log has grown, on any node, until
// ctx ends or the connection fails. Once it is sure to hear everything, it calls wake with "":
// whatever happened before then has to be read from the log. It also passes on each InboxKey,
// StageKey and PresenceKey. wake must not block.
func (s *Store) Listen(ctx context.Context, wake func(projectID string)) error {
	listener := pgdriver.NewListener(s.db)
	defer func() { _ = listener.Close() }()
	defer context.AfterFunc(ctx, func() { _ = listener.Close() })()

	// pgdriver does not wait for LISTEN to take effect. An echo on a channel of our own shows that it has.
	echo := "bcfhub_echo_" + rand.Text()
	if err := listener.Listen(ctx, "bcfhub_events", echo); err != nil {
		return err
	}
	listening, wait, unanswered := false, 10*time.Millisecond, 0
	for {
		channel, payload, err := listener.ReceiveTimeout(ctx, wait)
		if timeout, ok := errors.AsType[net.Error](err); ok && timeout.Timeout() {
			if unanswered > 0 && wait == listenQuiet {
				return errors.New("the database sends no notifications; a pooler in between must be in session mode")
			}
			unanswered, wait = unanswered+1, min(2*wait, listenQuiet)
			err = pgdriver.Notify(ctx, s.db, echo, "")
		}
		switch {
		case err != nil:
			return err
		case channel == echo:
			unanswered, wait = 0, listenQuiet
			if !listening {
				listening = true
				wake("")
			}
		case channel != "":
			wake(payload)
		}
	}
}
