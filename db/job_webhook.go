package db

import (
	"context"
	"math/rand/v2"
	"net/http"
	"slices"
	"time"

	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// backoff is the wait after each failed attempt: the schedule that Standard Webhooks gives as its example.
var backoff = []time.Duration{
	5 * time.Second, 5 * time.Minute, 30 * time.Minute, 2 * time.Hour, 5 * time.Hour, 10 * time.Hour, 14 * time.Hour, 20 * time.Hour, 24 * time.Hour,
}

const attemptsKept = 20

// deliveryJob is one attempt. A failed one queues the next; River's own retries are for a failure of the hub.
type deliveryJob struct {
	ProjectID string `json:"project_id"`
	ID        string `json:"id"`
	Round     int    `json:"round"`
	Failures  int    `json:"failures"`
}

func (deliveryJob) Kind() string { return "webhook" }

func (row deliveryRow) job(projectID string) river.InsertManyParams {
	return deliveryJob{ProjectID: projectID, ID: row.ID, Round: row.Round}.at(time.Time{})
}

func (job deliveryJob) at(when time.Time) river.InsertManyParams {
	return river.InsertManyParams{Args: job, InsertOpts: &river.InsertOpts{Queue: webhookQueue, ScheduledAt: when}}
}

func (j *Jobs) deliver(ctx context.Context, job *river.Job[deliveryJob]) error {
	var rows []deliveryRow
	if err := j.store.db.NewSelect().Model(&rows).Where("id = ? AND round = ?", job.Args.ID, job.Args.Round).
		Where("state IN (?, ?)", domain.DeliveryPending, domain.DeliveryRetrying).Scan(ctx); err != nil || len(rows) == 0 {
		return err
	}
	row := rows[0]
	r, err := hubReader(ctx, j.store.db, job.Args.ProjectID)
	if err != nil {
		return err
	}
	message, err := r.webhookMessage(row)
	if err != nil {
		return err
	}
	var attempt domain.DeliveryAttempt
	if row.State = domain.DeliveryWithheld; message != nil {
		if attempt = j.config.Post(ctx, *message); ctx.Err() != nil {
			return ctx.Err()
		}
		row.State, attempt.RetryAt = outcome(attempt, job.Args.Failures)
		row.Attempts = append(row.Attempts[max(0, len(row.Attempts)+1-attemptsKept):], attempt)
	}
	return j.store.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		if attempt.Status == http.StatusGone {
			if _, err := tx.ExecContext(ctx, "UPDATE webhooks SET paused = true WHERE id = ? AND url = ?", row.WebhookID, message.Webhook.URL); err != nil {
				return err
			}
		}
		if _, err := tx.NewUpdate().Model(&row).Column("state", "attempts").WherePK().Where("round = ?", row.Round).
			Exec(ctx); err != nil || row.State != domain.DeliveryRetrying {
			return err
		}
		next := job.Args
		next.Failures++
		return j.store.enqueue(ctx, tx, next.at(attempt.RetryAt))
	})
}

// outcome says what follows an attempt that came after so many failures.
func outcome(attempt domain.DeliveryAttempt, failures int) (state domain.DeliveryState, retryAt time.Time) {
	switch {
	case attempt.Problem == "":
		return domain.DeliveryDelivered, time.Time{}
	case failures >= len(backoff) || attempt.Status == http.StatusGone:
		return domain.DeliveryFailed, time.Time{}
	}
	// The jitter keeps an endpoint that has recovered from meeting all its retries at once.
	wait := max(backoff[failures]+rand.N(backoff[failures]/10), min(attempt.RetryAt.Sub(attempt.At), slices.Max(backoff)))
	return domain.DeliveryRetrying, attempt.At.Add(wait)
}

// webhookMessage reads what a delivery tells. It is nil if that may no longer be told.
func (r *reader) webhookMessage(row deliveryRow) (*domain.WebhookMessage, error) {
	hook, err := r.webhook(row.WebhookID)
	if err != nil || hook.Paused {
		return nil, err
	}
	r = r.public()
	message := &domain.WebhookMessage{ID: row.ID, Webhook: hook.webhook(), Project: r.project, Event: domain.Event{Kind: row.Kind, At: row.Created}}
	if row.Kind == domain.WebhookPing {
		return message, nil
	}
	which := domain.Compare("number", domain.OpEq, row.Event)
	if row.Batch != "" {
		which = domain.Compare("batch", domain.OpEq, row.Batch)
	}
	events, err := r.events(domain.Query{Filter: which, Top: new(1)})
	if err != nil || len(events) == 0 {
		return nil, err
	}
	e := events[0]
	switch {
	case row.Batch != "":
		message.Event = domain.Event{Kind: row.Kind, Number: e.Number, At: e.At, Author: e.Author, Source: e.Source, Batch: e.Batch}
		err = r.filter(r.selectEvents(), eventFields, which).ColumnExpr("count(DISTINCT e.topic_id)").
			Where("e.kind IN (?)", bun.List(hook.Events)).Scan(r.ctx, &message.Topics)
		if message.Topics == 0 {
			return nil, err
		}
	case e.TopicNumber != 0:
		topics, err := r.scanTopics(r.scope(r.selectTopics()).Where("t.number = ?", e.TopicNumber))
		if err != nil || len(topics) == 0 {
			return nil, err
		}
		message.Event, message.Topic = e, topics[0]
	default:
		message.Event = e
	}
	return message, err
}
