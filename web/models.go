package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/models", s.listModels)
		r.project.Heavy().Upload("/models", maxModelUpload, s.addModels)
		r.project.Get("/revisions/:id/download", s.downloadRevision)
		r.project.Post("/models/:id/discipline", s.setDiscipline)
		r.project.Post("/models/:id/delete", s.deleteModel)
	})
}

func (s *Server) listModels(c *fiber.Ctx) error {
	models, err := s.store.Models(c.UserContext(), actor(c), project(c).ID)
	if err != nil {
		return err
	}
	flagged, err := s.store.CountTopics(c.UserContext(), actor(c), project(c).ID, domain.CheckAgain())
	if err != nil {
		return err
	}
	return render(c, views.ModelsPage(models, maxModelUpload, flagged))
}

func (s *Server) downloadRevision(c *fiber.Ctx) error {
	revision, err := s.store.Revision(c.UserContext(), actor(c), project(c).ID, routeID(c, "id"))
	if err != nil {
		return err
	}
	return transport.SendBlob(c, s.store.Blobs(), revision.Content, revision.Filename)
}

func (s *Server) setDiscipline(c *fiber.Ctx) error {
	if _, err := s.store.SetDiscipline(c.UserContext(), actor(c), project(c).ID, routeID(c, "id"), form(c).Get("discipline")); err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "models"), "The discipline was saved.")
}

func (s *Server) deleteModel(c *fiber.Ctx) error {
	if err := s.store.DeleteModel(c.UserContext(), actor(c), project(c).ID, routeID(c, "id")); err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "models"), "The model was deleted.")
}
