package db

import (
	"context"
	"maps"
	"slices"
	"strings"

	"bcfhub/domain"
)

// BulkEdit makes one edit on all the topics that match, as a batch that UndoBulk can take back.
// Topics that refuse it are skipped; if that leaves nothing changed, the first refusal is the error.
func (s *Store) BulkEdit(ctx context.Context, actor domain.Actor, projectID string, filter domain.Expr, bulk domain.Bulk) (result domain.BulkResult, err error) {
	err = s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Responder, "change topics"); err != nil {
			return err
		}
		if err := bulk.Check(w.project); err != nil {
			return err
		}
		var guids []string
		matching := w.query(w.live(w.selectTopics()), topicFields, domain.Query{Filter: filter, Top: new(domain.MaxBulk + 1)}, "t.number")
		if err := matching.Column("guid").Scan(ctx, &guids); err != nil {
			return err
		}
		switch {
		case len(guids) == 0:
			return domain.Errorf(domain.Invalid, "No topic is selected, or those selected are gone. Select at least one.")
		case len(guids) > domain.MaxBulk:
			return domain.Errorf(domain.TooLarge, "One edit can change up to %d topics. Narrow the filter.", domain.MaxBulk)
		}
		unseen, err := w.unseenChanges(bulk)
		if err != nil {
			return err
		}
		result, err = w.editEach(domain.BulkBatch+domain.NewGUID(), guids, func(t *domain.Topic) error {
			for _, e := range slices.Backward(unseen[t.GUID]) {
				if err := bulk.Collision(w.project, t, e); err != nil {
					return err
				}
			}
			return bulk.Apply(w.project, t, w.now)
		})
		return err
	})
	return result, err
}

// unseenChanges returns, by topic, what other people and tools have changed after bulk.Since.
func (w *writer) unseenChanges(bulk domain.Bulk) (map[string][]domain.Event, error) {
	if bulk.Since == 0 || len(bulk.Set) == 0 {
		return nil, nil
	}
	return w.eventsByTopic(domain.And(
		domain.Compare("number", domain.OpGt, bulk.Since),
		domain.Compare("kind", domain.OpEq, string(domain.TopicUpdated)),
		domain.Or(domain.Compare("author", domain.OpNe, w.actor.User.Email), domain.Compare("source", domain.OpNe, string(w.actor.Source))),
	))
}

func (w *writer) eventsByTopic(filter domain.Expr) (map[string][]domain.Event, error) {
	events, err := w.reader.events(domain.Query{Filter: filter})
	byTopic := map[string][]domain.Event{}
	for _, e := range events {
		if e.TopicGUID != "" {
			byTopic[e.TopicGUID] = append(byTopic[e.TopicGUID], e)
		}
	}
	return byTopic, err
}

// editEach edits topics a statement's worth at a time, so that it never holds many.
func (w *writer) editEach(batch string, guids []string, change func(*domain.Topic) error) (domain.BulkResult, error) {
	result := domain.BulkResult{Batch: batch}
	w.batch = batch
	for chunk := range slices.Chunk(guids, rowsPerStatement) {
		topics, err := w.load(chunk...)
		if err != nil {
			return result, err
		}
		for _, guid := range chunk {
			before, logged := topics[guid], w.project.LastEvent
			after := before.Clone()
			if err = change(after); err == nil {
				err = w.edit(before, after)
			}
			switch {
			case domain.CodeOf(err) == domain.Internal:
				return result, err
			case err != nil:
				result.Skipped = append(result.Skipped, domain.Skipped{Number: before.Number, Reason: err})
			case w.project.LastEvent > logged:
				result.Changed++
			}
		}
	}
	slices.SortFunc(result.Skipped, func(a, b domain.Skipped) int { return int(a.Number - b.Number) })
	if result.Changed == 0 && len(result.Skipped) > 0 {
		first := result.Skipped[0]
		return result, domain.Errorf(domain.CodeOf(first.Reason), "#%d: %v", first.Number, first.Reason)
	}
	return result, nil
}

// UndoBulk takes back a BulkEdit on each topic where nobody has built on it. It takes the edit's
// author or a coordinator, who must be allowed to make each change by hand.
func (s *Store) UndoBulk(ctx context.Context, actor domain.Actor, projectID, batch string) (result domain.BulkResult, err error) {
	err = s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Responder, "undo changes"); err != nil {
			return err
		}
		missing := domain.Errorf(domain.NotFound, "This project has no such edit to undo.")
		if id, ok := strings.CutPrefix(batch, domain.BulkBatch); !ok || !domain.IsGUID(id) {
			return missing
		}
		done, err := w.eventsByTopic(domain.Compare("batch", domain.OpEq, batch))
		if err != nil {
			return err
		}
		guids := slices.Sorted(maps.Keys(done))
		if len(guids) == 0 {
			return missing
		}
		if done[guids[0]][0].Author != actor.User.Email {
			if err := w.project.Access.Require(domain.Coordinator, "undo other people's changes"); err != nil {
				return err
			}
		}
		if undone, err := w.selectEvents().Where("e.batch = ?", "undo-"+batch).Exists(ctx); err != nil {
			return err
		} else if undone {
			return domain.Errorf(domain.Conflict, "This edit has been undone already.")
		}
		result, err = w.editEach("undo-"+batch, guids, func(t *domain.Topic) error { return domain.Revert(t, done[t.GUID]) })
		return err
	})
	return result, err
}
