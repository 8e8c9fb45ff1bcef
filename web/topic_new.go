package web

import (
	"cmp"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/topics/new", s.newTopicPage)
		r.project.Post("/topics", s.createTopic)
	})
}

func (s *Server) newTopicPage(c *fiber.Ctx) error {
	if err := project(c).Access.Require(domain.Editor, "create topics"); err != nil {
		return err
	}
	return renderNewTopic(c, project(c).Draft(), "")
}

func renderNewTopic(c *fiber.Ctx, draft *domain.Topic, problem string) error {
	people, err := members(c)
	if err != nil {
		return err
	}
	return render(c, views.NewTopicPage(draft, project(c).Assignees(people), problem))
}

func (s *Server) createTopic(c *fiber.Ctx) error {
	if err := project(c).Access.Require(domain.Editor, "create topics"); err != nil {
		return err
	}
	draft := &domain.Topic{Own: domain.Own{RestrictedTo: form(c)["team"]}}
	var failed error
	for _, name := range views.EditableFields(project(c)) {
		field, _ := views.EditableField(project(c), name)
		failed = cmp.Or(failed, field.Set(draft, formValue(c, name, name)))
	}
	if failed != nil {
		return refuseNewTopic(c, draft, failed)
	}
	t, err := s.store.CreateTopic(c.UserContext(), actor(c), project(c).ID, draft)
	if err != nil {
		return refuseNewTopic(c, draft, err)
	}
	return redirect(c, views.TopicURL(t), "")
}

// refuseNewTopic gives a plain form back filled in. The page script still has its own.
func refuseNewTopic(c *fiber.Ctx, draft *domain.Topic, err error) error {
	if problem := refusal(c, err); problem != "" && !scripted(c) {
		return renderNewTopic(c, draft, problem)
	}
	return err
}
