package db

import (
	"context"
	"crypto/rand"
	"encoding/base64"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

const (
	maxWebhooks    = 20
	manageWebhooks = "manage webhooks"
)

type webhookRow struct {
	bun.BaseModel `bun:"table:webhooks,alias:h"`

	ID        string `bun:",pk"`
	ProjectID string
	URL       string `bun:"url"`
	Format    domain.WebhookFormat
	Events    []domain.EventKind `bun:",array"`
	Secret    string
	Paused    bool
	Since     int64
	Created   time.Time
	Latest    domain.DeliveryState `bun:",scanonly"`
}

func (row webhookRow) webhook() domain.Webhook {
	return domain.Webhook{
		ID: row.ID, URL: row.URL, Format: row.Format, Events: row.Events, Secret: row.Secret, Paused: row.Paused,
		Created: row.Created.UTC(), Latest: row.Latest,
	}
}

func (r *reader) webhooks() (rows []webhookRow, err error) {
	err = r.tx.NewSelect().Model(&rows).
		ColumnExpr("h.*, (SELECT state FROM webhook_deliveries WHERE webhook_id = h.id ORDER BY position DESC LIMIT 1) AS latest").
		Where("h.project_id = ?", r.project.ID).OrderExpr("h.created, h.id").Scan(r.ctx)
	return rows, err
}

// webhook finds one for an actor who may know its URL and secret.
func (r *reader) webhook(id string) (webhookRow, error) {
	if err := r.project.Access.RequireEvenArchived(domain.Coordinator, manageWebhooks); err != nil {
		return webhookRow{}, err
	}
	rows, err := r.webhooks()
	if err != nil {
		return webhookRow{}, err
	}
	i := slices.IndexFunc(rows, func(row webhookRow) bool { return row.ID == domain.CanonicalGUID(id) })
	if i < 0 {
		return webhookRow{}, domain.Errorf(domain.NotFound, "This project has no webhook %.100q. It may have been removed.", id)
	}
	return rows[i], nil
}

// Webhooks lists a project's webhooks to a coordinator.
func (s *Store) Webhooks(ctx context.Context, actor domain.Actor, projectID string) ([]domain.Webhook, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	if err := r.project.Access.RequireEvenArchived(domain.Coordinator, manageWebhooks); err != nil {
		return nil, err
	}
	rows, err := r.webhooks()
	hooks := make([]domain.Webhook, len(rows))
	for i, row := range rows {
		hooks[i] = row.webhook()
	}
	return hooks, err
}

// Webhook returns one webhook to a coordinator.
func (s *Store) Webhook(ctx context.Context, actor domain.Actor, projectID, id string) (domain.Webhook, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return domain.Webhook{}, err
	}
	row, err := r.webhook(id)
	return row.webhook(), err
}

// SaveWebhook sets a webhook's URL, format, events and pause, or adds one if ID is empty. It gets
// only the events that follow its adding or resuming.
func (s *Store) SaveWebhook(ctx context.Context, actor domain.Actor, projectID string, hook domain.Webhook) (domain.Webhook, error) {
	var row webhookRow
	err := s.write(ctx, actor, projectID, func(w *writer) (err error) {
		if err := w.project.Access.Require(domain.Coordinator, manageWebhooks); err != nil {
			return err
		}
		action := "project.webhook-changed"
		if hook.ID == "" {
			action = "project.webhook-added"
			row, err = w.newWebhook()
		} else {
			row, err = w.webhook(hook.ID)
		}
		if err != nil {
			return err
		}
		if err := hook.Check(); err != nil {
			return err
		}
		if row.Paused {
			row.Since = w.project.LastEvent
		}
		row.URL, row.Format, row.Events, row.Paused = hook.URL, hook.Format, hook.Events, hook.Paused
		if err := insertRows(w, []webhookRow{row}, "id"); err != nil {
			return err
		}
		return w.audit(action, hook.Host(), "")
	})
	return row.webhook(), err
}

func (w *writer) newWebhook() (webhookRow, error) {
	rows, err := w.webhooks()
	if len(rows) >= maxWebhooks {
		return webhookRow{}, domain.Errorf(domain.Conflict, "A project can have %d webhooks. Remove one first.", maxWebhooks)
	}
	var key [32]byte
	_, _ = rand.Read(key[:]) // never fails
	return webhookRow{
		ID: domain.NewGUID(), ProjectID: w.project.ID, Secret: "whsec_" + base64.StdEncoding.EncodeToString(key[:]),
		Since: w.project.LastEvent, Created: w.now,
	}, err
}

// DeleteWebhook removes a webhook with its log. Deliveries that wait are dropped.
func (s *Store) DeleteWebhook(ctx context.Context, actor domain.Actor, projectID, id string) error {
	return s.write(ctx, actor, projectID, func(w *writer) error {
		row, err := w.webhook(id)
		if err != nil {
			return err
		}
		if _, err := w.tx.ExecContext(ctx, "DELETE FROM webhooks WHERE id = ?", row.ID); err != nil {
			return err
		}
		return w.audit("project.webhook-removed", row.webhook().Host(), "")
	})
}
