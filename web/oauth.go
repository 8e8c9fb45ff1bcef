package web

import (
	"cmp"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		// Public, so that a tool which is set up wrongly says so before anyone types a password.
		r.public.Get("/oauth2/authorize", s.askConsent)
		r.user.Post("/oauth2/authorize", s.giveConsent)
	})
}

// authorization is a tool's request to act for the user (RFC 6749, sections 4.1.1 and 4.2.1).
type authorization struct {
	client   domain.Client
	consent  domain.Consent
	state    string
	implicit bool
	// fault, if set, is the error code to send back to the tool, and reason its description.
	fault, reason string
}

// readAuthorization fails if the client or its redirect URL is wrong, for then there is nowhere
// safe to send the user (RFC 6749, section 4.1.2.1).
func (s *Server) readAuthorization(c *fiber.Ctx) (a authorization, err error) {
	q := query(c)
	if a.client, err = s.store.Client(c.UserContext(), q.Get("client_id")); err != nil {
		return a, err
	}
	a.state, a.implicit = q.Get("state"), q.Get("response_type") == "token"
	a.consent = domain.Consent{ClientID: a.client.ID, ReadOnly: domain.ReadOnlyScope(q.Get("scope"))}
	if a.consent.RedirectURI, err = a.client.Redirect(cmp.Or(q.Get("redirect_uri"), q.Get("redirect_url"))); err != nil {
		return a, err
	}
	switch {
	case a.implicit && s.config.Tools.Implicit:
	case q.Get("response_type") != "code":
		a.fault, a.reason = "unsupported_response_type", "Use response_type=code. The implicit grant needs a hub started with --oauth-implicit."
	default:
		a.consent.Challenge = strings.TrimRight(q.Get("code_challenge"), "=")
		if err := a.client.CheckChallenge(a.consent.Challenge, q.Get("code_challenge_method")); err != nil {
			a.fault, a.reason = "invalid_request", transport.Message(err)
		}
	}
	return a, nil
}

// answer is the address that takes values back to the tool.
func (a authorization) answer(values url.Values) string {
	if a.state != "" {
		values.Set("state", a.state)
	}
	separator := "?"
	if a.implicit {
		separator = "#"
	} else if strings.Contains(a.consent.RedirectURI, "?") {
		separator = "&"
	}
	// Tools that parse a fragment by hand do not take + for a space.
	return a.consent.RedirectURI + separator + strings.ReplaceAll(values.Encode(), "+", "%20")
}

func (a authorization) refusal(code, reason string) string {
	return a.answer(url.Values{"error": {code}, "error_description": {reason}})
}

// reportFault tells the tool. Anyone can register a web address, so for those the user has to
// click: the hub would otherwise redirect to anywhere (RFC 9700, section 4.11.2).
func (a authorization) reportFault(c *fiber.Ctx) error {
	back := a.refusal(a.fault, a.reason)
	if site := domain.RedirectSite(a.consent.RedirectURI); a.client.SelfRegistered && site != "" {
		return render(c.Status(fiber.StatusBadRequest), views.ConsentFaultPage(a.client, site, a.reason, back))
	}
	return c.Redirect(back, fiber.StatusSeeOther)
}

var formAction = regexp.MustCompile(`form-action [^;]*;? ?`)

func (s *Server) askConsent(c *fiber.Ctx) error {
	a, err := s.readAuthorization(c)
	switch {
	case err != nil:
		return err
	case a.fault != "":
		return a.reportFault(c)
	case state(c).session == nil:
		return errSignIn
	}
	// Browsers hold every redirect that follows a form to form-action: ours to the tool, and then the
	// tool's own, which can lead anywhere. No list of sources can allow for that.
	c.Set(fiber.HeaderContentSecurityPolicy, formAction.ReplaceAllString(c.GetRespHeader(fiber.HeaderContentSecurityPolicy), ""))
	return render(c, views.ConsentPage(a.client, a.consent, "/oauth2/authorize?"+query(c).Encode()))
}

func (s *Server) giveConsent(c *fiber.Ctx) error {
	a, err := s.readAuthorization(c)
	switch {
	case err != nil:
		return err
	case a.fault != "":
		return a.reportFault(c)
	case form(c).Get("decision") != "allow":
		return c.Redirect(a.refusal("access_denied", "The user did not allow it."), fiber.StatusSeeOther)
	}
	a.consent.ReadOnly = a.consent.ReadOnly || form(c).Has("read_only")
	values, err := s.grant(c, a)
	if err != nil {
		return err
	}
	c.Set(fiber.HeaderCacheControl, "no-store")
	return c.Redirect(a.answer(values), fiber.StatusSeeOther)
}

func (s *Server) grant(c *fiber.Ctx, a authorization) (url.Values, error) {
	if !a.implicit {
		code, err := s.store.GrantCode(c.UserContext(), actor(c), a.consent)
		return url.Values{"code": {code}}, err
	}
	tokens, err := s.store.GrantTokens(c.UserContext(), actor(c), a.consent, false)
	return url.Values{
		"access_token": {tokens.Access}, "token_type": {"bearer"}, "scope": {tokens.Scope()},
		"expires_in": {strconv.Itoa(int(tokens.Lifetime.Seconds()))},
	}, err
}
