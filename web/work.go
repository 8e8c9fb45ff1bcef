package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/views"
)

const workPerProject = 25

func init() {
	register(func(s *Server, r routes) { r.user.Get("/work", s.showWork) })
}

func (s *Server) showWork(c *fiber.Ctx) error {
	tab := views.WorkTabNamed(c.Query("show"))
	work, err := s.store.MyWork(c.UserContext(), actor(c), tab.Params, filterContext(c), workPerProject)
	if err != nil {
		return err
	}
	return render(c, views.WorkPage(tab, work))
}
