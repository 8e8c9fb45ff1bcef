package domain_test

import (
	"cmp"
	"fmt"
	"time"

	"bcfhub/domain"
)

// world is a hub that holds one topic, and a clock that all share.
type world struct {
	now    time.Time
	hub    *domain.Topic
	states []domain.FileState
	events []domain.Event
	serial int
}

// sheet is a topic in a file.
type sheet struct {
	*domain.Topic
	version string
	fromHub bool
}

// carry stands for a format whose version 2.0 has no stage and one link, and whose 3.0 needs a status.
func carry(version string, t *domain.Topic) *domain.Topic {
	t = t.Clone()
	t.Record, t.Number = domain.Record{}, 0
	switch version {
	case "2.0":
		t.Stage, t.ReferenceLinks = "", t.ReferenceLinks[:min(1, len(t.ReferenceLinks))]
	case "3.0":
		t.Status = cmp.Or(t.Status, "Filled in")
	}
	return t
}

func newWorld() *world { return &world{now: time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)} }

func (w *world) tick() time.Time {
	w.now = w.now.Add(time.Minute)
	return w.now
}

func (w *world) fresh() string {
	w.serial++
	return fmt.Sprint("value-", w.serial)
}

// draft is a topic that a tool has just made.
func (w *world) draft() sheet {
	return sheet{version: "3.0", Topic: &domain.Topic{GUID: "topic", Title: "Duct hits beam", Status: "Open", Priority: "Low", Created: w.tick()}}
}

func (w *world) store(after *domain.Topic, source domain.Source) []domain.Event {
	events := domain.Diff(w.hub, after)
	at := w.tick()
	for _, e := range events {
		e.At, e.Source = at, source
		w.events = append(w.events, e)
		if source != domain.SourceImport {
			after.Stamp(e, "coordinator@example.org", at)
		}
	}
	w.hub = after
	return events
}

func (w *world) create() { w.store(w.draft().Topic, domain.SourceWeb) }

type change func(*domain.Topic)

func (w *world) edit(changes ...change) {
	after := w.hub.Clone()
	for _, c := range changes {
		c(after)
	}
	w.store(after, domain.SourceWeb)
}

func (w *world) export(version string) sheet {
	w.states = append(w.states, domain.FileState{Topic: w.hub, Out: true, At: w.tick(), Version: version})
	return sheet{carry(version, w.hub), version, true}
}

// revise edits a file in a tool that stamps it.
func (w *world) revise(s sheet, author string, changes ...change) sheet {
	s = s.with(changes...)
	s.Modified, s.ModifiedBy = w.tick(), author
	return s
}

// with edits a file in a tool that does not.
func (s sheet) with(changes ...change) sheet {
	s.Topic = s.Clone()
	for _, c := range changes {
		c(s.Topic)
	}
	return s
}

func (w *world) merge(s sheet, only ...string) ([]domain.Event, []domain.MergeConflict) {
	state := domain.FileState{Topic: s.Topic, At: w.tick(), Version: s.version, FromHub: s.fromHub, Digest: s.Digest()}
	if only != nil {
		state.Row = &domain.Row{Fields: only}
	}
	after, conflicts := domain.Merge{Hub: w.hub, File: state, States: w.states, Events: w.events, Carry: carry}.Run()
	if after.Deleted.IsZero() {
		w.states = append(w.states, state)
	}
	return w.store(after, domain.SourceImport), conflicts
}

func set(field, value string) change {
	return func(t *domain.Topic) {
		f, _ := domain.FieldByName(field)
		if err := f.Set(t, value); err != nil {
			panic(err)
		}
	}
}

func get(t *domain.Topic, field string) string {
	f, _ := domain.FieldByName(field)
	return f.Get(t)
}

func (w *world) comment(guid string) change {
	c := domain.Comment{GUID: guid, Text: "Text of " + guid, Date: w.tick(), Author: "engineer@example.org"}
	return func(t *domain.Topic) { t.Comments = append(t.Comments, c) }
}

func viewpoint(guid string) change {
	return func(t *domain.Topic) {
		t.Viewpoints = append(t.Viewpoints, domain.Viewpoint{GUID: guid, Snapshot: domain.Blob{Hash: "picture of " + guid}})
	}
}

func undated(t *domain.Topic) { t.Modified, t.ModifiedBy = time.Time{}, "" }
