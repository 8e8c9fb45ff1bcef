package main

import (
	"context"
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/transport"
)

// mountHealth serves /healthz, which says that the process runs, and /readyz, that it can work.
func mountHealth(app *fiber.App, store *db.Store) {
	ok := func(c *fiber.Ctx) error {
		c.Set(fiber.HeaderCacheControl, "no-store")
		return c.JSON(fiber.Map{"status": "ok"})
	}
	app.Get("/healthz", ok)
	app.Get("/readyz", func(c *fiber.Ctx) error {
		ctx, cancel := context.WithTimeout(c.UserContext(), 2*time.Second)
		defer cancel()
		if err := store.Ping(ctx); err != nil {
			transport.Log(c).Error("the database does not answer", "error", err)
			return domain.Errorf(domain.Unavailable, "The database does not answer. The hub's log has the cause.")
		}
		return ok(c)
	})
}
