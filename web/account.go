package web

import (
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.user.Get("/account", func(c *fiber.Ctx) error { return render(c, views.AccountPage("")) })
		r.user.Post("/account/password", s.changePassword)
		r.user.Post("/account/theme", chooseTheme)
	})
}

func (s *Server) changePassword(c *fiber.Ctx) error {
	err := s.store.ChangePassword(c.UserContext(), actor(c), form(c).Get("current"), form(c).Get("password"))
	if problem := refusal(c, err); problem != "" {
		return render(c, views.AccountPage(problem))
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
