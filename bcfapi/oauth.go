package bcfapi

import (
	"bytes"
	"net/url"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
)

const (
	authorizePath = "/oauth2/authorize" // a page, which package web serves
	tokenPath     = "/oauth2/token"
	registerPath  = "/oauth2/register"
	revokePath    = "/oauth2/revoke"

	maxOAuthBody = 64 << 10
)

func init() {
	register(route{
		method: "GET", path: "/.well-known/oauth-authorization-server", id: "getOAuthMetadata", tag: "OAuth2", public: true,
		summary: "Get the OAuth2 server's metadata", about: "As RFC 8414 defines it.", reply: oauthMetadata{}, handle: getOAuthMetadata,
	})
}

// oauthError gives a domain error its code from RFC 6749, section 5.2.
type oauthError struct {
	code  string
	cause error
}

func (e *oauthError) Error() string { return e.cause.Error() }
func (e *oauthError) Unwrap() error { return e.cause }

func refuse(code, format string, args ...any) error {
	return &oauthError{code, domain.Errorf(domain.Invalid, format, args...)}
}

// withCode gives err the OAuth2 code if it is the caller's fault.
func withCode(code string, err error) error {
	if c := domain.CodeOf(err); c == domain.Invalid || c == domain.Unauthorized || c == domain.RateLimited {
		return &oauthError{code, err}
	}
	return err
}

// oauthForm returns the parameters of a token or revocation request. RFC 6749 has them in a form,
// the Foundation API's example in the query, and some tools send JSON.
func (r *request) oauthForm() (url.Values, error) {
	r.c.Set(fiber.HeaderCacheControl, "no-store")
	r.c.Set(fiber.HeaderPragma, "no-cache")
	body, err := transport.ReadBody(r.c, maxOAuthBody)
	if err != nil {
		return nil, withCode("invalid_request", err)
	}
	form := url.Values{}
	if body = bytes.TrimSpace(body); bytes.HasPrefix(body, []byte("{")) {
		var fields map[string]any
		err = decodeJSON(body, &fields)
		for name, value := range fields {
			if text, ok := value.(string); ok {
				form.Set(name, text)
			}
		}
	} else {
		form, err = url.ParseQuery(string(body))
	}
	if err != nil {
		return nil, refuse("invalid_request", "The body cannot be read. Send it as application/x-www-form-urlencoded.")
	}
	for name, value := range r.c.Queries() {
		form.Add(name, value) // after the body's, which Get prefers
	}
	return form, nil
}

// oauthClient authenticates the client, by Basic or by the form.
func (r *request) oauthClient(form url.Values) (domain.Client, error) {
	id, secret, basic := r.basicCredentials()
	if !basic {
		id, secret = form.Get("client_id"), form.Get("client_secret")
	}
	client, err := r.store.AuthenticateClient(r.ctx, id, secret)
	if basic && domain.CodeOf(err) == domain.Unauthorized {
		// RFC 6749, section 2.3.1, escapes both inside Basic. Only some clients do.
		id, _ = url.QueryUnescape(id)
		secret, _ = url.QueryUnescape(secret)
		client, err = r.store.AuthenticateClient(r.ctx, id, secret)
	}
	return client, withCode("invalid_client", err)
}

// registerURL is empty while registration is closed.
func (r *request) registerURL() string {
	if r.api.config.Tools.ClosedRegistration {
		return ""
	}
	return transport.BaseURL(r.c) + registerPath
}

type oauthMetadata struct {
	Issuer        string   `json:"issuer"`
	Authorize     string   `json:"authorization_endpoint"`
	Token         string   `json:"token_endpoint"`
	Revoke        string   `json:"revocation_endpoint"`
	Register      string   `json:"registration_endpoint,omitempty"`
	Scopes        []string `json:"scopes_supported"`
	ResponseTypes []string `json:"response_types_supported"`
	GrantTypes    []string `json:"grant_types_supported"`
	AuthMethods   []string `json:"token_endpoint_auth_methods_supported"`
	PKCEMethods   []string `json:"code_challenge_methods_supported"`
}

func getOAuthMetadata(r *request) (any, error) {
	base, policy := transport.BaseURL(r.c), r.api.config.Tools
	return oauthMetadata{
		Issuer: base, Authorize: base + authorizePath, Token: base + tokenPath, Revoke: base + revokePath, Register: r.registerURL(),
		Scopes:        []string{"read", "write"},
		ResponseTypes: allowed(action{"code", true}, action{"token", policy.Implicit}),
		GrantTypes: allowed(action{"authorization_code", true}, action{"refresh_token", true},
			action{"implicit", policy.Implicit}, action{"password", policy.Password}),
		AuthMethods: []string{"client_secret_basic", "client_secret_post", "none"},
		PKCEMethods: []string{"S256"},
	}, nil
}
