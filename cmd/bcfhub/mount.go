package main

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/db"
	"bcfhub/web"
)

// mountSettings are the flags of serve that the API and the pages take.
type mountSettings struct{}

// mount adds the API and the pages to app. What it returns must be called before the Store closes.
func (mountSettings) mount(app *fiber.App, store *db.Store) (stop func()) {
	pages := web.New(web.Config{Store: store})
	pages.Mount(app)
	return pages.Close
}
