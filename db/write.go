package db

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// writer is the one write path. It holds the project's row lock, so that topic and event numbers
// commit in order. Changes are collected and written in bulk by flush.
type writer struct {
	reader
	locating
	// conn is the one that tx runs on, for COPY.
	conn bun.Conn
	now  time.Time
	// batch, if set, marks the events that follow as belonging together.
	batch string
	// unreformed, if set, has the settings that the stored topics were written under.
	unreformed *domain.Project

	lastTopic int64
	puts      []put
	events    []pendingEvent
}

// put is a topic that waits to be written. before is nil for a new one.
type put struct{ before, after *domain.Topic }

type pendingEvent struct {
	domain.Event
	topic *domain.Topic // a new topic has no ID until it is flushed
}

// write runs fn in a transaction on the locked project. fn checks permission, and does no slow
// work. Changes to w.project's name, extensions and settings are saved with the events.
func (s *Store) write(ctx context.Context, actor domain.Actor, projectID string, fn func(*writer) error) error {
	leave, err := s.queues.join(ctx, projectID)
	if err != nil {
		return err
	}
	defer leave()
	conn, err := s.db.Conn(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }()
	return inCopyTx(ctx, conn, func(ctx context.Context, tx bun.IDB) error {
		row, err := lockProject(ctx, tx, actor, projectID)
		if err != nil {
			return err
		}
		w := &writer{
			reader:    reader{ctx: ctx, tx: tx, actor: actor, project: row.project(actor)},
			conn:      conn,
			now:       writeTime(row.LastWrite),
			lastTopic: row.LastTopic,
		}
		if err := fn(w); err != nil {
			return err
		}
		if err := w.flush(); err != nil || w.project.LastEvent == row.LastEvent {
			return err
		}
		_, err = tx.ExecContext(ctx, `
			UPDATE projects SET name = ?, extensions = ?, settings = ?, last_topic = ?, last_event = ?, last_write = ? WHERE id = ?
			RETURNING pg_notify('bcfhub_events', id)`,
			w.project.Name, jsonObject(w.project.Extensions), jsonObject(w.project.Settings), w.lastTopic, w.project.LastEvent, w.now, w.project.ID)
		return err
	})
}

// maxClockLag bounds how long a clock that was once set far ahead goes on dating writes.
const maxClockLag = 10 * time.Minute

// writeTime is now, but after the project's last write even if that was by a clock ahead of this
// one. A tool that syncs by modified_date would otherwise skip the change.
func writeTime(last time.Time) time.Time {
	now := domain.Instant(time.Now())
	if lag := last.Sub(now); lag >= 0 && lag < maxClockLag {
		return domain.Instant(last.Add(time.Microsecond))
	}
	return now
}

// load returns whole topics by GUID, deleted ones too. It sees what was put before.
func (w *writer) load(guids ...string) (map[string]*domain.Topic, error) {
	if err := w.flush(); err != nil {
		return nil, err
	}
	return w.byGUID(guids)
}

// put stores after in place of before, which is nil for a new topic, and logs the difference,
// which it returns. It checks nothing and keeps the dates given. It sets after's Number and
// Record; the ID of a new topic follows at flush. Between two puts of one topic, load it again.
func (w *writer) put(before, after *domain.Topic) []domain.Event {
	w.project.SettleState(after)
	events := domain.Diff(before, after)
	if before == nil {
		w.lastTopic++
		after.Number, after.Record = w.lastTopic, domain.Record{ProjectID: w.project.ID, Deleted: after.Deleted}
	} else {
		deleted := after.Deleted
		after.Number, after.Record = before.Number, before.Record
		after.Deleted = deleted
	}
	for _, e := range events {
		w.logAbout(after, e)
		after.Revision = w.project.LastEvent
	}
	// A topic that was created here needs no change date: its creation date is by the hub's clock.
	if len(events) > 0 && (before != nil || !after.Created.Equal(w.now)) {
		after.Changed, after.ChangedBy = w.now, w.actor.User.Email
	}
	w.project.NoteSettled(after, w.actor.Source, w.now)
	after.CommentCount, after.Cover = len(after.Comments), ""
	for _, v := range after.Viewpoints {
		if after.Cover = v.Snapshot.Hash; after.Cover != "" {
			break
		}
	}
	w.project.Adopt(after)
	w.puts = append(w.puts, put{before, after})
	return events
}

// log appends an event about the project. Kind, Subject and Changes are the caller's to set.
func (w *writer) log(e domain.Event) { w.logAbout(nil, e) }

// logAbout appends an event to a topic's history without changing the topic, so tools see no change.
func (w *writer) logAbout(topic *domain.Topic, e domain.Event) {
	w.project.LastEvent++
	e.Number, e.At, e.Batch = w.project.LastEvent, w.now, w.batch
	e.Author, e.Source, e.Via = w.actor.User.Email, w.actor.Source, w.actor.Via
	w.events = append(w.events, pendingEvent{e, topic})
}

// edit is put for a change that a person or tool asks for: it is checked and stamped first.
func (w *writer) edit(before, after *domain.Topic) error {
	after.Tidy()
	w.project.SettleState(after)
	if err := after.CheckUnique(); err != nil {
		return err
	}
	events := domain.Diff(before, after)
	if len(events) == 0 {
		return nil
	}
	for _, e := range events {
		if err := w.project.Access.Check(before, e); err != nil {
			return err
		}
	}
	for _, e := range events {
		if err := after.CheckEvent(e); err != nil {
			return err
		}
		after.Stamp(e, w.actor.User.Email, w.now)
	}
	for _, check := range []func(before, after *domain.Topic) error{
		w.project.CheckMove, w.project.CheckValues, w.project.CheckRestriction, w.checkDocumentRefs,
	} {
		if err := check(before, after); err != nil {
			return err
		}
	}
	w.put(before, after)
	return nil
}
