package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

const auditPageSize = 100

func init() {
	register(func(s *Server, r routes) { r.admin.Get("/admin/audit", s.showAuditLog) })
}

func (s *Server) showAuditLog(c *fiber.Ctx) error {
	filter := domain.AuditFilter{Area: c.Query("area"), Text: c.Query("q"), Before: int64(c.QueryInt("before"))}
	entries, err := s.store.AuditLog(c.UserContext(), actor(c), filter, auditPageSize+1)
	if err != nil {
		return err
	}
	return render(c, views.AuditPage(filter, entries[:min(len(entries), auditPageSize)], len(entries) > auditPageSize))
}
