package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/topics/bin", s.showBin)
		r.project.Post("/topics/bin", s.restoreTopics)
	})
}

func (s *Server) showBin(c *fiber.Ctx) error {
	filter, err := topicFilter(c)
	if err != nil {
		return err
	}
	list := views.TopicList{Params: views.ListParams(query(c)), Page: pageNumber(c)}
	q := domain.Query{Filter: filter, Skip: list.Paging().Skip(), Top: new(topicsPerPage)}
	if list.Topics, list.Total, err = s.store.DeletedTopics(c.UserContext(), actor(c), project(c).ID, q); err != nil {
		return err
	}
	return render(c, views.BinPage(list))
}

func (s *Server) restoreTopics(c *fiber.Ctx) error {
	if err := project(c).Access.Require(domain.Coordinator, "restore topics"); err != nil {
		return err
	}
	filter, err := selectedTopics(c)
	if err != nil {
		return err
	}
	restored, err := s.store.RestoreTopics(c.UserContext(), actor(c), project(c).ID, filter)
	if err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "topics", "bin"), views.BulkSummary(domain.BulkResult{Changed: restored}, "restored"))
}
