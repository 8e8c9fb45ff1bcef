package main

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/bcfapi"
	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/metrics"
	"bcfhub/web"
)

// mountSettings are the flags of serve that the API and the pages take.
type mountSettings struct {
	Basic              bool `name:"http-basic" env:"BCFHUB_HTTP_BASIC" help:"Let older tools send an address and password with each request."`
	Implicit           bool `name:"oauth-implicit" env:"BCFHUB_OAUTH_IMPLICIT" help:"Allow the OAuth2 implicit grant, for older tools."`
	Password           bool `name:"oauth-password" env:"BCFHUB_OAUTH_PASSWORD" help:"Allow the OAuth2 password grant, for older tools."`
	ClosedRegistration bool `name:"oauth-closed-registration" env:"BCFHUB_OAUTH_CLOSED_REGISTRATION" help:"Let only admins add OAuth2 clients."`

	MetricsToken string `env:"BCFHUB_METRICS_TOKEN" placeholder:"SECRET" help:"Bearer token for /metrics. Without it, only a site admin's key opens them."`

	Limits      limitFlags      `embed:""`
	ModelLimits modelLimitFlags `embed:""`
	SignOn      signOnFlags     `embed:""`

	// mailLink is set by serve on a hub that sends mail.
	mailLink web.LinkMailer
	metrics  *metrics.Metrics
}

// mount adds the API and the pages to app. What it returns must be called before the Store closes.
func (m mountSettings) mount(app *fiber.App, store *db.Store) (stop func()) {
	tools := domain.ToolPolicy{Basic: m.Basic, Implicit: m.Implicit, Password: m.Password, ClosedRegistration: m.ClosedRegistration}
	limits, modelLimits := m.Limits.limits(), m.ModelLimits.limits()
	bcfapi.New(bcfapi.Config{Store: store, Tools: tools, Limits: limits, ModelLimits: modelLimits, Version: version()}).Mount(app)
	pages := web.New(web.Config{Store: store, Tools: tools, Limits: limits, ModelLimits: modelLimits, SignOn: m.SignOn.signOn(), MailLink: m.mailLink})
	if m.metrics != nil {
		m.metrics.CountSockets(pages.Sockets)
		m.metrics.Mount(app, m.MetricsToken)
	}
	pages.Mount(app)
	return pages.Close
}
