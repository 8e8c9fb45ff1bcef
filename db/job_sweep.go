package db

import (
	"context"
	"errors"
	"time"

	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// How many days things are kept.
const (
	notificationDays = 180
	deliveryDays     = 30
	outboxDays       = 2
	unconfirmedDays  = 7
)

// remindedDays is how long ago a due date may have passed and still be news.
const remindedDays = 3

type sweepJob struct{}

func (sweepJob) Kind() string { return "sweep" }

// Sweep does the work that the clock calls for: reminders of due dates, daily digests, and
// deleting what is old. Doing it twice does no harm.
func (j *Jobs) Sweep(ctx context.Context, now time.Time) error {
	daysAgo := func(days int) time.Time { return now.AddDate(0, 0, -days) }
	_, err := j.store.db.ExecContext(ctx, `
		DELETE FROM notifications WHERE at < ?; DELETE FROM webhook_deliveries WHERE created < ?; DELETE FROM mail_outbox WHERE at < ?;
		DELETE FROM drops WHERE NOT confirmed AND at < ?`,
		daysAgo(notificationDays), daysAgo(deliveryDays), daysAgo(outboxDays), daysAgo(unconfirmedDays))
	return errors.Join(err, j.remind(ctx, now), j.queueDigests(ctx, now), j.store.endIdleMeetings(ctx, now))
}

// remind tells assignees once that a topic is due today or tomorrow, and once that it is overdue.
func (j *Jobs) remind(ctx context.Context, now time.Time) error {
	today := domain.Day(now.UTC())
	near := bun.SafeQuery("t.due >= ? AND t.due < ?", today.AddDate(0, 0, -remindedDays), today.AddDate(0, 0, 2))
	var projects []string
	failure := j.store.db.NewRaw(`
		SELECT id FROM projects AS p WHERE archived IS NULL AND EXISTS (SELECT FROM topics AS t WHERE t.project_id = p.id AND ?)`,
		near).Scan(ctx, &projects)
	for _, id := range projects {
		failure = errors.Join(failure, j.store.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
			r, err := hubReader(ctx, tx, id)
			if err != nil {
				return err
			}
			topics, err := r.scanTopics(r.live(r.selectTopics()).Where("?", near).OrderExpr("t.number"))
			if err != nil {
				return err
			}
			listeners, err := r.listeners()
			if err != nil {
				return err
			}
			var rows []notificationRow
			for _, t := range topics {
				row := notificationRow{ProjectID: id, TopicID: t.ID, Reason: domain.ReasonDue, Subject: t.Due.Format(time.DateOnly), At: now}
				if row.Bundle = row.Subject; r.project.Overdue(t, today) {
					row.Reason = domain.ReasonOverdue
				}
				for _, user := range r.project.Reminded(t, listeners) {
					row.UserID = user.ID
					rows = append(rows, row)
				}
			}
			return j.notify(ctx, tx, rows)
		}))
	}
	return failure
}

func (j *Jobs) queueDigests(ctx context.Context, now time.Time) error {
	return j.store.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		var due []struct{ UserID, Zone string }
		if err := tx.NewRaw("SELECT user_id, zone FROM mail_settings WHERE pace = 'daily' AND next_digest <= ? FOR UPDATE SKIP LOCKED",
			now).Scan(ctx, &due); err != nil {
			return err
		}
		var jobs []river.InsertManyParams
		for _, row := range due {
			zone := domain.ZoneNamed(row.Zone)
			if _, err := tx.ExecContext(ctx, "UPDATE mail_settings SET next_digest = ? WHERE user_id = ?", domain.NextDigest(now, zone), row.UserID); err != nil {
				return err
			}
			jobs = append(jobs, mailJob(newsJob{UserID: row.UserID, Digest: true}, 0))
		}
		return j.store.enqueue(ctx, tx, jobs...)
	})
}
