package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
	"bcfhub/views"
)

const deliveriesPerPage = 50

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/settings/webhooks", s.listWebhooks)
		r.project.Post("/settings/webhooks", s.saveWebhook)
		r.project.Get("/settings/webhooks/:webhook", s.showWebhook)
		r.project.Post("/settings/webhooks/:webhook", s.saveWebhook)
		r.project.Post("/settings/webhooks/:webhook/remove", s.removeWebhook)
		r.project.Post("/settings/webhooks/:webhook/send", s.sendWebhook)
	})
}

func (s *Server) listWebhooks(c *fiber.Ctx) error {
	hooks, err := s.store.Webhooks(c.UserContext(), actor(c), project(c).ID)
	if err != nil {
		return err
	}
	return render(c, views.WebhooksPage(hooks))
}

func (s *Server) showWebhook(c *fiber.Ctx) error {
	hook, err := s.store.Webhook(c.UserContext(), actor(c), project(c).ID, transport.Param(c, "webhook"))
	if err != nil {
		return err
	}
	skip, older := max(0, c.QueryInt("skip")), 0
	log, err := s.store.Deliveries(c.UserContext(), actor(c), project(c).ID, hook.ID, skip, deliveriesPerPage+1)
	if err != nil {
		return err
	}
	if len(log) > deliveriesPerPage {
		log, older = log[:deliveriesPerPage], skip+deliveriesPerPage
	}
	return render(c, views.WebhookPage(hook, log, older))
}

func (s *Server) saveWebhook(c *fiber.Ctx) error {
	f := form(c)
	hook := domain.Webhook{ID: transport.Param(c, "webhook"), URL: f.Get("url"), Format: domain.WebhookFormat(f.Get("format")), Paused: f.Has("paused")}
	for _, kind := range f["event"] {
		hook.Events = append(hook.Events, domain.EventKind(kind))
	}
	hook, err := s.store.SaveWebhook(c.UserContext(), actor(c), project(c).ID, hook)
	if err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "settings", "webhooks", hook.ID), "The webhook was saved.")
}

func (s *Server) removeWebhook(c *fiber.Ctx) error {
	if err := s.store.DeleteWebhook(c.UserContext(), actor(c), project(c).ID, transport.Param(c, "webhook")); err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "settings", "webhooks"), "The webhook was removed.")
}

// sendWebhook sends a delivery again, or without one a test message.
func (s *Server) sendWebhook(c *fiber.Ctx) (err error) {
	id := transport.Param(c, "webhook")
	if delivery := form(c).Get("delivery"); delivery == "" {
		_, err = s.store.PingWebhook(c.UserContext(), actor(c), project(c).ID, id)
	} else {
		_, err = s.store.Resend(c.UserContext(), actor(c), project(c).ID, id, delivery)
	}
	if err != nil {
		return err
	}
	return saved(c, views.ProjectURL(project(c).ID, "settings", "webhooks", id))
}
