package db

import (
	"context"
	"strings"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// writeAudit adds the entry's Action, Subject, Detail and ProjectID to the audit log, in idb's transaction.
func writeAudit(ctx context.Context, idb bun.IDB, actor domain.Actor, e domain.AuditEntry) error {
	_, err := idb.ExecContext(ctx,
		"INSERT INTO audit_log (action, actor, via, address, project_id, subject, detail) VALUES (?, ?, ?, ?, ?, ?, ?)",
		e.Action, actor.User.Email, storable(actor.Via), storable(domain.PeerOf(ctx).Address), e.ProjectID, storable(e.Subject), storable(e.Detail))
	return err
}

// audit records something that the actor did in the project.
func (r *reader) audit(action, subject, detail string) error {
	return writeAudit(r.ctx, r.tx, r.actor, domain.AuditEntry{Action: action, ProjectID: r.project.ID, Subject: subject, Detail: detail})
}

// storable cuts text that nothing has checked to what a log can hold.
func storable(text string) string {
	return strings.ToValidUTF8(strings.ReplaceAll(text[:min(len(text), 500)], "\x00", ""), "")
}

// AuditLog returns up to limit entries to a site admin, newest first.
func (s *Store) AuditLog(ctx context.Context, actor domain.Actor, filter domain.AuditFilter, limit int) ([]domain.AuditEntry, error) {
	if err := requireSiteAdmin(actor, "read the audit log"); err != nil {
		return nil, err
	}
	q := s.db.NewSelect().TableExpr("audit_log AS a").ColumnExpr("a.*, p.name AS project_name").
		Join("LEFT JOIN projects AS p ON p.id = a.project_id").OrderExpr("a.id DESC").Limit(int64(limit))
	if filter.Area != "" {
		q.Where("starts_with(a.action, ?)", storable(filter.Area)+".")
	}
	if text := strings.TrimSpace(storable(filter.Text)); text != "" {
		q.Where("strpos(lower(concat_ws(' ', a.actor, a.subject, p.name, a.address)), lower(?)) > 0", text)
	}
	if filter.Before > 0 {
		q.Where("a.id < ?", filter.Before)
	}
	var entries []domain.AuditEntry
	err := q.Scan(ctx, &entries)
	return entries, err
}
