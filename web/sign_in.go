package web

import (
	"net/url"
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

// challengeCookie carries a sign-in from its first step to its second.
const challengeCookie = "bcfhub_challenge"

func init() {
	register(func(s *Server, r routes) {
		r.public.Get("/login", s.loginPage)
		r.public.Post("/login", s.login)
		r.public.Get("/login/code", func(c *fiber.Ctx) error { return render(c, views.CodePage(c.Query("next"), "")) })
		r.public.Post("/login/code", s.loginWithCode)
		r.user.Post("/logout", s.logout)
		r.public.Get("/setup", s.setupPage)
		r.public.Post("/setup", s.setup)
	})
}

func (s *Server) loginPage(c *fiber.Ctx) error {
	if state(c).session != nil {
		return redirect(c, localPath(c.Query("next")), "")
	}
	return s.showLogin(c, views.Login{Next: c.Query("next")})
}

func (s *Server) showLogin(c *fiber.Ctx, page views.Login) error {
	page.Provider = s.config.SignOn.label()
	return render(c, views.LoginPage(page))
}

func (s *Server) login(c *fiber.Ctx) error {
	f := form(c)
	in, err := s.store.SignIn(c.UserContext(), f.Get("email"), f.Get("password"))
	if problem := refusal(c, err); problem != "" {
		return s.showLogin(c, views.Login{Email: f.Get("email"), Next: f.Get("next"), Problem: problem})
	} else if err != nil {
		return err
	}
	return s.enter(c, in, f.Get("next"))
}

// enter starts the session and goes on to next, or first asks for a code.
func (s *Server) enter(c *fiber.Ctx, in domain.SignIn, next string) error {
	if in.Challenge != "" {
		setCookie(c, challengeCookie, in.Challenge, time.Time{})
		return redirect(c, "/login/code?next="+url.QueryEscape(next), "")
	}
	if err := s.startSession(c, in.User); err != nil {
		return err
	}
	return redirect(c, localPath(next), "")
}

func (s *Server) loginWithCode(c *fiber.Ctx) error {
	next := form(c).Get("next")
	user, err := s.store.FinishSignIn(c.UserContext(), c.Cookies(challengeCookie), form(c).Get("code"))
	if problem := refusal(c, err); problem != "" {
		return render(c, views.CodePage(next, problem))
	} else if domain.CodeOf(err) == domain.Forbidden {
		return s.showLogin(c.Status(fiber.StatusForbidden), views.Login{Next: next, Problem: err.Error()})
	} else if err != nil {
		return err
	}
	clearCookie(c, challengeCookie)
	return s.enter(c, domain.SignIn{User: user}, next)
}

func (s *Server) logout(c *fiber.Ctx) error {
	if err := s.store.EndSession(c.UserContext(), c.Cookies(sessionCookie)); err != nil {
		return err
	}
	clearCookie(c, sessionCookie)
	if next := form(c).Get("next"); next != "" {
		return redirect(c, localPath(next), "")
	}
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
	return s.enter(c, domain.SignIn{User: user}, "")
}
