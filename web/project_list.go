package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.public.Get("/", func(c *fiber.Ctx) error { return redirect(c, "/projects", "") })
		r.user.Get("/projects", s.listProjects)
		r.user.Post("/projects", s.createProject)
		r.project.Get("", func(c *fiber.Ctx) error { return redirect(c, views.ProjectURL(project(c).ID, "topics"), "") })
	})
}

func (s *Server) listProjects(c *fiber.Ctx) error {
	summaries, err := s.store.ProjectSummaries(c.UserContext(), actor(c))
	if err != nil {
		return err
	}
	return render(c, views.ProjectsPage(summaries))
}

func (s *Server) createProject(c *fiber.Ctx) error {
	p, err := s.store.CreateProject(c.UserContext(), actor(c), form(c).Get("name"))
	if err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(p.ID, "topics"), "")
}
