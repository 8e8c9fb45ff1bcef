package web

import (
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

const confirmPath = "/account/confirm"

func init() {
	register(func(s *Server, r routes) {
		r.user.Get("/account", func(c *fiber.Ctx) error { return s.showAccount(c, "") })
		r.user.Post("/account/name", s.changeName)
		r.user.Post("/account/password", s.changePassword)
		r.user.Post("/account/theme", chooseTheme)
		r.user.Post("/account/browsers/end", s.endBrowser)
		r.user.Post(confirmPath, s.requestConfirmation)
		r.user.Get(confirmPath, s.confirmAddress)
	})
}

func (s *Server) showAccount(c *fiber.Ctx, problem string) error {
	account, err := s.store.Account(c.UserContext(), actor(c))
	if err != nil {
		return err
	}
	browsers, err := s.store.Browsers(c.UserContext(), actor(c))
	if err != nil {
		return err
	}
	return render(c, views.AccountPage(account, browsers, s.canMail(), problem))
}

func (s *Server) changeName(c *fiber.Ctx) error {
	if err := s.store.SetName(c.UserContext(), actor(c), form(c).Get("name")); err != nil {
		return err
	}
	return redirect(c, "/account", "Your name was saved.")
}

func (s *Server) changePassword(c *fiber.Ctx) error {
	err := s.store.ChangePassword(c.UserContext(), actor(c), form(c).Get("current"), form(c).Get("password"))
	if problem := refusal(c, err); problem != "" {
		return s.showAccount(c, problem)
	} else if err != nil {
		return err
	}
	if err := s.startSession(c, actor(c).User); err != nil {
		return err
	}
	return redirect(c, "/account", "Your password was changed, and your other browsers were signed out.")
}

func chooseTheme(c *fiber.Ctx) error {
	if theme := form(c).Get("theme"); theme == "light" || theme == "dark" {
		setCookie(c, themeCookie, theme, time.Now().AddDate(1, 0, 0))
	} else {
		clearCookie(c, themeCookie)
	}
	return redirect(c, "/account", "")
}

func (s *Server) endBrowser(c *fiber.Ctx) error {
	if err := s.store.EndBrowser(c.UserContext(), actor(c), form(c).Get("id")); err != nil {
		return err
	}
	return redirect(c, "/account", "Signed out there.")
}

func (s *Server) requestConfirmation(c *fiber.Ctx) error {
	if !s.canMail() {
		return domain.Errorf(domain.Conflict, "This hub sends no mail. Ask an admin to confirm your address.")
	}
	token, err := s.store.RequestConfirmation(c.UserContext(), actor(c))
	if err != nil {
		return err
	}
	if err := s.mailLink(c, actor(c).User.Email, "Confirm your address on bcfhub",
		"Open this link within a day to confirm that this address is yours. If you have made no account, there is nothing to do.",
		confirmPath+"?token="+token); err != nil {
		return err
	}
	return redirect(c, "/account", "A link is on its way to you.")
}

// confirmAddress can be a GET: it needs both the session and a token that only the mailbox has.
func (s *Server) confirmAddress(c *fiber.Ctx) error {
	if err := s.store.ConfirmAddress(c.UserContext(), actor(c), c.Query("token")); err != nil {
		return err
	}
	return redirect(c, "/account", "Your address is confirmed.")
}
