package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.user.Get("/account/notifications", s.showMailSettings)
		r.user.Post("/account/notifications", s.saveMailSettings)
		r.public.Get("/unsubscribe", s.offerUnsubscribe)
		r.public.Post("/unsubscribe", s.unsubscribe)
	})
}

func (s *Server) showMailSettings(c *fiber.Ctx) error {
	settings, err := s.store.MailSettings(c.UserContext(), actor(c))
	if err != nil {
		return err
	}
	return render(c, views.MailSettingsPage(settings, s.canMail()))
}

func (s *Server) saveMailSettings(c *fiber.Ctx) error {
	if err := s.store.SetMailPace(c.UserContext(), actor(c), domain.Pace(form(c).Get("pace")), zone(c)); err != nil {
		return err
	}
	return redirect(c, "/account/notifications", "Your choice was saved.")
}

// offerUnsubscribe only asks, because mail scanners open every link.
func (s *Server) offerUnsubscribe(c *fiber.Ctx) error {
	address, err := s.store.Subscriber(c.UserContext(), c.Query("token"))
	if err != nil {
		return err
	}
	return render(c, views.UnsubscribePage(address, c.Query("token"), false))
}

// unsubscribe also takes a mail program's one-click request, which must not be redirected (RFC 8058, 3.1).
func (s *Server) unsubscribe(c *fiber.Ctx) error {
	address, err := s.store.Unsubscribe(c.UserContext(), c.Query("token"))
	if err != nil {
		return err
	}
	return render(c, views.UnsubscribePage(address, "", true))
}
