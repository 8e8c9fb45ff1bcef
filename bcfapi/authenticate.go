package bcfapi

import (
	"encoding/base64"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/db"
	"bcfhub/domain"
)

func (r *request) authenticate() (domain.Actor, error) {
	if token, ok := r.credentials("Bearer"); ok {
		return r.store.BearerActor(r.ctx, token)
	}
	email, password, ok := r.basicCredentials()
	switch {
	case !ok:
		return domain.Actor{}, domain.Errorf(domain.Unauthorized, "Sign in first. Send \"Authorization: Bearer\" with an OAuth2 token, or with a key from /account/tools.")
	case !r.api.config.Tools.Basic:
		return domain.Actor{}, domain.Errorf(domain.Unauthorized, "HTTP Basic is off on this hub. Use OAuth2 or a key, or ask an admin to start it with --http-basic.")
	case r.fromPage():
		return domain.Actor{}, domain.Errorf(domain.Unauthorized, "A web page cannot use HTTP Basic. Send a bearer token.")
	case db.IsKey(password):
		return r.store.BearerActor(r.ctx, password)
	}
	user, err := r.store.Authenticate(r.ctx, email, password)
	return domain.Actor{User: user, Source: domain.SourceAPI, Via: "HTTP Basic"}, err
}

// fromPage tells that a web page made the request. A browser remembers Basic credentials and adds
// them to any site's requests, just as it does cookies.
func (r *request) fromPage() bool {
	site := r.c.Get("Sec-Fetch-Site")
	return r.c.Get(fiber.HeaderOrigin) != "" || site != "" && site != "none"
}

func (r *request) credentials(scheme string) (string, bool) {
	sent, value, _ := strings.Cut(strings.TrimSpace(r.c.Get(fiber.HeaderAuthorization)), " ")
	return strings.TrimSpace(value), strings.EqualFold(sent, scheme)
}

func (r *request) basicCredentials() (name, password string, ok bool) {
	encoded, ok := r.credentials("Basic")
	decoded, err := base64.StdEncoding.DecodeString(encoded)
	if !ok || err != nil {
		return "", "", false
	}
	return strings.Cut(string(decoded), ":")
}

// challenge says how to authenticate: as an OAuth2 client, or else as a user. Some HTTP libraries
// send Basic only after being asked.
func (r *request) challenge(client bool) {
	header := &r.c.Response().Header
	if _, sent := r.credentials("Bearer"); sent && !client {
		header.Add(fiber.HeaderWWWAuthenticate, `Bearer realm="bcfhub", error="invalid_token"`)
	} else if !client {
		header.Add(fiber.HeaderWWWAuthenticate, `Bearer realm="bcfhub"`)
	}
	if client || r.api.config.Tools.Basic && !r.fromPage() {
		header.Add(fiber.HeaderWWWAuthenticate, `Basic realm="bcfhub", charset="UTF-8"`)
	}
}
