package db

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"time"

	"github.com/riverqueue/river"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

const (
	// mailAttempts, by River's backoff of attempt⁴ seconds, span some seventeen hours.
	mailAttempts = 13
	// longestHold is how long a stream of notifications can keep their mail waiting.
	longestHold = 10 * time.Minute

	itemsPerMail    = 20
	picturesPerMail = 6
)

type linkJob struct {
	ID int64 `json:"id"`
}

func (linkJob) Kind() string { return "mail_link" }

type newsJob struct {
	UserID string `json:"user_id"`
	// Newest is the notification for which the job was queued. A later one has a job of its own.
	Newest int64 `json:"newest,omitempty"`
	Digest bool  `json:"digest,omitempty"`
}

func (newsJob) Kind() string { return "mail_news" }

func mailJob(args river.JobArgs, delay time.Duration) river.InsertManyParams {
	options := &river.InsertOpts{Queue: mailQueue, MaxAttempts: mailAttempts}
	if delay > 0 {
		options.ScheduledAt = time.Now().Add(delay)
	}
	return river.InsertManyParams{Args: args, InsertOpts: options}
}

// MailLink queues a mail that ends in a link to path. The link is deleted once it is sent.
func (j *Jobs) MailLink(ctx context.Context, to, subject, text, path string) error {
	return j.store.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		var job linkJob
		if err := tx.NewRaw("INSERT INTO mail_outbox (recipient, subject, text, path) VALUES (?, ?, ?, ?) RETURNING id",
			domain.PersonKey(to), subject, text, path).Scan(ctx, &job.ID); err != nil {
			return err
		}
		return j.store.enqueue(ctx, tx, mailJob(job, 0))
	})
}

var errNoMailer = errors.New("this node has no SMTP server set")

func (j *Jobs) sendLink(ctx context.Context, job *river.Job[linkJob]) error {
	if j.config.Mailer == nil {
		return errNoMailer
	}
	var mails []domain.LinkMail
	if err := j.store.db.NewRaw(`SELECT recipient AS "to", subject, text, path FROM mail_outbox WHERE id = ?`, job.Args.ID).
		Scan(ctx, &mails); err != nil || len(mails) == 0 {
		return err
	}
	if err := worthRetrying(j.config.Mailer.SendLink(ctx, mails[0])); err != nil {
		return err
	}
	_, err := j.store.db.ExecContext(ctx, "DELETE FROM mail_outbox WHERE id = ?", job.Args.ID)
	return err
}

// worthRetrying logs a failure to send, and returns it unless it is final.
func worthRetrying(err error) error {
	switch domain.CodeOf(err) {
	case "":
	case domain.Invalid:
		slog.Warn("a mail was refused", "error", err)
	default:
		slog.Warn("a mail could not be sent; trying again later", "error", err)
		return err
	}
	return nil
}

// sendNews mails a user all that they have neither read nor been sent, and may see now.
func (j *Jobs) sendNews(ctx context.Context, job *river.Job[newsJob]) error {
	if j.config.Mailer == nil {
		return nil
	}
	userID := job.Args.UserID
	settings, err := j.store.mailSettings(ctx, userID)
	if err != nil || settings.Pace == domain.PaceDaily && !job.Args.Digest {
		return err
	}
	return j.store.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		if _, err := tx.ExecContext(ctx, "SELECT pg_advisory_xact_lock(hashtextextended(?, 0))", InboxKey(userID)); err != nil {
			return err
		}
		var ids []int64
		var oldest time.Time
		if err := tx.NewRaw("SELECT coalesce(array_agg(id), '{}'), coalesce(min(at), now()) FROM notifications WHERE user_id = ? AND unmailed", userID).
			Scan(ctx, pgdialect.Array(&ids), &oldest); err != nil || len(ids) == 0 {
			return err
		}
		if !job.Args.Digest && slices.Max(ids) > job.Args.Newest && time.Since(oldest) < longestHold {
			return nil
		}
		if settings.Pace != domain.PaceOff && settings.Reachable {
			mail := domain.NewsMail{To: settings.User, Digest: settings.Pace == domain.PaceDaily, Token: settings.Token}
			if err := j.store.fillNews(ctx, tx, &mail, ids); err != nil {
				return err
			}
			if mail.Total > 0 {
				if err := worthRetrying(j.config.Mailer.SendNews(ctx, mail)); err != nil {
					return err
				}
			}
		}
		_, err := tx.ExecContext(ctx, "UPDATE notifications SET unmailed = false WHERE id = ANY(?)", pgdialect.Array(ids))
		return err
	})
}

func (s *Store) fillNews(ctx context.Context, tx bun.Tx, mail *domain.NewsMail, among []int64) (err error) {
	var ids []int64
	if err := visibleNotifications(tx, mail.To.ID).Column("n.id").Where("n.unread AND n.id = ANY(?)", pgdialect.Array(among)).
		OrderExpr("n.bundle <> '', n.id").Scan(ctx, &ids); err != nil {
		return err
	}
	mail.Total, mail.Pictures = len(ids), map[string][]byte{}
	if mail.Items, err = describeNotifications(ctx, tx, mail.To.ID, ids[:min(len(ids), itemsPerMail)]); err != nil {
		return err
	}
	for _, n := range mail.Items {
		if n.Cover == "" || mail.Pictures[n.Cover] != nil || len(mail.Pictures) == picturesPerMail {
			continue
		}
		// A snapshot that cannot be read is no reason to hold the mail back.
		if picture, err := s.Thumbnail(ctx, domain.Actor{User: mail.To}, n.ProjectID, domain.ByNumber(n.TopicNumber), ""); err == nil {
			mail.Pictures[n.Cover] = picture
		}
	}
	return nil
}
