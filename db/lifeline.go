package db

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"sync"
	"time"

	"github.com/uptrace/bun"
)

const (
	probeInterval = 2 * time.Second
	// longestSilence is how long a database may leave "SELECT 1" unanswered and still count as there.
	longestSilence = 10 * time.Second
)

var errSilent = errors.New("the database has stopped answering")

type dialer func(ctx context.Context, network, address string) (net.Conn, error)

// lifeline holds a Store's connections, so that they can be cut. A server that is frozen or cut
// off closes none of them, and a request could not tell that from a long statement.
type lifeline struct {
	mu   sync.Mutex
	open map[*lineConn]struct{}
	cut  bool
}

func newLifeline() *lifeline { return &lifeline{open: map[*lineConn]struct{}{}} }

func (l *lifeline) hold(dial dialer) dialer {
	return func(ctx context.Context, network, address string) (net.Conn, error) {
		l.mu.Lock()
		cut := l.cut
		l.mu.Unlock()
		if cut {
			return nil, errSilent
		}
		conn, err := dial(ctx, network, address)
		if err != nil {
			return nil, err
		}
		held := &lineConn{conn, l}
		l.mu.Lock()
		defer l.mu.Unlock()
		if l.cut {
			return nil, errors.Join(errSilent, conn.Close())
		}
		l.open[held] = struct{}{}
		return held, nil
	}
}

// setCut ends all connections and refuses new ones, or allows them again. It tells whether that is a change.
func (l *lifeline) setCut(cut bool) (changed bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if changed, l.cut = l.cut != cut, cut; cut {
		for held := range l.open {
			_ = held.Conn.Close()
		}
		clear(l.open)
	}
	return changed
}

type lineConn struct {
	net.Conn
	line *lifeline
}

// Read closes the connection once the server has left it. pgdriver does not, if that is during sign-in.
func (c *lineConn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	if err != nil && !timedOut(err) {
		_ = c.Close()
	}
	return n, err
}

func (c *lineConn) Close() error {
	c.line.mu.Lock()
	_, open := c.line.open[c]
	delete(c.line.open, c)
	c.line.mu.Unlock()
	if !open {
		return nil
	}
	return c.Conn.Close()
}

func timedOut(err error) bool {
	e, ok := errors.AsType[net.Error](err)
	return ok && e.Timeout()
}

// Watch asks the database for a sign of life, on a connection of its own, until ctx ends. While
// there is none, every use of the Store fails at once, and so do those that were waiting.
func (s *Store) Watch(ctx context.Context) {
	var probe *bun.DB
	for ; ctx.Err() == nil; waitFor(ctx, probeInterval, nil) {
		var err error
		limited, cancel := context.WithTimeout(ctx, longestSilence)
		if probe == nil {
			probe, err = connect(limited, s.url)
		} else {
			err = probe.PingContext(limited)
		}
		cancel()
		// A refusal is a sign of life too: requests meet it at once by themselves.
		if silent := timedOut(err); ctx.Err() != nil || !s.line.setCut(silent) {
			continue
		} else if silent {
			slog.Error("the database has stopped answering; requests get 503 until it does", "error", err)
		} else {
			slog.Info("the database answers again")
		}
	}
	if probe != nil {
		_ = probe.Close()
	}
}
