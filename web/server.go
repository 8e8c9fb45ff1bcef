// Package web serves everything that faces people. A handler decodes the request, calls the
// Store, and renders a view.
package web

import (
	"log/slog"

	"github.com/gofiber/fiber/v2"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport/bcfxml"
	"bcfhub/importexport/ifc"
	"bcfhub/static"
)

// Config is what the pages need.
type Config struct {
	Store *db.Store
	Log   *slog.Logger
	Tools domain.ToolPolicy
	// Limits and ModelLimits bound the BCF and IFC files that are dropped in.
	Limits      bcfxml.Limits
	ModelLimits ifc.Limits
	SignOn      SignOn
	// MailLink is nil on a hub that sends no mail. Links are then shown to be copied.
	MailLink LinkMailer
}

// Server serves the pages.
type Server struct {
	config Config
	store  *db.Store
	log    *slog.Logger
	// closers are what Close runs. A feature adds to them when it registers its routes.
	closers []func()
	sockets func() int
}

// New returns a Server that is ready to be mounted.
func New(config Config) *Server {
	if config.Log == nil {
		config.Log = slog.Default()
	}
	return &Server{config: config, store: config.Store, log: config.Log}
}

// Mount adds the pages to app. It answers every path that is left, so it goes last.
func (s *Server) Mount(app *fiber.App) {
	app.Get("/static/*", static.Handler)
	r := newRoutes(s, app)
	for _, add := range registered {
		add(s, r)
	}
	app.Use(r.public.wrap(0, func(*fiber.Ctx) error {
		return domain.Errorf(domain.NotFound, "There is no page at this address. Check the link.")
	}))
}

// Sockets counts the open websockets, once the pages are mounted.
func (s *Server) Sockets() int { return s.sockets() }

// Close ends the sockets, which shutting the app down does not.
func (s *Server) Close() {
	for _, closer := range s.closers {
		closer()
	}
}
