package web

import (
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
)

const sessionCookie = "bcfhub_session"

var errSignIn = domain.Errorf(domain.Unauthorized, "You are signed out. Sign in again, in another tab if you want to keep what you typed.")

func (s *Server) loadSession(c *fiber.Ctx) error {
	token := c.Cookies(sessionCookie)
	if token == "" {
		return nil
	}
	session, err := s.store.Session(c.UserContext(), token)
	if domain.CodeOf(err) == domain.Unauthorized {
		return nil
	} else if err != nil {
		return err
	}
	state(c).session = &session
	return nil
}

func (s *Server) startSession(c *fiber.Ctx, user domain.User) error {
	token, session, err := s.store.CreateSession(c.UserContext(), user.ID)
	if err != nil {
		return err
	}
	setCookie(c, sessionCookie, token, session.Expires)
	return nil
}

// setCookie sets a cookie that scripts cannot read and other sites' forms do not send.
func setCookie(c *fiber.Ctx, name, value string, expires time.Time) {
	c.Cookie(&fiber.Cookie{
		Name: name, Value: value, Path: "/", Expires: expires, HTTPOnly: true, SameSite: fiber.CookieSameSiteLaxMode,
		Secure: transport.Secure(c),
	})
}

func clearCookie(c *fiber.Ctx, name string) { setCookie(c, name, "", time.Unix(1, 0)) }
