package web

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/gofiber/fiber/v2"
	"golang.org/x/oauth2"

	"bcfhub/domain"
	"bcfhub/transport"
	"bcfhub/views"
)

// SignOn sets up single sign-on by OpenID Connect. Without an Issuer it is off.
type SignOn struct {
	Issuer, ClientID, ClientSecret string
	// Name is what the sign-in page calls the provider.
	Name string
	// SignUp gives an account to everyone whom the provider knows, invited or not.
	SignUp bool
	// TrustEmail is for a provider that verifies every address but does not send email_verified.
	TrustEmail bool
}

func (o SignOn) label() string {
	if o.Issuer == "" {
		return ""
	}
	return cmp.Or(o.Name, "single sign-on")
}

const (
	// attemptCookie ties the provider's answer to the browser that asked, on whichever node it lands.
	attemptCookie = "bcfhub_sign_on"
	callbackPath  = "/login/sso/callback"
)

func init() {
	register(func(s *Server, r routes) {
		party := &relyingParty{Server: s, client: &http.Client{Timeout: 15 * time.Second}}
		r.public.Get("/login/sso", party.start)
		r.public.Get(callbackPath, party.finish)
	})
}

type relyingParty struct {
	*Server
	client *http.Client
	// provider is discovered on first use, so that one that is down does not keep the hub from starting.
	provider atomic.Pointer[oidc.Provider]
}

func (p *relyingParty) discover(c *fiber.Ctx) (*oauth2.Config, error) {
	o := p.config.SignOn
	if o.Issuer == "" {
		return nil, domain.Errorf(domain.NotFound, "This hub has no single sign-on. Sign in with your password.")
	}
	if p.provider.Load() == nil {
		provider, err := oidc.NewProvider(oidc.ClientContext(context.Background(), p.client), o.Issuer)
		if err != nil {
			transport.Log(c).Error("OpenID Connect discovery failed", "issuer", o.Issuer, "error", err)
			return nil, domain.Errorf(domain.Unavailable, "The sign-on provider cannot be reached. Try again; if it goes on, an admin will find the cause in the log.")
		}
		p.provider.Store(provider)
	}
	return &oauth2.Config{
		ClientID: o.ClientID, ClientSecret: o.ClientSecret, Endpoint: p.provider.Load().Endpoint(),
		RedirectURL: transport.BaseURL(c) + callbackPath, Scopes: []string{oidc.ScopeOpenID, "email", "profile"},
	}, nil
}

func (p *relyingParty) start(c *fiber.Ctx) error {
	config, err := p.discover(c)
	if err != nil {
		return err
	}
	state, nonce, verifier := rand.Text(), rand.Text(), oauth2.GenerateVerifier()
	attempt := url.Values{"state": {state}, "nonce": {nonce}, "verifier": {verifier}, "next": {localPath(c.Query("next"))}}
	setCookie(c, attemptCookie, attempt.Encode(), time.Now().Add(15*time.Minute))
	return c.Redirect(config.AuthCodeURL(state, oidc.Nonce(nonce), oauth2.S256ChallengeOption(verifier)), fiber.StatusSeeOther)
}

func (p *relyingParty) finish(c *fiber.Ctx) error {
	config, err := p.discover(c)
	if err != nil {
		return err
	}
	attempt, _ := url.ParseQuery(c.Cookies(attemptCookie))
	clearCookie(c, attemptCookie)
	next := localPath(attempt.Get("next"))
	refuse := func(problem string) error {
		return p.showLogin(c.Status(fiber.StatusForbidden), views.Login{Next: next, Problem: problem})
	}
	if attempt.Get("state") == "" || attempt.Get("state") != c.Query("state") {
		return refuse("This sign-in was started in another browser, or too long ago. Start it again.")
	}
	identity, err := p.identify(c, config, attempt)
	if err != nil {
		transport.Log(c).Warn("single sign-on refused", "error", err)
		return refuse("The sign-on provider did not confirm who you are. Try again; if it goes on, an admin will find the cause in the log.")
	}
	var invitation string
	if to, err := url.Parse(next); err == nil && to.Path == invitePath {
		invitation = to.Query().Get("token")
	}
	in, err := p.store.SignInAs(c.UserContext(), identity, p.config.SignOn.SignUp, invitation)
	if domain.CodeOf(err) == domain.Forbidden {
		return refuse(err.Error())
	} else if err != nil {
		return err
	}
	return p.enter(c, in, next)
}

// identify trades the code for an ID token, and checks its signature, issuer, audience, expiry and nonce.
func (p *relyingParty) identify(c *fiber.Ctx, config *oauth2.Config, attempt url.Values) (domain.Identity, error) {
	if c.Query("code") == "" {
		return domain.Identity{}, errors.New("the provider answered " + c.Query("error"))
	}
	ctx, provider := oidc.ClientContext(c.UserContext(), p.client), p.provider.Load()
	tokens, err := config.Exchange(ctx, c.Query("code"), oauth2.VerifierOption(attempt.Get("verifier")))
	if err != nil {
		return domain.Identity{}, err
	}
	raw, _ := tokens.Extra("id_token").(string)
	token, err := provider.Verifier(&oidc.Config{ClientID: config.ClientID}).Verify(ctx, raw)
	if err != nil {
		return domain.Identity{}, err
	}
	if token.Nonce != attempt.Get("nonce") {
		return domain.Identity{}, errors.New("the ID token has another nonce")
	}
	var claims struct {
		Email, Name string
		Verified    any `json:"email_verified"` // some providers send it as text
	}
	if err := token.Claims(&claims); err != nil {
		return domain.Identity{}, err
	}
	// OpenID Connect Core 5.4 lets a provider keep these claims for its UserInfo endpoint.
	if claims.Email == "" && provider.UserInfoEndpoint() != "" {
		info, err := provider.UserInfo(ctx, oauth2.StaticTokenSource(tokens))
		if err == nil && info.Subject == token.Subject {
			err = info.Claims(&claims)
		}
		if err != nil {
			return domain.Identity{}, err
		}
	}
	return domain.Identity{
		Issuer: token.Issuer, Subject: token.Subject, Email: claims.Email, Name: claims.Name,
		EmailVerified: claims.Verified == true || claims.Verified == "true" || claims.Verified == nil && p.config.SignOn.TrustEmail,
	}, nil
}
