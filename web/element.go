package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/transport"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) { r.project.Get("/elements/:element", s.showElement) })
}

func (s *Server) showElement(c *fiber.Ctx) error {
	e, err := s.store.Element(c.UserContext(), actor(c), project(c).ID, 0, transport.Param(c, "element"))
	if err != nil {
		return err
	}
	return render(c, views.ElementPage(e))
}
