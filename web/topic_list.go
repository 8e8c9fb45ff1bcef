package web

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

const (
	topicsPerPage = views.TopicsPerPage
	topicsPerLane = 30
	maxLanes      = 24
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/topics", oneView(s.listTopics))
		r.project.Get("/topics/find", s.findTopics)
	})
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
	q, err := topicQuery(c)
	if err != nil {
		return err
	}
	list, err := s.newTopicList(c)
	if err != nil {
		return err
	}
	if list.Views, err = s.store.SavedViews(c.UserContext(), actor(c), project(c).ID); err != nil {
		return err
	}
	if list.Layout() == "board" {
		err = s.fillLanes(c, list, q)
	} else {
		err = s.fillPage(c, list, q)
	}
	if err != nil {
		return err
	}
	if list.Layout() == "split" && len(list.Topics) > 0 && !scripted(c) {
		return redirect(c, list.TopicURL(list.Topics[0]), "")
	}
	list.Undo = c.Query("undo")
	return render(c, views.TopicListPage(*list))
}

// newTopicList reads what the filter bar needs.
func (s *Server) newTopicList(c *fiber.Ctx) (list *views.TopicList, err error) {
	list = &views.TopicList{Params: views.ListParams(query(c))}
	if c.Get("HX-Trigger") == "filters" { // the form sends its empty fields too
		c.Set("HX-Push-Url", strings.TrimSuffix(c.Path()+"?"+list.Params.Encode(), "?"))
	}
	if list.Choices, err = s.facetChoices(c); err != nil {
		return nil, err
	}
	return list, s.countFacets(c, list)
}

// fillPage reads the page that the URL names.
func (s *Server) fillPage(c *fiber.Ctx, list *views.TopicList, q domain.Query) (err error) {
	page := pageNumber(c)
	if list.Topics, list.Total, err = s.store.TopicPage(c.UserContext(), actor(c), project(c).ID, q, page, topicsPerPage); err != nil {
		return err
	}
	list.Page = max(1, min(page, list.Pages()))
	return s.describePage(c, list, q)
}

// describePage reads what a page shows besides its topics' own fields.
func (s *Server) describePage(c *fiber.Ctx, list *views.TopicList, q domain.Query) (err error) {
	ctx, p := c.UserContext(), project(c)
	list.Values = map[string]map[int64]string{}
	for _, facet := range list.LookedUp(p) {
		if list.Values[facet.Param], err = s.store.TopicValues(ctx, actor(c), p.ID, list.Topics, facet.Field); err != nil {
			return err
		}
	}
	if group, ok := domain.FindFacet(p.Facets(), list.Params.Get("group")); ok {
		list.GroupSizes, err = s.store.TopicCounts(ctx, actor(c), p.ID, q.Filter, domain.Joined+group.Field)
		if err != nil {
			return err
		}
	}
	return s.fillExcerpts(c, list)
}

func (s *Server) fillExcerpts(c *fiber.Ctx, list *views.TopicList) (err error) {
	if alike := list.Alike(); len(alike) > 0 {
		list.Excerpts, err = s.store.TopicValues(c.UserContext(), actor(c), project(c).ID, alike, "excerpt")
	}
	return err
}

// fillLanes gives the board a lane for each value that a card can have or be dragged to.
func (s *Server) fillLanes(c *fiber.Ctx, list *views.TopicList, q domain.Query) (err error) {
	p := project(c)
	if list.Total, err = s.store.CountTopics(c.UserContext(), actor(c), p.ID, q.Filter); err != nil {
		return err
	}
	facet := list.LaneFacet(p)
	values, counts, err := s.countFacet(c, facet, list.Choices[facet.Param], q.Filter)
	if err != nil {
		return err
	}
	if facet.Field != "state" || counts[""] > 0 {
		values = slices.Insert(values, 0, "")
	}
	if len(values) > maxLanes || list.Params.Has(facet.Param) {
		values = slices.DeleteFunc(values, func(value string) bool {
			return counts[value] == 0 && !slices.Contains(list.Params[facet.Param], value)
		})
	}
	var filled []int
	var cards []domain.Query
	for i, value := range values {
		list.Lanes = append(list.Lanes, views.Lane{Value: value, Total: counts[value]})
		if counts[value] > 0 && i < maxLanes {
			filled = append(filled, i)
			cards = append(cards, domain.Query{Filter: domain.And(q.Filter, facet.Match(p, value)), Order: q.Order, Top: new(topicsPerLane)})
		}
	}
	lists, err := s.store.TopicLists(c.UserContext(), actor(c), p.ID, cards)
	if err != nil {
		return err
	}
	for i, topics := range lists {
		list.Lanes[filled[i]].Topics = topics
	}
	return s.fillExcerpts(c, list)
}

// findTopics serves the command palette: the topic of that number first, then the latest to change.
func (s *Server) findTopics(c *fiber.Ctx) error {
	text := strings.TrimSpace(c.Query("q"))
	search, err := domain.Search(text)
	if err != nil {
		return err
	}
	filters := []domain.Expr{search}
	if number := int64(c.QueryInt("q")); number > 0 {
		exact := domain.ByNumber(number).Filter()
		filters = []domain.Expr{exact, domain.And(search, domain.Not(exact))}
	}
	type hit struct {
		Number int64  `json:"number"`
		Title  string `json:"title"`
		Status string `json:"status"`
		URL    string `json:"url"`
	}
	hits := []hit{}
	for _, filter := range filters {
		q := domain.Query{Filter: filter, Order: []domain.Order{{Field: "modified_date", Desc: true}}, Top: new(8)}
		topics, err := s.store.Topics(c.UserContext(), actor(c), project(c).ID, q)
		if err != nil {
			return err
		}
		for _, t := range topics {
			hits = append(hits, hit{t.Number, cmp.Or(t.Title, "Untitled"), t.StateName(), views.TopicURL(t)})
		}
	}
	c.Set(fiber.HeaderCacheControl, "private, no-store")
	return c.JSON(hits)
}
