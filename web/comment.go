package web

import (
	"slices"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Post("/topics/:number/comments/:guid", s.editComment)
		r.project.Post("/topics/:number/comments/:guid/delete", s.deleteComment)
	})
}

func (s *Server) editTopic(c *fiber.Ctx, change func(*domain.Topic) error) error {
	t, err := s.store.EditTopic(c.UserContext(), actor(c), project(c).ID, topicRef(c), change)
	if err != nil {
		return err
	}
	return saved(c, views.TopicURL(t))
}

func (s *Server) editComment(c *fiber.Ctx) error {
	return s.editTopic(c, func(t *domain.Topic) error {
		comment := t.Comment(transport.Param(c, "guid"))
		if comment == nil {
			return domain.Errorf(domain.NotFound, "This comment has been deleted. Copy your text into a new one.")
		}
		if form(c).Has("seen") && form(c).Get("seen") != domain.Fingerprint(comment.Text) {
			return domain.Errorf(domain.Conflict, "This comment was changed while you were editing it. Copy your text, and cancel to see the change.")
		}
		comment.Text = form(c).Get("text")
		return nil
	})
}

func (s *Server) deleteComment(c *fiber.Ctx) error {
	guid := domain.CanonicalGUID(transport.Param(c, "guid"))
	return s.editTopic(c, func(t *domain.Topic) error {
		t.Comments = slices.DeleteFunc(t.Comments, func(comment domain.Comment) bool { return comment.GUID == guid })
		return nil
	})
}
