package db

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"bcfhub/domain"
)

// CheckAgain returns the GUIDs of the topics that a revision has flagged, by number.
func (s *Store) CheckAgain(ctx context.Context, actor domain.Actor, projectID string) ([]string, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	guids := []string{}
	err = r.matching(domain.CheckAgain()).Column("guid").OrderExpr("t.number").Scan(ctx, &guids)
	return guids, err
}

// checks returns a topic's checks without their changes.
func (r *reader) checks(topicID int64) (domain.Checks, error) {
	var rows []checkRow
	if err := r.tx.NewSelect().Model(&rows).Where("topic_id = ? AND project_id = ?", topicID, r.project.ID).Order("model_id").Scan(r.ctx); err != nil {
		return nil, err
	}
	checks := make(domain.Checks, len(rows))
	for i, row := range rows {
		c := &checks[i]
		var err error
		if c.Model, err = r.model("m.id = ?", row.ModelID); err != nil {
			return nil, err
		}
		if c.Before, c.After, err = (domain.ComparisonQuery{From: row.Before, To: row.After}).Pick(c.Model); err != nil {
			return nil, err
		}
		c.Reason = row.Reason
	}
	return checks, nil
}

// Checks tells what revisions have done to the elements of a whole topic since it last moved in the workflow.
func (s *Store) Checks(ctx context.Context, actor domain.Actor, t *domain.Topic) (checks domain.Checks, err error) {
	// Most topics have none, and their page should not pay for a transaction.
	if some, err := s.db.NewSelect().Model((*checkRow)(nil)).Where("topic_id = ?", t.ID).Exists(ctx); err != nil || !some {
		return nil, err
	}
	linked := append([]string{}, t.LinkedElements()...)
	err = s.read(ctx, actor, t.ProjectID, func(r *reader) error {
		if checks, err = r.checks(t.ID); err != nil {
			return err
		}
		for i := range checks {
			c := &checks[i]
			changes, err := r.differences(c.Before.ID, c.After.ID, linked)
			if err != nil {
				return err
			}
			changes = slices.DeleteFunc(changes, func(c domain.ElementChange) bool {
				_, own := slices.BinarySearch(linked, c.GlobalID)
				return !own
			})
			c.Changes, c.Total = changes[:min(len(changes), domain.MaxCheckChanges)], len(changes)
			if err := r.addPropertyChanges(c.Before.ID, c.After.ID, c.Changes); err != nil {
				return err
			}
		}
		return nil
	})
	return checks, err
}

// TopicHistory finds the earlier revisions that matter to a topic, among the project's models.
func (s *Store) TopicHistory(ctx context.Context, actor domain.Actor, t *domain.Topic, models []domain.Model) (domain.TopicHistory, error) {
	history := domain.TopicHistory{Raised: map[int64]domain.Revision{}}
	models = slices.DeleteFunc(slices.Clone(models), func(m domain.Model) bool { return len(m.Revisions) == 1 })
	if len(models) == 0 {
		return history, nil
	}
	err := s.read(ctx, actor, t.ProjectID, func(r *reader) error {
		arrived, files, err := r.arrival(t)
		if err != nil {
			return err
		}
		for _, m := range models {
			history.Raised[m.ID] = m.RaisedAgainst(t.Created, arrived, files)
		}
		history.Checks, err = r.checks(t.ID)
		return err
	})
	return history, err
}

// arrival returns when a topic reached the hub, and the first models that its header named. Later imports replace those.
func (r *reader) arrival(t *domain.Topic) (at time.Time, files []domain.HeaderFile, err error) {
	var text string
	if err := r.tx.NewRaw(`
		SELECT coalesce((SELECT at FROM events WHERE project_id = ?0 AND topic_id = ?1 ORDER BY number LIMIT 1), now()), coalesce((
			SELECT c ->> 'new' FROM events e, jsonb_array_elements(e.changes) c
			WHERE e.project_id = ?0 AND e.topic_id = ?1 AND c ->> 'field' = 'files' AND c ->> 'new' <> '' ORDER BY e.number LIMIT 1), '[]')`,
		r.project.ID, t.ID).Scan(r.ctx, &at, &text); err != nil {
		return at, nil, err
	}
	err = json.Unmarshal([]byte(text), &files)
	return at, files, err
}

// AnswerCheck takes a topic out of Check again, and moves it as domain.Project.StateAfter says.
// seen, if not 0, is the newest revision that the actor had before them: a newer flag is a Conflict.
func (s *Store) AnswerCheck(ctx context.Context, actor domain.Actor, projectID string, ref domain.TopicRef, verdict domain.Verdict, seen int64) (after *domain.Topic, err error) {
	err = s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Editor, "confirm or reopen a topic"); err != nil {
			return err
		}
		before, err := w.topic(w.live, ref)
		if err != nil {
			return err
		}
		kind, known := map[domain.Verdict]domain.EventKind{domain.Confirm: domain.CheckConfirmed, domain.Reopen: domain.CheckReopened}[verdict]
		if !known {
			return domain.Errorf(domain.Invalid, "The verdict must be confirm or reopen.")
		}
		checks, err := w.checks(before.ID)
		switch {
		case err != nil:
			return err
		case !checks.Flagged():
			return domain.Errorf(domain.Conflict, "Topic #%d is not in Check again. Someone may have answered it already.", before.Number)
		case seen != 0 && checks.Newest() > seen:
			return domain.Errorf(domain.Conflict, "A newer revision has arrived since you looked at topic #%d. Check it against that one.", before.Number)
		}
		w.logAbout(before, domain.Event{Kind: kind})
		after = before.Clone()
		after.Enter(w.project.StateAfter(before, verdict))
		if err := w.edit(before, after); err != nil {
			return err
		}
		if err := w.flush(); err != nil {
			return err
		}
		if _, err := w.tx.ExecContext(ctx, "DELETE FROM topic_checks WHERE topic_id = ?", before.ID); err != nil {
			return err
		}
		if verdict == domain.Reopen || !w.project.State(after.StateName()).Category.Settled() {
			return nil
		}
		rows := make([]checkRow, len(checks))
		for i, c := range checks {
			rows[i] = checkRow{TopicID: before.ID, ModelID: c.Model.ID, ProjectID: w.project.ID, Reason: domain.CheckPassed, Before: c.Before.Number, After: c.After.Number}
		}
		return w.saveChecks(rows)
	})
	return after, err
}
