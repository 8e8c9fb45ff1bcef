package db

import (
	"context"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

type toolRow struct {
	bun.BaseModel `bun:"table:tools,alias:tool"`

	ID string
	domain.Caller
	Seen time.Time
}

type toolRequestsRow struct {
	bun.BaseModel `bun:"table:tool_requests,alias:r"`

	ToolID                     string
	Hour                       time.Time
	Route                      string
	Requests, Failures, Micros int64
}

type toolFailureRow struct {
	bun.BaseModel `bun:"table:tool_failures,alias:f"`

	ToolID                string
	At                    time.Time
	Request, Method, Path string
	Status                int
	Message, Address      string
}

func (row toolFailureRow) request() domain.ToolRequest {
	return domain.ToolRequest{At: row.At, Request: row.Request, Method: row.Method, Path: row.Path, Status: row.Status, Message: row.Message, Address: row.Address}
}

// ToolUses lists for a site admin up to limit tools that have called the API since then, the latest
// first. text, if set, is part of a tool's user, name or program, or the id of a failed request.
func (s *Store) ToolUses(ctx context.Context, actor domain.Actor, since time.Time, text string, limit int) ([]domain.ToolUse, error) {
	text = strings.TrimSpace(storable(text))
	return s.toolUses(ctx, actor, since, limit, bun.SafeQuery(`
		t.seen >= ?1 AND (strpos(lower(concat_ws(' ', t.email, t.via, t.agent)), lower(?0)) > 0
			OR t.id IN (SELECT tool_id FROM tool_failures WHERE request = upper(?0)))`, text, since))
}

func (s *Store) toolUses(ctx context.Context, actor domain.Actor, since time.Time, limit int, which any) ([]domain.ToolUse, error) {
	if err := requireSiteAdmin(actor, "see the use of the API"); err != nil {
		return nil, err
	}
	// So that whoever has just tried a tool finds it. Other nodes are a few seconds behind.
	if err := s.saveToolUse(ctx); err != nil {
		return nil, err
	}
	var rows []struct {
		Email, Via, Agent     string
		Seen, At              time.Time
		Requests, Failures    int64
		Status                int
		Method, Path, Message string
	}
	err := s.db.NewRaw(`
		SELECT t.email, t.via, t.agent, t.seen, r.*, f.*
		FROM (SELECT * FROM tools AS t WHERE ?0 ORDER BY t.seen DESC LIMIT ?2) AS t
		CROSS JOIN LATERAL (
			SELECT sum(requests)::bigint AS requests, sum(failures)::bigint AS failures FROM tool_requests WHERE tool_id = t.id AND hour >= ?1) AS r
		LEFT JOIN LATERAL (
			SELECT at, status, method, path, message FROM tool_failures WHERE tool_id = t.id AND at >= ?1 ORDER BY id DESC LIMIT 1) AS f ON true
		ORDER BY t.seen DESC`, which, since.Truncate(time.Hour), limit).Scan(ctx, &rows)
	uses := make([]domain.ToolUse, len(rows))
	for i, row := range rows {
		uses[i] = domain.ToolUse{Caller: domain.Caller{Email: row.Email, Via: row.Via, Agent: row.Agent}, Seen: row.Seen, Requests: row.Requests, Failures: row.Failures}
		if row.Status != 0 {
			uses[i].LastFailure = &domain.ToolRequest{At: row.At, Status: row.Status, Method: row.Method, Path: row.Path, Message: row.Message}
		}
	}
	return uses, err
}

// ToolReport tells a site admin what one tool has asked for since then, and what went wrong.
func (s *Store) ToolReport(ctx context.Context, actor domain.Actor, id string, since time.Time) (*domain.ToolReport, error) {
	uses, err := s.toolUses(ctx, actor, since, 1, bun.SafeQuery("t.id = ?", storable(id)))
	if err != nil {
		return nil, err
	} else if len(uses) == 0 {
		return nil, domain.Errorf(domain.NotFound, "No such tool has called the API in the last %d days.", domain.ToolUseDays)
	}
	report := &domain.ToolReport{ToolUse: uses[0]}
	id, since = report.ID(), since.Truncate(time.Hour)
	if err := s.db.NewRaw(`
		SELECT route, sum(requests)::bigint AS requests, sum(failures)::bigint AS failures, (1000 * sum(micros) / sum(requests))::bigint AS mean
		FROM tool_requests WHERE tool_id = ? AND hour >= ? GROUP BY route ORDER BY failures DESC, requests DESC, route`, id, since).Scan(ctx, &report.Routes); err != nil {
		return nil, err
	}
	var failures []toolFailureRow
	err = s.db.NewSelect().Model(&failures).Where("tool_id = ? AND at >= ?", id, since).OrderExpr("id DESC").Scan(ctx)
	for _, row := range failures {
		report.Latest = append(report.Latest, row.request())
	}
	return report, err
}

func (s *Store) pruneToolUse(ctx context.Context) error {
	_, err := s.db.ExecContext(ctx, `SELECT pg_advisory_xact_lock(?1);
		DELETE FROM tool_requests WHERE hour < ?0; DELETE FROM tool_failures WHERE at < ?0; DELETE FROM tools WHERE seen < ?0`,
		time.Now().AddDate(0, 0, -domain.ToolUseDays).Truncate(time.Hour), int64(toolUseLock))
	return err
}
