package web

import (
	"strconv"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

const conflictsPerPage = 100

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/conflicts", s.conflictsPage)
		r.project.Post("/conflicts", s.settleAll)
		r.project.Post("/conflicts/:id<int>", s.settle)
	})
}

func (s *Server) conflictsPage(c *fiber.Ctx) error {
	conflicts, total, err := s.store.Conflicts(c.UserContext(), actor(c), project(c).ID, conflictsPerPage)
	if err != nil {
		return err
	}
	return render(c, views.ConflictsPage(conflicts, total))
}

func (s *Server) settle(c *fiber.Ctx) error {
	side := form(c).Get("side")
	if side != "hub" && side != "file" {
		return domain.Errorf(domain.Invalid, "Choose a side: hub or file.")
	}
	if err := s.importer(c).Settle(c.UserContext(), routeID(c, "id"), side == "file"); err != nil {
		return err
	}
	return saved(c, localPath(form(c).Get("next")))
}

func (s *Server) settleAll(c *fiber.Ctx) error {
	var ids []int64
	for _, text := range form(c)["conflict"] {
		if id, err := strconv.ParseInt(text, 10, 64); err == nil {
			ids = append(ids, id)
		}
	}
	if err := s.store.SettleAsTheyStand(c.UserContext(), actor(c), project(c).ID, ids); err != nil {
		return err
	}
	return saved(c, views.ProjectURL(project(c).ID, "conflicts"))
}
