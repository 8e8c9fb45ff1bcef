package db

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

const (
	toolUseInterval = 5 * time.Second
	// A tool that fails in a loop is counted in full, but only some of its failures are kept.
	failuresPerFlush, failuresPerTool = 20, 200
	// Anybody can make up program names. Past so many tools in a day, a node lumps new ones together.
	mostTools, mostStrangers = 5000, 200
)

// toolMeter counts in memory, so that a read through the API does not become a write.
type toolMeter struct {
	mu      sync.Mutex
	pending map[domain.Caller]*pendingUse

	day       time.Time
	known     map[domain.Caller]bool
	strangers int
}

type pendingUse struct {
	seen     time.Time
	routes   map[routeHour]*toolRequestsRow
	failures []domain.ToolRequest
}

type routeHour struct {
	route string
	hour  int64
}

// NoteToolRequest counts a request. It never waits for the database.
func (s *Store) NoteToolRequest(r domain.ToolRequest) {
	m := &s.tools
	m.mu.Lock()
	defer m.mu.Unlock()
	r.Via, r.Agent = storable(r.Via), storable(r.Agent[:min(len(r.Agent), 200)])
	r.Caller = m.admit(r.Caller, r.At)
	if m.pending == nil {
		m.pending = map[domain.Caller]*pendingUse{}
	}
	use := m.pending[r.Caller]
	if use == nil {
		use = &pendingUse{routes: map[routeHour]*toolRequestsRow{}}
		m.pending[r.Caller] = use
	}
	hour := r.At.Truncate(time.Hour)
	key := routeHour{r.Method + " " + r.Route, hour.Unix()}
	row := use.routes[key]
	if row == nil {
		row = &toolRequestsRow{ToolID: r.ID(), Hour: hour, Route: key.route}
		use.routes[key] = row
	}
	use.seen, row.Requests, row.Micros = r.At, row.Requests+1, row.Micros+r.Took.Microseconds()
	if r.Failed() {
		if row.Failures++; len(use.failures) < failuresPerFlush {
			r.Path, r.Message, r.Address = storable(r.Path), storable(r.Message), storable(r.Address)
			use.failures = append(use.failures, r)
		}
	}
}

func (m *toolMeter) admit(c domain.Caller, at time.Time) domain.Caller {
	if day := at.Truncate(24 * time.Hour); day.After(m.day) {
		m.day, m.known, m.strangers = day, map[domain.Caller]bool{}, 0
	}
	switch stranger := c.Email == ""; {
	case m.known[c]:
	case len(m.known) >= mostTools || stranger && m.strangers >= mostStrangers:
		c.Agent = "(other programs)"
	default:
		if m.known[c] = true; stranger {
			m.strangers++
		}
	}
	return c
}

// saveToolUse writes what has been counted. What it cannot write waits for the next time, since
// the failures during an outage are the ones that will be asked about.
func (s *Store) saveToolUse(ctx context.Context) error {
	m := &s.tools
	m.mu.Lock()
	pending := m.pending
	m.pending = nil
	m.mu.Unlock()
	if len(pending) == 0 {
		return nil
	}
	err := s.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error { return writeToolUse(ctx, tx, pending) })
	if err != nil {
		m.putBack(pending)
	}
	return err
}

func (m *toolMeter) putBack(earlier map[domain.Caller]*pendingUse) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for caller, later := range m.pending {
		use := earlier[caller]
		if use == nil {
			earlier[caller] = later
			continue
		}
		use.seen, use.failures = later.seen, append(use.failures, later.failures...)
		use.failures = use.failures[:min(len(use.failures), failuresPerFlush)]
		for key, row := range later.routes {
			if was := use.routes[key]; was != nil {
				row.Requests, row.Failures, row.Micros = row.Requests+was.Requests, row.Failures+was.Failures, row.Micros+was.Micros
			}
			use.routes[key] = row
		}
	}
	m.pending = earlier
}

// toolUseLock makes nodes take turns, or their upserts of the same rows could deadlock.
const toolUseLock = migrationLock + 2

func writeToolUse(ctx context.Context, tx bun.Tx, pending map[domain.Caller]*pendingUse) error {
	var (
		tools    []toolRow
		requests []toolRequestsRow
		failures []toolFailureRow
		failing  []string
	)
	for caller, use := range pending {
		id := caller.ID()
		tools = append(tools, toolRow{ID: id, Caller: caller, Seen: use.seen})
		for _, row := range use.routes {
			requests = append(requests, *row)
		}
		for _, r := range use.failures {
			failures = append(failures, toolFailureRow{
				ToolID: id, At: r.At, Request: r.Request, Method: r.Method, Path: r.Path, Status: r.Status, Message: r.Message, Address: r.Address,
			})
		}
		if len(use.failures) > 0 {
			failing = append(failing, id)
		}
	}
	if _, err := tx.ExecContext(ctx, "SELECT pg_advisory_xact_lock(?)", int64(toolUseLock)); err != nil {
		return err
	}
	if _, err := tx.NewInsert().Model(&tools).On("CONFLICT (id) DO UPDATE").Set("seen = greatest(tool.seen, excluded.seen)").Exec(ctx); err != nil {
		return err
	}
	for rows := range slices.Chunk(requests, rowsPerStatement) {
		if _, err := tx.NewInsert().Model(&rows).On("CONFLICT (tool_id, hour, route) DO UPDATE").
			Set("requests = r.requests + excluded.requests, failures = r.failures + excluded.failures, micros = r.micros + excluded.micros").Exec(ctx); err != nil {
			return err
		}
	}
	for rows := range slices.Chunk(failures, rowsPerStatement) {
		if _, err := tx.NewInsert().Model(&rows).Exec(ctx); err != nil {
			return err
		}
	}
	_, err := tx.ExecContext(ctx, `
		DELETE FROM tool_failures WHERE id IN (
			SELECT old.id FROM json_array_elements_text(?) AS tool,
				LATERAL (SELECT id FROM tool_failures WHERE tool_id = tool ORDER BY id DESC OFFSET ?) AS old)`, jsonList(failing), failuresPerTool)
	return err
}

// keepToolUse saves the counts every few seconds, and once more when ctx ends.
func (j *Jobs) keepToolUse(ctx context.Context) {
	for ctx.Err() == nil {
		waitFor(ctx, toolUseInterval, nil)
		saving, cancel := context.WithTimeout(context.WithoutCancel(ctx), toolUseInterval)
		if err := j.store.saveToolUse(saving); err != nil {
			slog.Debug("saving the use of the API is postponed", "error", err)
		}
		cancel()
	}
}
