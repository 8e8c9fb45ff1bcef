package web

import (
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/settings", func(c *fiber.Ctx) error { return render(c, views.ProjectSettingsPage(project(c))) })
		r.project.Post("/settings", s.saveProjectSettings)
	})
}

func (s *Server) saveProjectSettings(c *fiber.Ctx) error {
	lines := func(name string) []string { return strings.Split(form(c).Get(name), "\n") }
	p, err := s.store.UpdateProject(c.UserContext(), actor(c), project(c).ID, func(p *domain.Project) error {
		e := &p.Extensions
		p.Name = form(c).Get("name")
		e.Statuses, e.Types, e.Priorities = lines("statuses"), lines("types"), lines("priorities")
		e.Labels, e.Stages = lines("labels"), lines("stages")
		return nil
	})
	if err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(p.ID, "settings"), "The settings were saved.")
}
