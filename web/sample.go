package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/importexport"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) { r.user.Post("/projects/sample", s.addSample) })
}

func (s *Server) addSample(c *fiber.Ctx) error {
	sample, err := importexport.AddSample(c.UserContext(), s.store, actor(c))
	if err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(sample.ID, "topics"), "Here is the sample. Open a topic to see it in the model.")
}
