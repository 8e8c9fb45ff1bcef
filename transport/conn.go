package transport

import (
	"cmp"
	"crypto/tls"
	"errors"
	"io"
	"net"
	"os"
	"sync/atomic"
	"time"

	"github.com/gofiber/fiber/v2"
)

// DefaultStall is how long a client may take over its headers, or pause in sending or reading a body.
const DefaultStall = time.Minute

// How long the rest of a refused upload is waited for: in all, and at a pause.
const (
	lingerLongest = 30 * time.Second
	lingerPause   = 2 * time.Second
)

// Listener wraps a TCP listener, beneath any TLS. Its connections give up on a client that has
// read nothing for stall, and let one whose upload is refused hear why.
func Listener(inner net.Listener, stall time.Duration) net.Listener {
	return listener{inner, cmp.Or(stall, DefaultStall)}
}

type listener struct {
	net.Listener
	stall time.Duration
}

func (l listener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	return &clientConn{Conn: conn, stall: l.stall}, nil
}

type clientConn struct {
	net.Conn
	stall time.Duration
	// ownDeadline is true while a user of the connection, such as a websocket, times its writes itself.
	ownDeadline atomic.Bool
	lingers     atomic.Bool
	closed      atomic.Bool
}

func (c *clientConn) SetDeadline(t time.Time) error {
	c.ownDeadline.Store(!t.IsZero())
	return c.Conn.SetDeadline(t)
}

func (c *clientConn) SetWriteDeadline(t time.Time) error {
	c.ownDeadline.Store(!t.IsZero())
	return c.Conn.SetWriteDeadline(t)
}

// Write takes any time, as long as it moves. It tries several times within stall, because the
// kernel wakes a writer only once much of the buffer is free, which a slow reader takes long over.
func (c *clientConn) Write(p []byte) (written int, err error) {
	if c.ownDeadline.Load() {
		return c.Conn.Write(p)
	}
	const tries = 4
	for failed := 0; failed < tries; {
		var n int
		_ = c.Conn.SetWriteDeadline(time.Now().Add(c.stall / tries))
		n, err = c.Conn.Write(p[written:])
		if written += n; !errors.Is(err, os.ErrDeadlineExceeded) || c.ownDeadline.Load() {
			break
		}
		if failed++; n > 0 {
			failed = 0
		}
	}
	return written, err
}

// ReadFrom spares a download the server's small buffer.
func (c *clientConn) ReadFrom(r io.Reader) (int64, error) {
	return io.Copy(struct{ io.Writer }{c}, r)
}

// Close first reads what a refused upload still sends. Closing on unread bytes resets the
// connection, and most clients then report that in place of the reply (RFC 9112, section 9.6).
func (c *clientConn) Close() error {
	if c.closed.Swap(true) {
		return nil
	}
	half, ok := c.Conn.(*net.TCPConn)
	if !ok || !c.lingers.Load() || half.CloseWrite() != nil {
		return c.Conn.Close()
	}
	go func() {
		defer func() { _ = half.Close() }()
		buffer := make([]byte, 32<<10)
		for end := time.Now().Add(lingerLongest); time.Now().Before(end); {
			_ = half.SetReadDeadline(time.Now().Add(lingerPause))
			if _, err := half.Read(buffer); err != nil {
				return
			}
		}
	}()
	return nil
}

// noteRefusal tells the connection whether the request that was just answered may still be arriving.
func noteRefusal(c *fiber.Ctx) {
	conn := c.Context().Conn()
	if secure, ok := conn.(*tls.Conn); ok {
		conn = secure.NetConn()
	}
	if client, ok := conn.(*clientConn); ok {
		client.lingers.Store(c.Response().StatusCode() >= fiber.StatusBadRequest && c.Request().Header.ContentLength() != 0)
	}
}
