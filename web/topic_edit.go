package web

import (
	"errors"
	"slices"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Post("/topics/:number/fields/:field", s.setTopicField)
		r.project.Post("/topics/:number/delete", s.deleteTopic)
		r.project.Post("/topics/:number/related", s.relateTopic)
		r.project.Post("/topics/:number/documents/:guid/delete", s.detachDocument)
	})
}

// setTopicField takes "value", and in "seen" the fingerprint of the value that it replaces.
func (s *Server) setTopicField(c *fiber.Ctx) error {
	field, ok := views.EditableField(project(c), transport.Param(c, "field"))
	if !ok {
		return domain.Errorf(domain.NotFound, "The field %q cannot be edited here.", transport.Param(c, "field"))
	}
	value := formValue(c, field.Name, "value")
	var edited *domain.Topic
	_, err := s.store.EditTopic(c.UserContext(), actor(c), project(c).ID, topicRef(c), func(t *domain.Topic) error {
		edited = t
		return field.Replace(t, form(c).Get("seen"), value)
	})
	if collision, ok := errors.AsType[*domain.Collision](err); ok {
		c.Status(fiber.StatusConflict)
		if scripted(c) {
			c.Set("HX-Retarget", "#collision")
			c.Set("HX-Reswap", "innerHTML")
			return render(c, views.CollisionChoice(edited, collision))
		}
		return render(c, views.CollisionPage(edited, collision))
	} else if err != nil {
		return err
	}
	return saved(c, views.TopicURL(edited))
}

// formValue is the text form of a field that the form has under name. A list may come as ticked
// boxes instead, and labels also as new ones with commas between them.
func formValue(c *fiber.Ctx, field, name string) string {
	switch f := form(c); {
	case f.Has(name):
		return f.Get(name)
	case field == "labels":
		return domain.JSONText(filled(slices.Concat(f["label"], strings.Split(f.Get("new_labels"), ","))))
	case field == "co_assignees":
		return domain.JSONText(filled(f["co_assignee"]))
	}
	return ""
}

func (s *Server) deleteTopic(c *fiber.Ctx) error {
	if err := s.store.DeleteTopic(c.UserContext(), actor(c), project(c).ID, topicRef(c)); err != nil {
		return err
	}
	return redirect(c, listURL(c, views.ListParams(query(c))), "Topic "+topicRef(c).String()+" was moved to the bin.")
}

// relateTopic takes the other topic's number in "other", and "remove" to end the relation.
func (s *Server) relateTopic(c *fiber.Ctx) error {
	if err := project(c).Access.Require(domain.Editor, "relate topics"); err != nil {
		return err
	}
	other, err := numbered(form(c).Get("other"))
	if err != nil {
		return err
	}
	if err := s.store.Relate(c.UserContext(), actor(c), project(c).ID, topicRef(c), other, !form(c).Has("remove")); err != nil {
		return err
	}
	return saved(c, views.ProjectURL(project(c).ID, "topics", transport.Param(c, "number")))
}

func (s *Server) detachDocument(c *fiber.Ctx) error {
	guid := domain.CanonicalGUID(transport.Param(c, "guid"))
	return s.editTopic(c, func(t *domain.Topic) error {
		t.DocumentRefs = slices.DeleteFunc(t.DocumentRefs, func(ref domain.DocumentRef) bool { return ref.GUID == guid })
		return nil
	})
}
