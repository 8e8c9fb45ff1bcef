package main

import (
	"errors"
	"fmt"
	"net/netip"
	"net/url"

	"bcfhub/web"
)

// signOnFlags are web.SignOn as flags of serve.
type signOnFlags struct {
	Issuer       string `name:"oidc-issuer" env:"BCFHUB_OIDC_ISSUER" placeholder:"URL" help:"OpenID Connect provider for single sign-on."`
	ClientID     string `name:"oidc-client-id" env:"BCFHUB_OIDC_CLIENT_ID" placeholder:"ID" help:"The hub's client id at the provider."`
	ClientSecret string `name:"oidc-client-secret" env:"BCFHUB_OIDC_CLIENT_SECRET" placeholder:"SECRET" help:"Its secret. Prefer the variable, which the process list does not show."`
	Name         string `name:"oidc-name" env:"BCFHUB_OIDC_NAME" placeholder:"NAME" help:"What the sign-in page calls the provider."`
	SignUp       bool   `name:"oidc-sign-up" env:"BCFHUB_OIDC_SIGN_UP" help:"Give an account to everyone at the provider, invited or not."`
	TrustEmail   bool   `name:"oidc-trust-email" env:"BCFHUB_OIDC_TRUST_EMAIL" help:"Take an address as verified if the provider does not say."`
}

// Validate is called by kong.
func (f signOnFlags) Validate() error {
	if f.Issuer == "" {
		return nil
	}
	issuer, err := url.Parse(f.Issuer)
	if err != nil || issuer.Scheme != "https" && (issuer.Scheme != "http" || !isLoopbackHost(issuer.Hostname())) {
		return fmt.Errorf("--oidc-issuer must be like https://login.example.org; it is %q", f.Issuer)
	}
	if f.ClientID == "" {
		return errors.New("--oidc-issuer needs --oidc-client-id, which the provider gives when you register the hub")
	}
	return nil
}

func isLoopbackHost(host string) bool {
	address, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && address.IsLoopback()
}

func (f signOnFlags) signOn() web.SignOn { return web.SignOn(f) }
