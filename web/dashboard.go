package web

import (
	"cmp"
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) { r.project.Get("/dashboard", oneView(s.dashboard)) })
}

// dashboard takes the topic list's filter, and in "by" the facet of the chart that the reader chooses.
func (s *Server) dashboard(c *fiber.Ctx) error {
	filter, err := topicFilter(c)
	if err != nil {
		return err
	}
	facets, err := project(c).FacetsNamed("assignee", "discipline", "floor", cmp.Or(c.Query("by"), "priority"))
	if err != nil {
		return err
	}
	d, err := s.store.Dashboard(c.UserContext(), actor(c), project(c).ID, filter, facets, time.Now().In(zone(c)))
	if err != nil {
		return err
	}
	return render(c, views.DashboardPage(d, query(c)))
}
