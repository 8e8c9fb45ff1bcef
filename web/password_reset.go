package web

import (
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/views"
)

// resetAnswerTime is longer than queueing a mail takes, so that the time does not tell whether one was queued.
const resetAnswerTime = 300 * time.Millisecond

const resetPath = "/reset"

func init() {
	register(func(s *Server, r routes) {
		r.public.Get("/forgot", func(c *fiber.Ctx) error { return render(c, views.ForgotPage(s.canMail(), "", "")) })
		r.public.Post("/forgot", s.requestReset)
		r.public.Get(resetPath, func(c *fiber.Ctx) error { return s.showReset(c, c.Query("token"), "") })
		r.public.Post(resetPath, s.finishReset)
	})
}

func (s *Server) requestReset(c *fiber.Ctx) error {
	if !s.canMail() {
		return render(c, views.ForgotPage(false, "", ""))
	}
	email, answer := form(c).Get("email"), time.After(resetAnswerTime)
	token, err := s.store.RequestReset(c.UserContext(), email)
	if problem := refusal(c, err); problem != "" {
		return render(c, views.ForgotPage(true, email, problem))
	} else if err != nil {
		return err
	}
	if token != "" {
		if err := s.mailLink(c, email, "Set your bcfhub password",
			"Open this link within an hour to set a new password. If you did not ask for it, there is nothing to do.",
			resetPath+"?token="+token); err != nil {
			return err
		}
	}
	<-answer
	return redirect(c, "/login", "If that address has an account, a link is on its way to it.")
}

func (s *Server) showReset(c *fiber.Ctx, token, problem string) error {
	account, err := s.store.ResetAccount(c.UserContext(), token)
	if err != nil {
		return err
	}
	return render(c, views.ResetPage(account, token, problem))
}

func (s *Server) finishReset(c *fiber.Ctx) error {
	token := form(c).Get("token")
	err := s.store.FinishReset(c.UserContext(), token, form(c).Get("password"))
	if problem := refusal(c, err); problem != "" {
		return s.showReset(c, token, problem)
	} else if err != nil {
		return err
	}
	return redirect(c, "/login", "Your password is set. Sign in with it.")
}
