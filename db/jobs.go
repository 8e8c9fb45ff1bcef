package db

import (
	"context"
	"database/sql"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/rivermigrate"
	"github.com/uptrace/bun"

	"bcfhub/domain"
)

const (
	jobTimeout    = 2 * time.Minute
	drainTimeout  = 10 * time.Second
	sweepInterval = 5 * time.Minute

	// Each has workers of its own, so that a dead webhook holds up no mail.
	mailQueue    = "mail"
	webhookQueue = "webhooks"
)

// Mailer sends mail. An error of code Invalid says that trying again is of no use.
type Mailer interface {
	SendLink(context.Context, domain.LinkMail) error
	SendNews(context.Context, domain.NewsMail) error
}

// JobConfig is how the background work reaches the world.
type JobConfig struct {
	// Mailer is nil on a hub that sends no mail.
	Mailer Mailer
	// MailDelay is how long a mail waits for further notifications to join it.
	MailDelay time.Duration
	// Post makes one attempt at a delivery. It may set RetryAt to put the next one off.
	Post func(context.Context, domain.WebhookMessage) domain.DeliveryAttempt
}

// Jobs is a node's share of the background work: it follows the projects' logs, and sends mail and
// webhooks through River's queues. Any number of nodes may run it at once.
type Jobs struct {
	store  *Store
	config JobConfig
}

// Jobs returns the background work, which waits until it is started.
func (s *Store) Jobs(config JobConfig) *Jobs { return &Jobs{s, config} }

// Start begins the work. stop lets running jobs finish, and must be called before the Store closes.
func (j *Jobs) Start(ctx context.Context) (stop func(), err error) {
	workers := river.NewWorkers()
	river.AddWorker(workers, river.WorkFunc(j.sendLink))
	river.AddWorker(workers, river.WorkFunc(j.sendNews))
	river.AddWorker(workers, river.WorkFunc(j.deliver))
	river.AddWorker(workers, river.WorkFunc(func(ctx context.Context, _ *river.Job[sweepJob]) error { return j.Sweep(ctx, time.Now()) }))
	client, err := river.NewClient(riverdatabasesql.New(j.store.db.DB), &river.Config{
		Workers: workers,
		Queues:  map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: 1}, mailQueue: {MaxWorkers: 3}, webhookQueue: {MaxWorkers: 8}},
		PeriodicJobs: []*river.PeriodicJob{river.NewPeriodicJob(river.PeriodicInterval(sweepInterval),
			func() (river.JobArgs, *river.InsertOpts) { return sweepJob{}, &river.InsertOpts{MaxAttempts: 1} },
			&river.PeriodicJobOpts{RunOnStart: true})},
		PollOnly:   true, // River cannot listen through pgdriver
		JobTimeout: jobTimeout, RescueStuckJobsAfter: jobTimeout + time.Minute, SoftStopTimeout: drainTimeout,
		Logger: slog.New(warningsOnly{slog.Default().Handler()}),
	})
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	if err := client.Start(ctx); err != nil {
		cancel()
		return nil, fmt.Errorf("start the background jobs: %w", err)
	}
	var following sync.WaitGroup
	following.Go(func() { j.followLogs(ctx) })
	following.Go(func() { j.keepUp(ctx) })
	following.Go(func() { j.keepToolUse(ctx) })
	return func() {
		cancel()
		following.Wait()
		<-client.Stopped()
	}, nil
}

// enqueue adds jobs that run if tx commits.
func (s *Store) enqueue(ctx context.Context, tx bun.Tx, jobs ...river.InsertManyParams) error {
	if len(jobs) == 0 {
		return nil
	}
	client, err := river.NewClient(riverdatabasesql.New(s.db.DB), &river.Config{PollOnly: true})
	if err != nil {
		return err
	}
	for chunk := range slices.Chunk(jobs, rowsPerStatement) {
		if _, err := client.InsertManyTx(ctx, tx.Tx, chunk); err != nil {
			return err
		}
	}
	return nil
}

// riverMigrations are River's own, to be applied like the hub's and under the same lock.
var riverMigrations = sync.OnceValue(func() []migration {
	migrator, err := rivermigrate.New[*sql.Tx](riverdatabasesql.New(nil), nil)
	if err != nil {
		panic(err) // it only reads embedded files
	}
	var all []migration
	for _, m := range migrator.AllVersions() {
		all = append(all, migration{fmt.Sprintf("river_%03d", m.Version), strings.ReplaceAll(m.SQLUp, "/* TEMPLATE: schema */", "")})
	}
	return all
})

// warningsOnly keeps River's running commentary out of the log.
type warningsOnly struct{ slog.Handler }

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}
