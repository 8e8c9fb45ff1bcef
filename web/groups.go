package web

import (
	"net/url"

	"github.com/gofiber/fiber/v2"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/transport"
	"bcfhub/views"
)

// mostInGroup is how many topics a group's page lists, and so answers at once.
const mostInGroup = 1000

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/groups", s.showGroups)
		r.project.Get("/groups/:element", s.showGroup)
		r.project.Post("/groups/:element/answers", s.answerGroup)
		r.project.Post("/groups/:element/answers/:batch", s.undoGroupAnswer)
	})
}

func (s *Server) showGroups(c *fiber.Ctx) (err error) {
	paging := repeatsPaging(c)
	var groups []domain.TopicGroup
	q := db.GroupQuery{Skip: paging.Skip(), Top: paging.PerPage, Topics: 4}
	if groups, paging.Total, err = s.store.Groups(c.UserContext(), actor(c), project(c).ID, q); err != nil {
		return err
	}
	return render(c, views.GroupsPage(groups, paging))
}

func (s *Server) showGroup(c *fiber.Ctx) error {
	group, err := s.store.Group(c.UserContext(), actor(c), project(c).ID, transport.Param(c, "element"), mostInGroup)
	if err != nil {
		return err
	}
	list, err := members(c)
	if err != nil {
		return err
	}
	return render(c, views.GroupPage(*group, project(c).Assignees(list), c.Query("undo")))
}

// answerGroup changes the ticked topics, and so none that has joined the group unseen.
func (s *Server) answerGroup(c *fiber.Ctx) error {
	if !form(c).Has("topic") {
		return domain.Errorf(domain.Invalid, "No topic is ticked. Tick at least one.")
	}
	filter, err := selectedTopics(c)
	if err != nil {
		return err
	}
	result, err := s.store.BulkEdit(c.UserContext(), actor(c), project(c).ID, filter, bulkForm(form(c)))
	if err != nil {
		return err
	}
	page := views.ProjectURL(project(c).ID, "groups", transport.Param(c, "element"))
	if result.Changed > 0 {
		page += "?undo=" + url.QueryEscape(result.Batch)
	}
	return redirect(c, page, views.BulkSummary(result, "changed"))
}

func (s *Server) undoGroupAnswer(c *fiber.Ctx) error {
	result, err := s.store.UndoBulk(c.UserContext(), actor(c), project(c).ID, transport.Param(c, "batch"))
	if err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "groups", transport.Param(c, "element")), views.BulkSummary(result, "put back"))
}
