package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

// topicExtras add alerts and panels to a topic's page. A feature appends its own in init.
var topicExtras []func(*Server, *fiber.Ctx, *views.TopicDetail) error

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/topics/:number<int>", oneView(s.showTopic))
		r.project.Get("/topics/:number<guid>", s.findTopic)
	})
}

func (s *Server) showTopic(c *fiber.Ctx) error {
	ctx, p := c.UserContext(), project(c)
	t, err := s.store.Topic(ctx, actor(c), p.ID, topicRef(c))
	if err != nil {
		return err
	}
	if !topicRef(c).Names(t) { // it has been merged into this one
		return c.Redirect(views.TopicURL(t), fiber.StatusSeeOther)
	}
	page := views.TopicDetail{Topic: t, Params: views.ListParams(query(c)), ViewpointGUID: c.Query("viewpoint")}
	events, err := s.store.TopicLog(ctx, actor(c), t)
	if err != nil {
		return err
	}
	page.Timeline = domain.Timeline(t, events)
	list, err := topicQuery(c)
	if err != nil {
		return err
	}
	if page.Listed, err = s.store.TopicPosition(ctx, actor(c), p.ID, t.Number, list); err != nil {
		return err
	}
	if len(t.Related) > 0 {
		if page.Related, err = s.store.Topics(ctx, actor(c), p.ID, domain.Query{Filter: domain.In("guid", t.Related...)}); err != nil {
			return err
		}
	}
	if page.Documents, err = s.store.TopicDocuments(ctx, actor(c), t); err != nil {
		return err
	}
	if page.Members, err = members(c); err != nil {
		return err
	}
	if page.Params.Get("layout") == "split" {
		if page.List, err = s.listBeside(c, list, page); err != nil {
			return err
		}
	}
	conflicts, err := s.store.TopicConflicts(ctx, actor(c), t)
	if err != nil {
		return err
	}
	page.Alerts = append(page.Alerts, views.TopicConflicts(conflicts))
	for _, add := range topicExtras {
		if err := add(s, c, &page); err != nil {
			return err
		}
	}
	return render(c, views.TopicPage(page))
}

// listBeside is the page of the list on which the topic stands. As for its place, the topic stays
// in the list when an edit has taken it out of the filter.
func (s *Server) listBeside(c *fiber.Ctx, q domain.Query, page views.TopicDetail) (*views.TopicList, error) {
	list, err := s.newTopicList(c)
	if err != nil {
		return nil, err
	}
	list.Current, list.Total = page.Topic, page.Listed.Total
	q.Filter = domain.Or(q.Filter, domain.ByNumber(page.Topic.Number).Filter())
	list.Page = max(1, min(c.QueryInt("page", (page.Listed.Position-1)/topicsPerPage+1), list.Pages()))
	q.Skip, q.Top = list.Paging().Skip(), new(topicsPerPage)
	if list.Topics, err = s.store.Topics(c.UserContext(), actor(c), project(c).ID, q); err != nil {
		return nil, err
	}
	return list, s.describePage(c, list, q)
}

// findTopic lets a tool link to a topic by the GUID, which is all that it knows.
func (s *Server) findTopic(c *fiber.Ctx) error {
	t, err := s.store.Topic(c.UserContext(), actor(c), project(c).ID, topicRef(c))
	if err != nil {
		return err
	}
	return redirect(c, views.TopicURL(t), "")
}
