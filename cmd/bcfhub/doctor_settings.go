package main

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/alecthomas/kong"
	"github.com/coreos/go-oidc/v3/oidc"

	"bcfhub/static"
	"bcfhub/transport"
)

// variables finds misspelt settings, which would otherwise be passed over in silence.
func (r *checkup) variables(grammar *kong.Application) {
	known := []string{"BCFHUB_POSTGRES_BIN", "BCFHUB_SHARED", "BCFHUB_CHROMIUM"}
	_ = kong.Visit(grammar, func(node kong.Visitable, next kong.Next) error {
		if flag, ok := node.(*kong.Flag); ok {
			known = append(known, flag.Envs...)
		}
		return next(nil)
	})
	for _, variable := range os.Environ() {
		name, _, _ := strings.Cut(variable, "=")
		if strings.HasPrefix(name, "BCFHUB_") && !strings.HasPrefix(name, "BCFHUB_TEST_") && !slices.Contains(known, name) {
			r.warn(name+" is no setting of bcfhub, and has no effect.", "Check its spelling against bcfhub serve --help.")
		}
	}
	if !static.HasBundle() {
		r.warn("This build has no viewer and no live updates.", "Build it with make build, or install a package.")
	}
}

func (r *checkup) address(c *serveCommand) {
	host, port, err := net.SplitHostPort(c.Listen)
	if err == nil {
		_, err = net.LookupPort("tcp", port)
	}
	switch {
	case err != nil:
		r.problem(fmt.Sprintf("The hub cannot listen on %q.", c.Listen), "Set BCFHUB_LISTEN to an address like 127.0.0.1:8080.")
	case c.inTheClear():
		r.warn("The hub is open to the network by plain HTTP, so passwords cross it unencrypted.",
			"Set BCFHUB_TLS_CERT and BCFHUB_TLS_KEY, or put an HTTPS proxy in front and set BCFHUB_BASE_URL.")
	case isLoopbackHost(host):
		r.ok("The hub is set to listen on %s, which only this machine can reach.", c.Listen)
	default:
		r.ok("The hub is set to listen on %s.", c.Listen)
	}
	if strings.HasPrefix(c.BaseURL, "https:") && c.TLS.Cert == "" && len(c.TrustedProxies) == 0 {
		r.warn("A proxy seems to be in front, but none is trusted, so all users share its address and its rate limits.",
			"Set BCFHUB_TRUSTED_PROXIES to the proxy's address.")
	}
	for _, proxy := range c.TrustedProxies {
		if prefix, err := netip.ParsePrefix(proxy); err == nil && prefix.Bits() == 0 {
			r.warn("Every address is trusted as a proxy, so any client can claim any address.", "Name only your proxy in BCFHUB_TRUSTED_PROXIES.")
		}
	}
	if c.TLS.Cert != "" {
		r.certificate(c)
	}
}

func (r *checkup) certificate(c *serveCommand) {
	certificate, err := transport.LoadCertificate(c.TLS.Cert, c.TLS.Key)
	if r.failed(err) {
		return
	}
	leaf := certificate.Current().Leaf
	base, _ := url.Parse(c.BaseURL)
	const renew = "Renew it. The hub takes up the new files without a restart."
	// Relative to its life, as some certificates last only days.
	soon := min(14*24*time.Hour, leaf.NotAfter.Sub(leaf.NotBefore)/4)
	switch day := leaf.NotAfter.Format(time.DateOnly); {
	case time.Now().After(leaf.NotAfter):
		r.problem("The certificate expired on "+day+".", renew)
	case c.BaseURL != "" && leaf.VerifyHostname(base.Hostname()) != nil:
		r.problem("The certificate is not for "+base.Hostname()+".", "Get one for that name, or correct BCFHUB_BASE_URL.")
	case time.Until(leaf.NotAfter) < soon:
		r.warn("The certificate expires on "+day+".", renew)
	default:
		r.ok("The certificate is good until %s.", day)
	}
}

// services tries the mail server and the sign-on provider that the settings name.
func (r *checkup) services(ctx context.Context, c *serveCommand) {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	if issuer := c.Mounts.SignOn.Issuer; issuer != "" {
		if _, err := oidc.NewProvider(ctx, issuer); err != nil {
			r.problem(fmt.Sprintf("The sign-on provider does not describe itself: %.300v", err), "Check BCFHUB_OIDC_ISSUER, to its last slash.")
		} else {
			r.ok("The sign-on provider answers.")
		}
	}
	if c.Jobs.server == nil {
		r.ok("No mail is sent: invitations and password links are shown to be copied.")
		return
	}
	if err := c.Jobs.server.Check(ctx); err != nil {
		r.problem(fmt.Sprintf("The mail server cannot be used: %v", err), "Check the scheme, host, port and password in BCFHUB_SMTP_URL.")
	} else {
		r.ok("The mail server lets the hub in.")
	}
	if c.BaseURL == "" {
		r.warn("Links in mail will name the address that the hub listens on.", "Set BCFHUB_BASE_URL to the address that people use.")
	}
}
