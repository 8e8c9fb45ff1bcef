package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/settings/archive", s.showArchive)
		r.project.Post("/settings/archive", s.archiveProject)
		r.project.Post("/settings/copy", s.copySettings)
	})
}

func (s *Server) showArchive(c *fiber.Ctx) error {
	projects, err := s.store.Projects(c.UserContext(), actor(c))
	if err != nil {
		return err
	}
	return render(c, views.ArchivePage(projects))
}

func (s *Server) archiveProject(c *fiber.Ctx) error {
	if err := s.store.ArchiveProject(c.UserContext(), actor(c), project(c).ID, !form(c).Has("reopen")); err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "settings", "archive"), "")
}

func (s *Server) copySettings(c *fiber.Ctx) error {
	if err := s.store.CopySettings(c.UserContext(), actor(c), project(c).ID, form(c).Get("from")); err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "settings"), "The settings were copied.")
}
