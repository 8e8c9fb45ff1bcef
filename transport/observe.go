package transport

import (
	"time"

	"github.com/gofiber/fiber/v2"
)

// Observer is told of each request once its reply is ready. A download is sent after that.
type Observer func(c *fiber.Ctx, took time.Duration)

// Route returns the pattern that the request matched, such as /projects/:project/topics. It is
// "other" for a path that has no route, and for a request that was turned away before routing.
func Route(c *fiber.Ctx) string {
	// What is added with Use has the path "/" too.
	if path := c.Route().Path; path != "/" || c.Path() == "/" {
		return path
	}
	return "other"
}

// RequestID returns the id under which the log has the request.
func RequestID(c *fiber.Ctx) string { return c.GetRespHeader(fiber.HeaderXRequestID) }

// MessageFor is Message, with the request's id where only the log has the cause.
func MessageFor(c *fiber.Ctx, err error) string {
	if id := RequestID(c); id != "" && Status(err) == fiber.StatusInternalServerError {
		return Message(err) + " The request's id is " + id + "."
	}
	return Message(err)
}
