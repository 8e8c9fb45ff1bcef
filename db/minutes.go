package db

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// Decide records a decision of a running meeting, as a comment on the topic. With a state, it also moves the topic there.
func (s *Store) Decide(ctx context.Context, actor domain.Actor, projectID string, id int64, ref domain.TopicRef, text, state string) (after *domain.Topic, err error) {
	err = s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Responder, "record a decision"); err != nil {
			return err
		}
		before, err := w.topic(w.live, ref)
		if err != nil {
			return err
		}
		if _, err := w.runningMeeting(id); err != nil {
			return err
		}
		comment, err := domain.DecisionComment(text)
		if err != nil {
			return err
		}
		if _, err := w.tx.ExecContext(ctx, "UPDATE meetings SET active = now() WHERE id = ?", id); err != nil {
			return err
		}
		if err := w.attend(id); err != nil {
			return err
		}
		if err := w.noteShown(id, before.ID); err != nil {
			return err
		}
		after = before.Clone()
		if after.Comments = append(after.Comments, comment); state != "" {
			if err := w.project.Move(after, state); err != nil {
				return err
			}
		}
		return w.edit(before, after)
	})
	return after, err
}

// Minutes sums up a meeting, or one that is running so far, over the topics that the actor may see.
func (s *Store) Minutes(ctx context.Context, actor domain.Actor, projectID string, id int64) (minutes *domain.Minutes, err error) {
	err = s.read(ctx, actor, projectID, func(r *reader) error {
		m, err := r.wholeMeeting(id)
		if err != nil {
			return err
		}
		items, err := r.minutes(m)
		minutes = &domain.Minutes{Meeting: m}
		for _, planned := range m.Agenda {
			if item, ok := items[planned.Number]; ok && (!planned.Shown.IsZero() || !item.Quiet()) {
				minutes.Items = append(minutes.Items, item)
			} else {
				minutes.Left = append(minutes.Left, planned)
			}
			delete(items, planned.Number)
		}
		for _, number := range slices.Sorted(maps.Keys(items)) {
			minutes.Items = append(minutes.Items, items[number])
		}
		return err
	})
	return minutes, err
}

// minutes sums up, by number, the topics on the agenda and those that attendees raised. What was
// said on one that is merged counts for the topic that holds it.
func (r *reader) minutes(m *domain.Meeting) (map[int64]domain.Minute, error) {
	first, sitting, err := r.sitting(m.ID)
	if err != nil {
		return nil, err
	}
	var numbers []int64
	// A tool that syncs in an attendee's name raises topics that the meeting never saw.
	if err := r.selectEvents().ColumnExpr("t.number").
		Join("JOIN meeting_people AS p ON p.meeting_id = ? AND p.email = e.author AND p.event < e.number", m.ID).
		Where("e.number > ? AND e.number <= ? AND e.kind = ? AND e.source = ?", first, sitting.Last, domain.TopicCreated, domain.SourceWeb).
		Scan(r.ctx, &numbers); err != nil {
		return nil, err
	}
	for _, item := range m.Agenda {
		numbers = append(numbers, item.Number)
	}
	merged, err := r.aliases(r.selectMerges().Where("t.id IN (SELECT topic_id FROM meeting_topics WHERE meeting_id = ?) OR t.number = ANY(?::bigint[])",
		m.ID, pgdialect.Array(numbers)))
	if err != nil {
		return nil, err
	}
	var holders []string
	for _, a := range merged {
		numbers, holders = append(numbers, a[0].Number), append(holders, a.keptGUID())
	}
	topics, err := r.topics(domain.Query{Filter: domain.Or(domain.In("number", numbers...), domain.In("guid", holders...))})
	if err != nil {
		return nil, err
	}
	events, err := r.events(domain.Query{Filter: domain.And(
		domain.Compare("number", domain.OpGt, first), domain.Or(domain.In("topic_number", numbers...), domain.In("topic_guid", holders...)),
		domain.Or(domain.Compare("number", domain.OpLe, sitting.Last), domain.In("kind", string(domain.TopicUpdated), string(domain.CommentDeleted))),
	)})
	byTopic := map[string][]domain.Event{}
	for _, e := range events {
		if a := merged[e.TopicGUID]; a == nil {
			byTopic[e.TopicGUID] = append(byTopic[e.TopicGUID], e)
		} else if slices.Contains([]domain.EventKind{domain.CommentCreated, domain.CommentUpdated, domain.CommentDeleted}, e.Kind) {
			byTopic[a.keptGUID()] = append(byTopic[a.keptGUID()], e)
		}
	}
	items := make(map[int64]domain.Minute, len(topics))
	for _, t := range topics {
		if item := sitting.Minute(t, byTopic[t.GUID]); !item.Quiet() || slices.Contains(numbers, t.Number) {
			items[t.Number] = item
		}
	}
	return items, err
}

func (r *reader) sitting(id int64) (first int64, sitting domain.Sitting, err error) {
	var rows []struct {
		FirstEvent, LastEvent, Event int64
		Email                        string
	}
	err = r.tx.NewRaw("SELECT first_event, last_event, email, event FROM meetings JOIN meeting_people ON meeting_id = id WHERE id = ?", id).Scan(r.ctx, &rows)
	sitting.Joined = map[string]int64{}
	for _, row := range rows {
		first, sitting.Last, sitting.Joined[row.Email] = row.FirstEvent, cmp.Or(row.LastEvent, r.project.LastEvent), row.Event
	}
	return first, sitting, err
}
