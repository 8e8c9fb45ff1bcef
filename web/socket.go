package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/web/live"
)

func init() {
	register(func(s *Server, r routes) {
		hub := live.NewHub(s.store, s.log)
		s.closers, s.sockets = append(s.closers, hub.Close), hub.Sockets
		r.user.Get("/live", func(c *fiber.Ctx) error { return hub.Serve(c, actor(c), live.Subscription{Page: true}) })
		r.project.Get("/live", func(c *fiber.Ctx) error {
			return hub.Serve(c, actor(c), live.Subscription{Project: project(c), After: int64(c.QueryInt("after", -1)), Page: c.QueryBool("page")})
		})
	})
}
