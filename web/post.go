package web

import (
	"crypto/subtle"
	"io"
	"mime"
	"mime/multipart"
	"net/url"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
)

// acceptPost refuses a request that another site made, and opens the body. A route that acts on
// a session needs that session's token too; sign-in has no session yet and rests on the origin.
func acceptPost(c *fiber.Ctx, limit int64, needsToken bool) error {
	if crossSite(c) {
		return domain.Errorf(domain.Forbidden, "This request came from another site. Open the hub and try again from there.")
	}
	if err := transport.CheckSize(c, limit); err != nil {
		return err
	}
	r := state(c)
	token, err := r.openBody(c, limit)
	if err != nil {
		return err
	}
	if needsToken && subtle.ConstantTimeCompare([]byte(token), []byte(r.session.CSRF)) != 1 {
		return domain.Errorf(domain.Forbidden, "This form is from an earlier sign-in. Reload the page and try again.")
	}
	return nil
}

// crossSite follows the steps of net/http's CrossOriginProtection.
func crossSite(c *fiber.Ctx) bool {
	if site := c.Get("Sec-Fetch-Site"); site != "" {
		return site != "same-origin" && site != "none"
	}
	origin := c.Get(fiber.HeaderOrigin)
	if origin == "" || origin == transport.BaseURL(c) {
		return false
	}
	parsed, err := url.Parse(origin)
	return err != nil || parsed.Host != string(c.Request().Host())
}

// openBody sets one of form, parts and body, and returns the CSRF token that came with it.
func (r *request) openBody(c *fiber.Ctx, limit int64) (token string, err error) {
	token = c.Get("X-CSRF-Token")
	r.body = strings.NewReader("")
	mediaType, params, _ := mime.ParseMediaType(c.Get(fiber.HeaderContentType))
	switch mediaType {
	case fiber.MIMEApplicationForm:
		text, err := transport.ReadBody(c, min(limit, maxForm))
		if err != nil {
			return "", err
		}
		// Browsers send a text area's line ends as CR LF.
		if r.form, err = url.ParseQuery(strings.ReplaceAll(string(text), "%0D%0A", "%0A")); err != nil {
			return "", domain.Errorf(domain.Invalid, "The form cannot be read: %v.", err)
		}
		if token == "" {
			token = r.form.Get("csrf")
		}
	case fiber.MIMEMultipartForm:
		r.parts = multipart.NewReader(transport.Body(c, limit), params["boundary"])
		if token == "" {
			return firstPartToken(r.parts)
		}
	default:
		r.body = transport.Body(c, limit)
	}
	return token, nil
}

func firstPartToken(parts *multipart.Reader) (string, error) {
	part, err := parts.NextPart()
	if domain.CodeOf(err) == domain.Internal {
		return "", domain.Errorf(domain.Invalid, "The upload cannot be read: %v.", err)
	} else if err != nil || part.FormName() != "csrf" {
		return "", err
	}
	token, err := io.ReadAll(io.LimitReader(part, 256))
	return string(token), err
}
