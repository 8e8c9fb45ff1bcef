package transport

import (
	"crypto/rand"
	"fmt"
	"log/slog"
	"runtime/debug"
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
)

// Log returns a logger whose lines carry the request's id, which the reply has as X-Request-Id.
func Log(c *fiber.Ctx) *slog.Logger {
	if log, ok := c.Locals(logKey).(*slog.Logger); ok {
		return log
	}
	return slog.Default()
}

func logRequest(c *fiber.Ctx, config Config) error {
	start, id := time.Now(), rand.Text()[:12]
	log := config.Log.With("request", id)
	c.Locals(logKey, log)
	c.Set(fiber.HeaderXRequestID, id)
	c.SetUserContext(domain.WithPeer(c.UserContext(), domain.Peer{Address: clientIP(c), Agent: c.Get(fiber.HeaderUserAgent)}))

	// Never the query: it may hold a token.
	path := c.Path()
	attrs := []any{"method", c.Method(), "path", path}
	err := next(c)
	if err != nil {
		if err := sendError(c, err); err != nil {
			return err
		}
	}
	status, level, took := c.Response().StatusCode(), slog.LevelInfo, time.Since(start)
	for _, observe := range config.Observers {
		observe(c, took)
	}
	attrs = append(attrs, "status", status, "ms", took.Milliseconds(), "client", clientIP(c))
	switch {
	case status >= fiber.StatusInternalServerError:
		level = slog.LevelError
		if err != nil {
			attrs = append(attrs, "error", err)
		}
	case isQuiet(path):
		level = slog.LevelDebug
	}
	log.Log(c.UserContext(), level, "request", attrs...)
	return nil
}

func next(c *fiber.Ctx) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	return c.Next()
}

// clientIP takes the last forwarded address, which the proxy wrote; the client wrote the others.
func clientIP(c *fiber.Ctx) string {
	if forwarded := c.IPs(); len(forwarded) > 0 && c.IsProxyTrusted() {
		return forwarded[len(forwarded)-1]
	}
	return c.IP()
}
