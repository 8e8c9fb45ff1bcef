package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/web/live"
)

func init() {
	register(func(s *Server, r routes) {
		hub := live.NewHub(s.store, s.log)
		s.closers = append(s.closers, hub.Close)
		r.user.Get("/inbox/socket", func(c *fiber.Ctx) error { return hub.ServeInbox(c, actor(c)) })
		r.project.Get("/live", func(c *fiber.Ctx) error {
			return hub.Serve(c, actor(c), project(c).ID, int64(c.QueryInt("after", -1)))
		})
	})
}
