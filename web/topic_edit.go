package web

import (
	"errors"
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
	})
}

// setTopicField takes "value", and in "seen" the fingerprint of the value that it replaces.
func (s *Server) setTopicField(c *fiber.Ctx) error {
	field, ok := domain.FieldByName(transport.Param(c, "field"))
	if !ok || !views.Editable(field.Name) {
		return domain.Errorf(domain.NotFound, "The field %q cannot be edited here.", transport.Param(c, "field"))
	}
	value := form(c).Get("value")
	if field.Name == "labels" {
		value = domain.JSONText(formLabels(c))
	}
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

// formLabels are the ticked labels, and the new ones typed with commas between them.
func formLabels(c *fiber.Ctx) []string {
	labels := form(c)["label"]
	for label := range strings.SplitSeq(form(c).Get("new_labels"), ",") {
		if label = strings.TrimSpace(label); label != "" {
			labels = append(labels, label)
		}
	}
	return labels
}

func (s *Server) deleteTopic(c *fiber.Ctx) error {
	if err := s.store.DeleteTopic(c.UserContext(), actor(c), project(c).ID, topicRef(c)); err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "topics"), "Topic "+topicRef(c).String()+" was deleted.")
}
