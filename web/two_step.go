package web

import (
	"bytes"
	"encoding/base64"
	"image/png"
	"net/url"

	"github.com/gofiber/fiber/v2"
	"github.com/pquerna/otp"

	"bcfhub/views"
)

const twoStepPath = "/account/two-step"

func init() {
	register(func(s *Server, r routes) {
		r.user.Get(twoStepPath, func(c *fiber.Ctx) error { return s.showTwoStep(c, nil, nil) })
		r.user.Post(twoStepPath+"/begin", s.beginTwoStep)
		r.user.Post(twoStepPath, s.enableTwoStep)
		r.user.Post(twoStepPath+"/codes", s.renewRecoveryCodes)
		r.user.Post(twoStepPath+"/off", s.disableTwoStep)
	})
}

// showTwoStep shows the outcome of a step: new recovery codes, or why it was refused.
func (s *Server) showTwoStep(c *fiber.Ctx, codes []string, err error) error {
	page := views.TwoStep{Codes: codes, Problem: refusal(c, err)}
	if err != nil && page.Problem == "" {
		return err
	}
	if page.Account, err = s.store.Account(c.UserContext(), actor(c)); err != nil {
		return err
	}
	if page.Secret, err = s.store.TwoStepSecret(c.UserContext(), actor(c)); err != nil {
		return err
	}
	if page.Secret != "" {
		if page.Picture, err = secretPicture(page.Account.Email, page.Secret); err != nil {
			return err
		}
	}
	return render(c, views.TwoStepPage(page))
}

// secretPicture returns the QR code that authenticator apps scan, as a data URL.
func secretPicture(email, secret string) (string, error) {
	key, err := otp.NewKeyFromURL("otpauth://totp/bcfhub:" + url.PathEscape(email) + "?issuer=bcfhub&secret=" + secret)
	if err != nil {
		return "", err
	}
	picture, err := key.Image(400, 400)
	if err != nil {
		return "", err
	}
	var file bytes.Buffer
	err = png.Encode(&file, picture)
	return "data:image/png;base64," + base64.StdEncoding.EncodeToString(file.Bytes()), err
}

func (s *Server) beginTwoStep(c *fiber.Ctx) error {
	if err := s.store.BeginTwoStep(c.UserContext(), actor(c)); err != nil {
		return err
	}
	return redirect(c, twoStepPath, "")
}

func (s *Server) enableTwoStep(c *fiber.Ctx) error {
	codes, err := s.store.EnableTwoStep(c.UserContext(), actor(c), form(c).Get("current"), form(c).Get("code"))
	return s.showTwoStep(c, codes, err)
}

func (s *Server) renewRecoveryCodes(c *fiber.Ctx) error {
	codes, err := s.store.NewRecoveryCodes(c.UserContext(), actor(c), form(c).Get("code"))
	return s.showTwoStep(c, codes, err)
}

func (s *Server) disableTwoStep(c *fiber.Ctx) error {
	if err := s.store.DisableTwoStep(c.UserContext(), actor(c), form(c).Get("code")); err != nil {
		return s.showTwoStep(c, nil, err)
	}
	return redirect(c, "/account", "Two-step sign-in is off.")
}
