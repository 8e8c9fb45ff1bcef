package db

import (
	"context"
	"database/sql"
	"time"

	"github.com/uptrace/bun"
)

// Vitals are figures of the whole hub, the same from every node.
type Vitals struct {
	DatabaseBytes       int64
	BackedUp, Collected time.Time
	Imports, Exports    int64
	// Created, Updated and Unchanged sum up what imports did to topics.
	Created, Updated, Unchanged int64
	OpenConflicts               int64
	ModelRevisions              int64
	// EventsBehind have not been turned into notifications and webhook deliveries yet.
	EventsBehind int64
	Queues       []QueueLoad `bun:"-"`
}

// QueueLoad counts the jobs of one queue.
type QueueLoad struct {
	Queue string
	// Waiting are due, and Later are put off. Discarded have been given up on in the last day.
	Waiting, Later, Running, Retrying, Discarded int64
	// WaitSeconds is how long the oldest of the waiting has been due.
	WaitSeconds float64
}

// Vitals reads the figures for the metrics.
func (s *Store) Vitals(ctx context.Context) (v Vitals, err error) {
	err = s.db.NewRaw(`
		SELECT pg_database_size(current_database()) AS database_bytes, i.backed_up, i.collected, x.*,
			(?) AS open_conflicts,
			(SELECT count(model_id) FROM model_revisions) AS model_revisions,
			(SELECT sum(p.last_event - coalesce(c.event, 0))::bigint FROM projects AS p LEFT JOIN log_cursors AS c ON c.project_id = p.id) AS events_behind
		FROM installation AS i, (
			SELECT count(*) FILTER (WHERE NOT export) AS imports, count(*) FILTER (WHERE export) AS exports,
				sum((counts->>'created')::int) AS created, sum((counts->>'updated')::int) AS updated, sum((counts->>'unchanged')::int) AS unchanged
			FROM exchanges) AS x`, allOpenConflicts(s.db).ColumnExpr("count(*)")).Scan(ctx, &v)
	if err == nil {
		v.Queues, err = queueLoads(ctx, s.db)
	}
	return v, err
}

// queueLoads includes the queues that are empty.
func queueLoads(ctx context.Context, idb bun.IDB) (loads []QueueLoad, err error) {
	err = idb.NewRaw(`
		SELECT queue,
			count(*) FILTER (WHERE due) AS waiting,
			count(*) FILTER (WHERE NOT due AND state IN ('available', 'scheduled', 'pending')) AS later,
			count(*) FILTER (WHERE state = 'running') AS running,
			count(*) FILTER (WHERE NOT due AND state = 'retryable') AS retrying,
			count(*) FILTER (WHERE state = 'discarded' AND finalized_at > now() - interval '1 day') AS discarded,
			extract(epoch FROM now() - min(scheduled_at) FILTER (WHERE due))::float8 AS wait_seconds
		FROM (SELECT name AS queue FROM river_queue) AS known FULL JOIN (
			SELECT queue, state, scheduled_at, finalized_at, state IN ('available', 'scheduled', 'retryable') AND scheduled_at <= now() AS due
			FROM river_job WHERE state NOT IN ('completed', 'cancelled')) AS jobs USING (queue)
		GROUP BY queue ORDER BY queue`).Scan(ctx, &loads)
	return loads, err
}

// Pool returns this node's pool of connections, for its statistics.
func (s *Store) Pool() *sql.DB { return s.db.DB }
