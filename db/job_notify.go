package db

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/riverqueue/river"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// mostUnbundled is how many lines one batch may put in an inbox for one reason.
const mostUnbundled = 3

type notificationRow struct {
	bun.BaseModel `bun:"table:notifications,alias:n"`

	UserID    string
	ProjectID string
	TopicID   int64
	Reason    domain.Reason
	Event     int64
	Subject   string
	Bundle    string
	At        time.Time
	Unmailed  bool
}

func (r *reader) listeners() ([]domain.Listener, error) {
	members, err := r.members()
	if err != nil {
		return nil, err
	}
	teams, err := r.rosters()
	return r.project.Listeners(members, teams), err
}

// notificationsSince works out who hears of the events after cursor. Bundle is the events' batch.
func (r *reader) notificationsSince(cursor int64) ([]notificationRow, error) {
	listeners, err := r.listeners()
	if err != nil {
		return nil, err
	}
	// Renaming a team rewrites its topics' assignee in the same instant, and assigns nothing.
	teamEdits, err := r.events(domain.Query{Filter: domain.And(
		eventsBetween(cursor, r.project.LastEvent), domain.Compare("kind", domain.OpEq, string(domain.TeamUpdated)))})
	if err != nil {
		return nil, err
	}
	// Pages are of topics, so that no act is cut in two.
	var numbers []int64
	if err := r.filter(r.selectEvents(), eventFields, eventsBetween(cursor, r.project.LastEvent)).
		ColumnExpr("DISTINCT t.number").Where("t.number IS NOT NULL").OrderExpr("t.number").Scan(r.ctx, &numbers); err != nil {
		return nil, err
	}
	var rows []notificationRow
	for page := range slices.Chunk(numbers, rowsPerStatement) {
		acts, err := r.acts(page, cursor)
		if err != nil {
			return nil, err
		}
		for _, act := range acts {
			if slices.ContainsFunc(teamEdits, func(e domain.Event) bool { return sameWrite(e, act.Events[0]) }) {
				continue
			}
			for _, h := range r.project.Audience(*act, listeners) {
				rows = append(rows, notificationRow{
					UserID: h.User.ID, ProjectID: r.project.ID, TopicID: act.Topic.ID, Reason: h.Reason,
					Event: h.Event.Number, Subject: h.Event.Subject, Bundle: h.Event.Batch, At: h.Event.At,
				})
			}
		}
	}
	slices.SortStableFunc(rows, func(a, b notificationRow) int { return cmp.Compare(a.Event, b.Event) })
	return rows, nil
}

func sameWrite(a, b domain.Event) bool { return a.At.Equal(b.At) && a.Author == b.Author }

// acts groups the events after cursor of the topics with these numbers.
func (r *reader) acts(numbers []int64, cursor int64) ([]*domain.Act, error) {
	topics, err := r.scanTopics(r.live(r.selectTopics()).Where("t.number = ANY(?)", pgdialect.Array(numbers)))
	if err != nil || len(topics) == 0 {
		return nil, err
	}
	byID, byNumber := map[int64]*domain.Topic{}, map[int64]*domain.Topic{}
	for _, t := range topics {
		byID[t.ID], byNumber[t.Number] = t, t
	}
	ids := slices.Collect(maps.Keys(byID))
	if err := r.fillComments(ids, byID); err != nil {
		return nil, err
	}
	follows, err := r.follows(ids)
	if err != nil {
		return nil, err
	}
	// By ID: the planner takes a range of new numbers for empty, and would read it once for each event.
	events, err := r.scanEvents(r.filter(r.selectEvents(), eventFields, eventsBetween(cursor, r.project.LastEvent)).
		Where("e.topic_id = ANY(?)", pgdialect.Array(ids)).OrderExpr("e.number"))
	var acts []*domain.Act
	latest := map[*domain.Topic]*domain.Act{}
	for _, e := range events {
		t := byNumber[e.TopicNumber]
		if t == nil {
			continue
		}
		if latest[t] == nil || !sameWrite(latest[t].Events[0], e) {
			latest[t] = &domain.Act{Topic: t, Follows: follows[t.ID]}
			acts = append(acts, latest[t])
		}
		latest[t].Events = append(latest[t].Events, e)
	}
	return acts, err
}

// notify stores notifications, wakes their inboxes and queues their mail. A reminder that was given before is dropped.
func (j *Jobs) notify(ctx context.Context, tx bun.Tx, rows []notificationRow) error {
	bundle(rows)
	newest := map[string]int64{}
	for chunk := range slices.Chunk(rows, rowsPerStatement) {
		for i := range chunk {
			chunk[i].Unmailed = j.config.Mailer != nil
		}
		var added []struct {
			ID     int64
			UserID string
		}
		if _, err := tx.NewInsert().Model(&chunk).On("CONFLICT DO NOTHING").Returning("id, user_id").Exec(ctx, &added); err != nil {
			return err
		}
		for _, row := range added {
			newest[row.UserID] = max(newest[row.UserID], row.ID)
		}
	}
	var mails []river.InsertManyParams
	for userID, id := range newest {
		if err := wakeInbox(ctx, tx, userID); err != nil {
			return err
		}
		if j.config.Mailer != nil {
			mails = append(mails, mailJob(newsJob{UserID: userID, Newest: id}, j.config.MailDelay))
		}
	}
	return j.store.enqueue(ctx, tx, mails...)
}

// bundle replaces each row's batch by a name for its line, or by none if the line is its own.
func bundle(rows []notificationRow) {
	lines := map[[3]string][]*notificationRow{}
	for i := range rows {
		if row := &rows[i]; row.Bundle != "" {
			key := [3]string{row.UserID, row.Bundle, string(row.Reason)}
			lines[key] = append(lines[key], row)
		}
	}
	for _, line := range lines {
		name := ""
		if len(line) > mostUnbundled {
			name = domain.NewGUID()
		}
		for _, row := range line {
			row.Bundle = name
		}
	}
}
