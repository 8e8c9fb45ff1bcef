package db

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

const (
	// logPoll is how often the logs are looked at when no notification says to.
	logPoll = 15 * time.Second
	// logSpacing makes one round of a tool's burst of writes.
	logSpacing = 250 * time.Millisecond
)

// followLogs calls CatchUp whenever a log may have grown, until ctx ends.
func (j *Jobs) followLogs(ctx context.Context) {
	woken := make(chan struct{}, 1)
	var listening sync.WaitGroup
	defer listening.Wait()
	listening.Go(func() {
		for ctx.Err() == nil {
			err := j.store.Listen(ctx, func(key string) {
				if !strings.Contains(key, ":") { // a key of another kind says nothing of a log
					select {
					case woken <- struct{}{}:
					default:
					}
				}
			})
			slog.Debug("notifications stopped listening to the database", "error", err)
			waitFor(ctx, 2*time.Second, nil)
		}
	})
	for ctx.Err() == nil {
		if err := j.CatchUp(ctx); err != nil && ctx.Err() == nil {
			slog.Warn("notifications and webhooks are postponed", "error", err)
		}
		waitFor(ctx, logSpacing, nil)
		waitFor(ctx, logPoll, woken)
	}
}

func waitFor(ctx context.Context, longest time.Duration, woken <-chan struct{}) {
	select {
	case <-ctx.Done():
	case <-time.After(longest):
	case <-woken:
	}
}

// CatchUp turns the events that no node has yet read into notifications and webhook deliveries.
func (j *Jobs) CatchUp(ctx context.Context) error {
	var behind []string
	if err := j.store.db.NewRaw(`
		SELECT p.id FROM projects AS p LEFT JOIN log_cursors AS c ON c.project_id = p.id
		WHERE p.last_event > coalesce(c.event, 0)`).Scan(ctx, &behind); err != nil {
		return err
	}
	var failures []error
	for _, id := range behind {
		if err := j.store.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error { return j.readLog(ctx, tx, id) }); err != nil {
			failures = append(failures, fmt.Errorf("project %s: %w", id, err))
		}
	}
	return errors.Join(failures...)
}

// readLog moves the cursor to the log's end in the transaction that stores what follows from it, so
// each event counts once, and an import is never told in parts. The cursor's row keeps other nodes out.
func (j *Jobs) readLog(ctx context.Context, tx bun.Tx, projectID string) error {
	var cursor int64
	if err := tx.NewRaw(`
		INSERT INTO log_cursors AS c VALUES (?, 0) ON CONFLICT (project_id) DO UPDATE SET event = c.event
		RETURNING event`, projectID).Scan(ctx, &cursor); err != nil {
		return err
	}
	r, err := hubReader(ctx, tx, projectID)
	if err != nil || cursor >= r.project.LastEvent {
		return err
	}
	rows, err := r.notificationsSince(cursor)
	if err != nil {
		return err
	}
	if err := j.notify(ctx, tx, rows); err != nil {
		return err
	}
	if err := j.store.queueDeliveries(r, tx, cursor); err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, "UPDATE log_cursors SET event = ? WHERE project_id = ?", r.project.LastEvent, projectID)
	return err
}

// hubReader sees all of a project.
func hubReader(ctx context.Context, idb bun.IDB, projectID string) (*reader, error) {
	hub := domain.Operator()
	row, err := findProject(ctx, visibleProjects(idb, hub), projectID)
	if err != nil {
		return nil, err
	}
	return &reader{ctx: ctx, tx: idb, actor: hub, project: row.project(hub)}, nil
}

// eventsBetween matches the events after one number, up to and with another.
func eventsBetween(after, last int64) domain.Expr {
	return domain.And(domain.Compare("number", domain.OpGt, after), domain.Compare("number", domain.OpLe, last))
}
