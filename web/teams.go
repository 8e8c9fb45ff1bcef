package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/members/teams", s.listTeams)
		r.project.Post("/members/teams", s.saveTeam)
		r.project.Post("/members/teams/remove", s.removeTeam)
		r.project.Post("/topics/:number/restriction", s.restrictTopic)
	})
	topicExtras = append(topicExtras, func(_ *Server, _ *fiber.Ctx, page *views.TopicDetail) error {
		page.Alerts = append(page.Alerts, views.TopicRestriction(page.Topic))
		return nil
	})
}

func (s *Server) listTeams(c *fiber.Ctx) error {
	teams, err := s.store.Teams(c.UserContext(), actor(c), project(c).ID)
	if err != nil {
		return err
	}
	list, err := members(c)
	if err != nil {
		return err
	}
	return render(c, views.TeamsPage(teams, list))
}

func (s *Server) saveTeam(c *fiber.Ctx) error {
	f := form(c)
	team := domain.Roster{ID: f.Get("id"), Name: f.Get("name"), Members: f["member"]}
	if _, err := s.store.SaveTeam(c.UserContext(), actor(c), project(c).ID, team); err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "members", "teams"), "The team was saved.")
}

func (s *Server) removeTeam(c *fiber.Ctx) error {
	if err := s.store.DeleteTeam(c.UserContext(), actor(c), project(c).ID, form(c).Get("id")); err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "members", "teams"), "The team was removed.")
}

func (s *Server) restrictTopic(c *fiber.Ctx) error {
	t, err := s.store.RestrictTopic(c.UserContext(), actor(c), project(c).ID, topicRef(c), form(c)["team"])
	if err != nil {
		return err
	}
	return saved(c, views.TopicURL(t))
}
