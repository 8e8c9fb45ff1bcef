package web

import (
	"strconv"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Post("/topics/:number/check", s.answerCheck)
	})
	topicExtras = append(topicExtras, func(s *Server, c *fiber.Ctx, page *views.TopicDetail) error {
		checks, err := s.store.Checks(c.UserContext(), actor(c), page.Topic)
		page.Alerts = append(page.Alerts, views.TopicChecks(page.Topic, checks, page.Params))
		return err
	})
	facetExtras = append(facetExtras, func(_ *Server, _ *fiber.Ctx, choices map[string][]string) error {
		choices["check"] = []string{string(domain.CheckChanged), string(domain.CheckUnchanged)}
		return nil
	})
}

func (s *Server) answerCheck(c *fiber.Ctx) error {
	seen, _ := strconv.ParseInt(form(c).Get("revision"), 10, 64)
	t, err := s.store.AnswerCheck(c.UserContext(), actor(c), project(c).ID, topicRef(c), domain.Verdict(form(c).Get("verdict")), seen)
	if err != nil {
		return err
	}
	return saved(c, views.TopicURLIn(t, views.ListParams(query(c))))
}
