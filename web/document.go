package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/documents/:guid", s.document)
		r.project.Get("/topics/:number/snippet", s.snippet)
	})
}

func (s *Server) document(c *fiber.Ctx) error {
	d, err := s.store.Document(c.UserContext(), actor(c), project(c).ID, transport.Param(c, "guid"))
	if err != nil {
		return err
	}
	return transport.SendBlob(c, s.store.Blobs(), d.Content, d.Filename)
}

func (s *Server) snippet(c *fiber.Ctx) error {
	t, err := s.store.Topic(c.UserContext(), actor(c), project(c).ID, topicRef(c))
	if err != nil {
		return err
	}
	if t.Snippet == nil || t.Snippet.Content.IsZero() {
		return domain.Errorf(domain.NotFound, "This topic has no stored snippet.")
	}
	return transport.SendBlob(c, s.store.Blobs(), t.Snippet.Content, domain.BaseName(t.Snippet.Reference))
}
