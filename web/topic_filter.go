package web

import (
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
)

// topicFilter reads the topic list's filter from the URL, for any route in the project group.
func topicFilter(c *fiber.Ctx) (domain.Expr, error) {
	return domain.ParseTopicFilter(query(c), filterContext(c))
}

func filterContext(c *fiber.Ctx) domain.FilterContext {
	return domain.FilterContext{Project: project(c), Today: domain.Day(time.Now().In(zone(c))), Zone: zone(c)}
}
