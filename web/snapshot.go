package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/topics/:number/thumbnail", s.thumbnail)
		r.project.Get("/topics/:number/viewpoints/:guid/thumbnail", s.thumbnail)
		r.project.Get("/topics/:number/viewpoints/:guid/snapshot", s.snapshot)
	})
}

func (s *Server) thumbnail(c *fiber.Ctx) error {
	jpeg, err := s.store.Thumbnail(c.UserContext(), actor(c), project(c).ID, topicRef(c), transport.Param(c, "guid"))
	if err != nil {
		return err
	}
	c.Set(fiber.HeaderContentType, "image/jpeg")
	c.Set(fiber.HeaderCacheControl, "private, max-age=3600")
	return c.Send(jpeg)
}

func (s *Server) snapshot(c *fiber.Ctx) error {
	v, err := s.store.Viewpoint(c.UserContext(), actor(c), project(c).ID, topicRef(c), transport.Param(c, "guid"))
	if err != nil {
		return err
	}
	if v.Snapshot.IsZero() {
		return domain.Errorf(domain.NotFound, "This viewpoint has no snapshot.")
	}
	return transport.SendBlob(c, s.store.Blobs(), v.Snapshot, "")
}
