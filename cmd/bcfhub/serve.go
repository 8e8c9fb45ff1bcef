package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"net/url"
	"os"
	"strings"
	"syscall"
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/bcfapi"
	"bcfhub/db"
	"bcfhub/metrics"
	"bcfhub/static"
	"bcfhub/transport"
)

func init() { addCommand("serve", "Serve the pages and the API.", &serveCommand{}) }

type serveCommand struct {
	Listen         string   `env:"BCFHUB_LISTEN" default:"127.0.0.1:8080" help:"Address and port to listen on."`
	BaseURL        string   `env:"BCFHUB_BASE_URL" placeholder:"URL" help:"The hub's public address, such as https://hub.example.org."`
	TrustedProxies []string `env:"BCFHUB_TRUSTED_PROXIES" placeholder:"CIDR" help:"Proxies whose X-Forwarded-* headers are believed."`

	TLS     tlsFlags      `embed:""`
	Mounts  mountSettings `embed:""`
	Jobs    jobFlags      `embed:""`
	Clients clientFlags   `embed:""`
}

// Validate is called by kong.
func (c *serveCommand) Validate() error {
	if c.BaseURL != "" {
		u, err := url.Parse(strings.TrimRight(c.BaseURL, "/"))
		if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || *u != (url.URL{Scheme: u.Scheme, Host: u.Host}) {
			return fmt.Errorf("--base-url must be like https://hub.example.org, with no path; it is %q", c.BaseURL)
		}
		// As a browser spells its Origin.
		c.BaseURL = strings.TrimSuffix(strings.ToLower(u.String()), map[string]string{"http": ":80", "https": ":443"}[u.Scheme])
	}
	for i, proxy := range c.TrustedProxies {
		c.TrustedProxies[i] = strings.TrimSpace(proxy)
		_, notAddress := netip.ParseAddr(c.TrustedProxies[i])
		if _, notRange := netip.ParsePrefix(c.TrustedProxies[i]); notAddress != nil && notRange != nil {
			return fmt.Errorf("--trusted-proxies takes addresses and ranges like 10.0.0.5 or 10.0.0.0/8, not %q", proxy)
		}
	}
	if err := c.TLS.check(c.BaseURL); err != nil {
		return err
	}
	return c.Jobs.parse()
}

func (c *serveCommand) Run(ctx context.Context, s *settings) error {
	makeHeapRoom()
	// First, so that a port in use is reported before a database is made.
	listener, err := net.Listen("tcp", c.Listen)
	if errors.Is(err, syscall.EADDRINUSE) {
		return fmt.Errorf("another program listens on %s; stop it, or choose another port with --listen or BCFHUB_LISTEN", c.Listen)
	} else if err != nil {
		return fmt.Errorf("%w; --listen takes an address like 127.0.0.1:8080", err)
	}
	listener = transport.Listener(listener, c.Clients.stall())
	defer func() { _ = listener.Close() }()
	if listener, err = c.TLS.secure(listener); err != nil {
		return err
	}
	return s.withStoreOrNew(ctx, func(store *db.Store) error {
		// It outlasts the signal, since stopping needs the database too.
		watching, stopWatching := context.WithCancel(context.WithoutCancel(ctx))
		defer stopWatching()
		go store.Watch(watching)
		mailLink, stopJobs, err := c.startJobs(ctx, store, c.publicURL(listener.Addr().(*net.TCPAddr)))
		if err != nil {
			return err
		}
		defer stopJobs()
		c.Mounts.mailLink = mailLink
		c.Mounts.metrics = metrics.New(store, version())
		app := transport.NewApp(transport.Config{
			BaseURL: c.BaseURL, TrustedProxies: c.TrustedProxies, Rates: c.Clients.rates(), Stall: c.Clients.stall(),
			Observers: []transport.Observer{c.Mounts.metrics.Observe, bcfapi.CountUse(store)},
		})
		mountHealth(app, store)
		defer c.Mounts.mount(app, store)()
		if err := c.greet(ctx, s, store, listener.Addr().(*net.TCPAddr)); err != nil {
			return err
		}
		return serveUntil(ctx, app, listener, time.Duration(c.Clients.ShutdownGrace))
	})
}

func serveUntil(ctx context.Context, app *fiber.App, listener net.Listener, grace time.Duration) error {
	stopped := make(chan error, 1)
	go func() { stopped <- app.Listener(listener) }()
	select {
	case err := <-stopped:
		return err
	case <-ctx.Done():
	}
	slog.Info("stopping")
	if err := app.ShutdownWithTimeout(grace); errors.Is(err, context.DeadlineExceeded) {
		slog.Warn("requests that were still running have been cut off")
	} else if err != nil {
		return err
	}
	return nil
}

// publicURL starts the links that the hub makes outside any request.
func (c *serveCommand) publicURL(address *net.TCPAddr) string {
	switch {
	case c.BaseURL != "":
		return c.BaseURL
	case address.IP.IsUnspecified():
		return fmt.Sprintf("%s://localhost:%d", c.TLS.scheme(), address.Port)
	}
	return c.TLS.scheme() + "://" + address.String()
}

// greet prints the address to open and, while there is no admin, the link that creates one.
func (c *serveCommand) greet(ctx context.Context, s *settings, store *db.Store, address *net.TCPAddr) error {
	token, err := store.SetupToken(ctx)
	if err != nil {
		return err
	}
	base := c.publicURL(address)
	dir, _ := s.dataDir()
	slog.Info("listening", "address", address.String(), "data", dir, "private_database", s.DatabaseURL == "", "version", version())
	if !static.HasBundle() {
		slog.Warn("this build has no viewer and no live updates; make build adds them")
	}
	if c.inTheClear() {
		slog.Warn("passwords cross the network unencrypted; set --tls-cert and --tls-key, or put an HTTPS proxy in front and set --base-url")
	}
	greeting := fmt.Sprintf("bcfhub is ready at %s\n", base)
	if token != "" {
		greeting += fmt.Sprintf("Create the first admin with this one-time link:\n\n    %s/setup?token=%s\n\n", base, token)
	}
	_, err = fmt.Fprint(os.Stdout, greeting)
	return err
}
