package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

const topicsPerPage = 50

// facetExtras add the choices of further domain.Facets. A feature appends its own in init.
var facetExtras []func(*Server, *fiber.Ctx, map[string][]string) error

func init() {
	register(func(s *Server, r routes) { r.project.Get("/topics", s.listTopics) })
}

// topicQuery is the filter and order in the URL.
func topicQuery(c *fiber.Ctx) (q domain.Query, err error) {
	if q.Filter, err = topicFilter(c); err != nil {
		return q, err
	}
	q.Order, err = domain.ParseTopicOrder(query(c), project(c))
	return q, err
}

func (s *Server) listTopics(c *fiber.Ctx) error {
	ctx, p := c.UserContext(), project(c)
	q, err := topicQuery(c)
	if err != nil {
		return err
	}
	list := views.TopicList{Params: query(c), PerPage: topicsPerPage}
	if list.Total, err = s.store.CountTopics(ctx, actor(c), p.ID, q.Filter); err != nil {
		return err
	}
	list.Page = max(1, min(c.QueryInt("page", 1), list.Pages()))
	q.Skip, q.Top = (list.Page-1)*topicsPerPage, new(topicsPerPage)
	if list.Topics, err = s.store.Topics(ctx, actor(c), p.ID, q); err != nil {
		return err
	}
	if list.Choices, err = s.facetChoices(c); err != nil {
		return err
	}
	return render(c, views.TopicListPage(list))
}

// facetChoices gives the values that each facet offers, by its parameter.
func (s *Server) facetChoices(c *fiber.Ctx) (map[string][]string, error) {
	p := project(c)
	list, err := members(c)
	if err != nil {
		return nil, err
	}
	elements, err := s.store.ElementChoices(c.UserContext(), actor(c), p.ID)
	if err != nil {
		return nil, err
	}
	choices := map[string][]string{
		"model": elements.Models, "storey": elements.Storeys, "class": elements.Classes,
		"status": p.StateNames(), "type": p.Extensions.Types, "priority": p.Extensions.Priorities,
		"assignee": p.Assignees(list), "label": p.Extensions.Labels, "stage": p.Extensions.Stages, "discipline": p.Settings.Disciplines,
	}
	for _, add := range facetExtras {
		if err := add(s, c, choices); err != nil {
			return nil, err
		}
	}
	return choices, nil
}
