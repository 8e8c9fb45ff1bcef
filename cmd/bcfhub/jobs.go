package main

import (
	"context"
	"fmt"
	"log/slog"
	"net/netip"
	"strings"
	"time"

	"bcfhub/bcfapi/webhook"
	"bcfhub/db"
	"bcfhub/web"
	"bcfhub/web/mail"
)

// jobFlags are the flags of serve for mail and webhooks.
type jobFlags struct {
	SMTPURL      string        `name:"smtp-url" env:"BCFHUB_SMTP_URL" placeholder:"URL" help:"Mail server, such as smtp://user:password@mail.example.org:587. Without it, no mail is sent."`
	MailFrom     string        `env:"BCFHUB_MAIL_FROM" placeholder:"ADDRESS" help:"Sender of the hub's mail."`
	MailDelay    time.Duration `env:"BCFHUB_MAIL_DELAY" default:"30s" help:"How long a notification waits for others to share its mail."`
	WebhookAllow []string      `env:"BCFHUB_WEBHOOK_ALLOW" placeholder:"CIDR" help:"Private or local addresses that webhooks may reach."`

	server  *mail.Server
	allowed []netip.Prefix
}

func (f *jobFlags) parse() (err error) {
	f.allowed = nil
	for _, text := range f.WebhookAllow {
		prefix, err := netip.ParsePrefix(strings.TrimSpace(text))
		if address, notAddress := netip.ParseAddr(strings.TrimSpace(text)); notAddress == nil {
			prefix = netip.PrefixFrom(address, address.BitLen())
		} else if err != nil {
			return fmt.Errorf("--webhook-allow takes addresses and ranges like 10.0.0.5 or 10.0.0.0/8, not %q", text)
		}
		f.allowed = append(f.allowed, prefix)
	}
	if f.SMTPURL != "" {
		f.server, err = mail.ParseServer(f.SMTPURL, f.MailFrom)
	}
	return err
}

// startJobs runs the background work. mailLink is nil on a hub that sends no mail.
func (c *serveCommand) startJobs(ctx context.Context, store *db.Store, baseURL string) (mailLink web.LinkMailer, stop func(), err error) {
	config := db.JobConfig{MailDelay: c.Jobs.MailDelay, Post: webhook.NewPoster(baseURL, c.Jobs.allowed).Post}
	if c.Jobs.server != nil {
		config.Mailer = mail.Sender{Server: c.Jobs.server, BaseURL: baseURL}
		if c.BaseURL == "" {
			slog.Warn("set --base-url, or the links in mail work only where this address does", "address", baseURL)
		}
	}
	jobs := store.Jobs(config)
	if config.Mailer != nil {
		mailLink = jobs.MailLink
	}
	stop, err = jobs.Start(ctx)
	return mailLink, stop, err
}
