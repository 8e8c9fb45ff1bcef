package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Post("/topics/views", s.saveView)
		r.project.Post("/topics/views/:id/delete", s.deleteView)
	})
}

// saveView names the parameters in its own URL.
func (s *Server) saveView(c *fiber.Ctx) error {
	params := views.ListParams(query(c))
	view := domain.SavedView{Name: form(c).Get("name"), Params: params.Encode(), Shared: form(c).Has("shared")}
	if err := s.store.SaveView(c.UserContext(), actor(c), project(c).ID, view); err != nil {
		return err
	}
	return redirect(c, listURL(c, params), "The view was saved.")
}

func (s *Server) deleteView(c *fiber.Ctx) error {
	if err := s.store.DeleteView(c.UserContext(), actor(c), project(c).ID, transport.Param(c, "id")); err != nil {
		return err
	}
	return redirect(c, listURL(c, views.ListParams(query(c))), "The view was deleted.")
}
