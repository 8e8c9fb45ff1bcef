package db

import (
	"context"
	"slices"
	"time"

	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"bcfhub/domain"
)

var resendsByProject = rateLimit{"tests and resends of webhooks in this project", 300, time.Hour}

type deliveryRow struct {
	bun.BaseModel `bun:"table:webhook_deliveries,alias:d"`

	ID        string `bun:",pk"`
	WebhookID string
	Event     int64
	Kind      domain.EventKind
	Batch     string
	State     domain.DeliveryState
	Round     int
	Attempts  []domain.DeliveryAttempt `bun:"type:jsonb"`
	Created   time.Time
}

func newDelivery(webhookID string, event int64, kind domain.EventKind) deliveryRow {
	return deliveryRow{
		ID: domain.NewGUID(), WebhookID: webhookID, Event: event, Kind: kind, State: domain.DeliveryPending,
		Attempts: []domain.DeliveryAttempt{}, Created: domain.Instant(time.Now()),
	}
}

func (row deliveryRow) delivery() domain.Delivery {
	return domain.Delivery{ID: row.ID, Event: row.Event, Kind: row.Kind, State: row.State, Attempts: row.Attempts, Created: row.Created.UTC()}
}

// public is the reader as a viewer in no team, which is how a webhook sees the project.
func (r *reader) public() *reader {
	project := *r.project
	project.Access = domain.Access{Role: domain.Viewer}
	return &reader{ctx: r.ctx, tx: r.tx, project: &project}
}

// queueDeliveries makes a delivery of each event after cursor for each webhook that asks for it.
func (s *Store) queueDeliveries(r *reader, tx bun.Tx, cursor int64) error {
	hooks, err := r.webhooks()
	if err != nil {
		return err
	}
	for _, hook := range hooks {
		if hook.Paused {
			continue
		}
		var events []eventRow
		if err := r.filter(r.public().selectEvents(), eventFields, eventsBetween(max(cursor, hook.Since), r.project.LastEvent)).
			ColumnExpr("e.number, e.kind, e.batch, e.topic_id").Where("e.kind IN (?)", bun.List(hook.Events)).
			OrderExpr("e.number").Scan(r.ctx, &events); err != nil {
			return err
		}
		if err := s.addDeliveries(r.ctx, tx, r.project.ID, hook.deliveriesOf(events)); err != nil {
			return err
		}
	}
	return nil
}

// deliveriesOf gives a chat one message for a batch that touched several topics.
func (hook webhookRow) deliveriesOf(events []eventRow) []deliveryRow {
	firstTopic, several := map[string]int64{}, map[string]bool{}
	for _, e := range events {
		if first, seen := firstTopic[e.Batch]; !seen {
			firstTopic[e.Batch] = e.TopicID
		} else if first != e.TopicID && e.Batch != "" && hook.Format != domain.WebhookJSON {
			several[e.Batch] = true
		}
	}
	var rows []deliveryRow
	told := map[string]bool{}
	for _, e := range events {
		row := newDelivery(hook.ID, e.Number, e.Kind)
		if several[e.Batch] {
			row.Kind, row.Batch = domain.WebhookBatch, e.Batch
		}
		if !told[e.Batch] {
			rows, told[e.Batch] = append(rows, row), several[e.Batch]
		}
	}
	return rows
}

func (s *Store) addDeliveries(ctx context.Context, tx bun.Tx, projectID string, rows []deliveryRow) error {
	for chunk := range slices.Chunk(rows, rowsPerStatement) {
		if _, err := tx.NewInsert().Model(&chunk).Returning("NULL").Exec(ctx); err != nil {
			return err
		}
	}
	jobs := make([]river.InsertManyParams, len(rows))
	for i, row := range rows {
		jobs[i] = row.job(projectID)
		if len(rows) > 100 {
			jobs[i].InsertOpts.Priority = 3 // one project's import does not hold up the others
		}
	}
	return s.enqueue(ctx, tx, jobs...)
}

// Deliveries returns up to limit entries of a webhook's log, newest first.
func (s *Store) Deliveries(ctx context.Context, actor domain.Actor, projectID, webhookID string, skip, limit int) ([]domain.Delivery, error) {
	hook, err := s.Webhook(ctx, actor, projectID, webhookID)
	if err != nil {
		return nil, err
	}
	var rows []deliveryRow
	err = s.db.NewSelect().Model(&rows).Where("webhook_id = ?", hook.ID).OrderExpr("position DESC").
		Offset(int64(max(skip, 0))).Limit(int64(limit)).Scan(ctx)
	log := make([]domain.Delivery, len(rows))
	for i, row := range rows {
		log[i] = row.delivery()
	}
	return log, err
}

// PingWebhook queues a test message.
func (s *Store) PingWebhook(ctx context.Context, actor domain.Actor, projectID, webhookID string) (domain.Delivery, error) {
	var row deliveryRow
	err := s.sendByHand(ctx, actor, projectID, webhookID, func(tx bun.Tx, hook webhookRow) error {
		row = newDelivery(hook.ID, 0, domain.WebhookPing)
		return s.addDeliveries(ctx, tx, hook.ProjectID, []deliveryRow{row})
	})
	return row.delivery(), err
}

// Resend queues a delivery again, under the same ID and with a fresh run of retries.
func (s *Store) Resend(ctx context.Context, actor domain.Actor, projectID, webhookID, deliveryID string) (domain.Delivery, error) {
	var delivery domain.Delivery
	err := s.sendByHand(ctx, actor, projectID, webhookID, func(tx bun.Tx, hook webhookRow) error {
		var rows []deliveryRow
		if err := tx.NewRaw(`
			UPDATE webhook_deliveries SET state = ?, round = round + 1 WHERE webhook_id = ? AND id = ?
			RETURNING id, event, kind, state, round, attempts, created`,
			domain.DeliveryPending, hook.ID, domain.CanonicalGUID(storable(deliveryID))).Scan(ctx, &rows); err != nil {
			return err
		}
		if len(rows) == 0 {
			return domain.Errorf(domain.NotFound, "This webhook has no delivery %.100q. The log keeps them for %d days.", deliveryID, deliveryDays)
		}
		delivery = rows[0].delivery()
		return s.enqueue(ctx, tx, rows[0].job(hook.ProjectID))
	})
	return delivery, err
}

func (s *Store) sendByHand(ctx context.Context, actor domain.Actor, projectID, webhookID string, queue func(bun.Tx, webhookRow) error) error {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return err
	}
	if err := r.project.Access.Require(domain.Coordinator, manageWebhooks); err != nil {
		return err
	}
	hook, err := r.webhook(webhookID)
	if err != nil {
		return err
	}
	if hook.Paused {
		return domain.Errorf(domain.Conflict, "This webhook is paused. Resume it first.")
	}
	if err := s.spend(ctx, resendsByProject, r.project.ID); err != nil {
		return err
	}
	return s.db.RunInTx(ctx, nil, func(_ context.Context, tx bun.Tx) error { return queue(tx, hook) })
}
