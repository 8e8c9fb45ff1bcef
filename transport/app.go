// Package transport holds what the pages and the API share about HTTP: the server's settings,
// errors as statuses, capped request bodies and downloads.
package transport

import (
	"cmp"
	"log/slog"
	"net/url"
	"strings"
	"time"

	"github.com/gofiber/fiber/v2"
)

// Config sets up NewApp. The zero value will do.
type Config struct {
	// Log gets a line for each request. It defaults to slog.Default().
	Log *slog.Logger
	// BaseURL is the hub's public address, without a final slash. If empty, each request tells it.
	BaseURL string
	// TrustedProxies are the addresses and CIDR ranges whose X-Forwarded-* headers are believed.
	TrustedProxies []string
	Rates          Rates
	// Stall defaults to DefaultStall. It bounds reading; Listener bounds writing.
	Stall     time.Duration
	Observers []Observer
}

type localKey int

const (
	baseURLKey localKey = iota
	logKey
	metersKey
)

// NewApp returns an app that logs requests, limits their rate and survives panics. An error that a handler returns
// is answered as {"message": …}.
//
// Request bodies are streamed, which turns Fiber's own limit off: a handler must go through Body
// or ReadBody before anything that reads one.
func NewApp(config Config) *fiber.App {
	if config.Log == nil {
		config.Log = slog.Default()
	}
	app := fiber.New(fiber.Config{
		DisableStartupMessage:        true,
		Immutable:                    true,
		CaseSensitive:                true,
		StreamRequestBody:            true,
		DisablePreParseMultipartForm: true,
		ReadBufferSize:               32 << 10, // for long $filter URLs
		ReadTimeout:                  cmp.Or(config.Stall, DefaultStall),
		IdleTimeout:                  2 * time.Minute,
		EnableTrustedProxyCheck:      true,
		TrustedProxies:               config.TrustedProxies,
		ErrorHandler:                 sendError,
	})
	app.Server().CloseOnShutdown = true // so that no client sends its next request in vain
	app.Use(func(c *fiber.Ctx) error {
		defer noteRefusal(c)
		defer adviseRetry(c)
		c.Locals(baseURLKey, config.BaseURL)
		secureHeaders(c)
		return logRequest(c, config)
	}, newMeters(config.Rates).admit, takingTurns())
	return app
}

// BaseURL returns the hub's address as the client knows it, such as https://hub.example.org.
func BaseURL(c *fiber.Ctx) string {
	if base, _ := c.Locals(baseURLKey).(string); base != "" {
		return base
	}
	return c.BaseURL()
}

// Param returns a path parameter, unescaped. What PostgreSQL cannot take as text becomes U+FFFD.
func Param(c *fiber.Ctx, name string) string {
	value := c.Params(name)
	if unescaped, err := url.PathUnescape(value); err == nil {
		value = unescaped
	}
	return strings.ToValidUTF8(strings.ReplaceAll(value, "\x00", "\uFFFD"), "\uFFFD")
}
