package web

import (
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
	"bcfhub/views"
)

const toolsShown = 300

func init() {
	register(func(s *Server, r routes) {
		r.admin.Get("/admin/tools", s.showToolUses)
		r.admin.Get("/admin/tools/:tool", s.showToolReport)
	})
}

func toolPeriod(c *fiber.Ctx) (days int, since time.Time) {
	days = min(max(c.QueryInt("days", 7), 1), domain.ToolUseDays)
	return days, time.Now().AddDate(0, 0, -days)
}

func (s *Server) showToolUses(c *fiber.Ctx) error {
	days, since := toolPeriod(c)
	uses, err := s.store.ToolUses(c.UserContext(), actor(c), since, c.Query("q"), toolsShown+1)
	if err != nil {
		return err
	}
	return render(c, views.ToolUsesPage(uses[:min(len(uses), toolsShown)], len(uses) > toolsShown, days, c.Query("q")))
}

func (s *Server) showToolReport(c *fiber.Ctx) error {
	days, since := toolPeriod(c)
	report, err := s.store.ToolReport(c.UserContext(), actor(c), transport.Param(c, "tool"), since)
	if err != nil {
		return err
	}
	return render(c, views.ToolReportPage(report, days))
}
