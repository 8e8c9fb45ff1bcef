package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.public.Get("/login", s.loginPage)
		r.public.Post("/login", s.login)
		r.user.Post("/logout", s.logout)
		r.public.Get("/setup", s.setupPage)
		r.public.Post("/setup", s.setup)
	})
}

func (s *Server) loginPage(c *fiber.Ctx) error {
	if state(c).session != nil {
		return redirect(c, localPath(c.Query("next")), "")
	}
	return render(c, views.LoginPage("", c.Query("next"), ""))
}

func (s *Server) login(c *fiber.Ctx) error {
	f := form(c)
	user, err := s.store.Authenticate(c.UserContext(), f.Get("email"), f.Get("password"))
	if problem := refusal(c, err); problem != "" {
		return render(c, views.LoginPage(f.Get("email"), f.Get("next"), problem))
	} else if err != nil {
		return err
	}
	if err := s.startSession(c, user); err != nil {
		return err
	}
	return redirect(c, localPath(f.Get("next")), "")
}

func (s *Server) logout(c *fiber.Ctx) error {
	if err := s.store.EndSession(c.UserContext(), c.Cookies(sessionCookie)); err != nil {
		return err
	}
	clearCookie(c, sessionCookie)
	return redirect(c, "/login", "")
}

func (s *Server) setupPage(c *fiber.Ctx) error {
	if err := s.store.CheckSetupToken(c.UserContext(), c.Query("token")); err != nil {
		return err
	}
	return render(c, views.SetupPage(c.Query("token"), "", "", ""))
}

func (s *Server) setup(c *fiber.Ctx) error {
	f := form(c)
	user, err := s.store.CreateFirstAdmin(c.UserContext(), f.Get("token"), f.Get("email"), f.Get("name"), f.Get("password"))
	if problem := refusal(c, err); problem != "" {
		return render(c, views.SetupPage(f.Get("token"), f.Get("name"), f.Get("email"), problem))
	} else if err != nil {
		return err
	}
	if err := s.startSession(c, user); err != nil {
		return err
	}
	return redirect(c, "/projects", "")
}
