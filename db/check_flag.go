package db

import (
	"cmp"
	"errors"
	"slices"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

type checkRow struct {
	bun.BaseModel `bun:"table:topic_checks,alias:c"`

	TopicID   int64
	ModelID   int64
	ProjectID string
	Reason    domain.CheckReason
	Before    int
	After     int
}

func init() {
	topicFields["check_again"] = queryField{kind: domain.KindList, sql: "x.reason", table: "(SELECT * FROM topic_checks WHERE reason IN ('changed', 'unchanged'))"}
	saveSteps = append(saveSteps, (*writer).endChecks)
}

// errOvertaken says that the model got another revision while this one was being compared.
var errOvertaken = errors.New("the model has a newer revision")

// impact is what a revision that is not attached yet changes.
type impact struct {
	previous int64 // the revision that it was compared with, or 0
	changes  []domain.ElementChange
}

func latestID(existing []domain.Model) int64 {
	if len(existing) == 0 {
		return 0
	}
	return existing[0].Latest().ID
}

// writeRevision compares a loose revision with the latest of the model that has the key, and then
// runs fn in a write. Comparing is slow, so it comes before the lock and is done again if overtaken.
func (s *Store) writeRevision(r *reader, key string, revisionID int64, printer domain.Printer, fn func(*writer, impact) error) error {
	for {
		existing, err := r.models("m.key = ?", key)
		if err != nil {
			return err
		}
		found := impact{previous: latestID(existing)}
		if found.previous != 0 {
			if found.changes, err = s.compareLoose(r, found.previous, revisionID, printer); err != nil {
				return err
			}
		}
		if err := s.write(r.ctx, r.actor, r.project.ID, func(w *writer) error { return fn(w, found) }); !errors.Is(err, errOvertaken) {
			return err
		}
	}
}

func (s *Store) compareLoose(r *reader, beforeID, afterID int64, printer domain.Printer) ([]domain.ElementChange, error) {
	for _, id := range []int64{beforeID, afterID} {
		if err := s.print(r.ctx, id, printer); err != nil {
			return nil, err
		}
	}
	return r.differences(beforeID, afterID, nil)
}

// linkedTopic is a topic with its elements in one model.
type linkedTopic struct {
	ID       int64
	State    string
	Vouched  bool
	Elements []string `bun:",array"`
}

// flagTopics notes what the model's latest revision means for topics, also for those that the actor
// may not see. It changes none of them.
func (w *writer) flagTopics(model domain.Model, found impact) error {
	if found.previous == 0 {
		return nil
	}
	latest := &model.Revisions[0]
	latest.Changes = new(domain.CountChanges(found.changes))
	if _, err := w.tx.ExecContext(w.ctx, "UPDATE model_revisions SET changes = ? WHERE id = ?", domain.JSONText(latest.Changes), latest.ID); err != nil {
		return err
	}
	reexport := len(found.changes) == 0 // which takes nothing from what the last revision showed
	var topics []linkedTopic
	if err := w.tx.NewRaw(`
		SELECT t.id, `+stateName+` AS state, array_agg(l.global_id) AS elements,
			EXISTS (SELECT FROM topic_checks WHERE topic_id = t.id AND (reason = 'confirmed' OR reason = 'backed' AND (model_id <> ?4 OR ?5))) AS vouched
		FROM topics t JOIN topic_elements l ON l.topic_id = t.id
		WHERE t.project_id = ?0 AND l.project_id = ?0 AND t.deleted IS NULL AND `+stateName+` <> ALL(?1::text[])
			AND l.global_id IN (SELECT global_id FROM elements WHERE revision_id IN (?2, ?3))
		GROUP BY t.id ORDER BY t.number`,
		w.project.ID, pgdialect.Array(append([]string{}, w.project.StateNames(domain.CategoryClosed)...)), found.previous, latest.ID,
		model.ID, reexport).Scan(w.ctx, &topics); err != nil {
		return err
	}
	places := make(map[string]int, len(found.changes))
	for i, c := range found.changes {
		places[c.GlobalID] = i
	}
	// One upload is one line in an inbox, and one message in a chat.
	w.batch = domain.NewGUID()
	defer func() { w.batch = "" }()
	var rows []checkRow
	for _, t := range topics {
		changes := pick(found.changes, places, t.Elements)
		reason := domain.JudgeRevision(w.project.State(t.State).Category, len(changes) > 0, t.Vouched)
		if reason != "" {
			rows = append(rows, checkRow{TopicID: t.ID, ModelID: model.ID, ProjectID: w.project.ID, Reason: reason, Before: latest.Number - 1, After: latest.Number})
			w.logAbout(&domain.Topic{Record: domain.Record{ID: t.ID}}, domain.RevisionEvent(model, changes))
		}
	}
	return w.saveChecks(rows)
}

// pick returns the changes of these elements, in their order among all.
func pick(all []domain.ElementChange, places map[string]int, globalIDs []string) (changes []domain.ElementChange) {
	var own []int
	for _, id := range globalIDs {
		if i, changed := places[id]; changed {
			own = append(own, i)
		}
	}
	slices.Sort(own)
	for _, i := range own {
		changes = append(changes, all[i])
	}
	return changes
}

// saveChecks keeps the start of a check that nobody has answered yet, so that "before" stays what was last looked at.
func (w *writer) saveChecks(rows []checkRow) error {
	for chunk := range slices.Chunk(rows, rowsPerStatement) {
		if _, err := w.tx.NewInsert().Model(&chunk).Returning("NULL").On("CONFLICT (topic_id, model_id) DO UPDATE").
			Set("reason = EXCLUDED.reason, after = EXCLUDED.after").Exec(w.ctx); err != nil {
			return err
		}
		var backed []int64
		for _, row := range chunk {
			if row.Reason == domain.CheckBacked {
				backed = append(backed, row.TopicID)
			}
		}
		// The doubt that another model raised is settled by a change in this one.
		if _, err := w.tx.ExecContext(w.ctx, "DELETE FROM topic_checks WHERE reason = 'unchanged' AND topic_id = ANY(?::bigint[])", pgdialect.Array(backed)); err != nil {
			return err
		}
	}
	return nil
}

func (w *writer) endChecks(puts []put) error {
	var ids []int64
	earlier := cmp.Or(w.unreformed, w.project)
	for _, p := range puts {
		if p.before != nil && domain.EndsChecks(earlier.State(p.before.StateName()).Category, w.project.State(p.after.StateName()).Category) {
			ids = append(ids, p.after.ID)
		}
	}
	if ids == nil {
		return nil
	}
	_, err := w.tx.ExecContext(w.ctx, "DELETE FROM topic_checks WHERE topic_id = ANY(?)", pgdialect.Array(ids))
	return err
}
