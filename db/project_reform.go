package db

import (
	"context"
	"net/url"
	"slices"

	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// ReformProject lets a coordinator change the project's settings through change, and carries the
// topics along in the same transaction, those in the bin and merged ones too. It returns how
// many changed of those that lists show.
func (s *Store) ReformProject(ctx context.Context, actor domain.Actor, projectID string, change func(*domain.Project) (domain.Reform, error)) (carried int, err error) {
	err = s.write(ctx, actor, projectID, func(w *writer) error {
		p := w.project
		if err := p.Access.Require(domain.Coordinator, "change the project's settings"); err != nil {
			return err
		}
		// Topics are found by the settings that they were written under.
		old := w.reader
		old.project = new(*p)
		old.project.Settings.Custom = slices.Clone(p.Settings.Custom)
		before := jsonObject([]any{p.Extensions, p.Settings})
		reform, err := change(p)
		if err != nil {
			return err
		}
		if err := old.checkUnused(reform); err != nil {
			return err
		}
		if carried, err = w.carry(&old, reform); err != nil {
			return err
		}
		if after := jsonObject([]any{p.Extensions, p.Settings}); after != before {
			w.log(domain.Event{Kind: domain.ProjectUpdated, Changes: []domain.Change{{Field: "settings", Old: before, New: after}}})
		}
		if reform.Field == "state" {
			if err := w.resettle(); err != nil {
				return err
			}
		}
		if err := w.carryViews(func(params url.Values) { reform.CarryView(p, params) }); err != nil {
			return err
		}
		return w.carryMappings(reform)
	})
	return carried, err
}

func (r *reader) checkUnused(reform domain.Reform) error {
	for _, value := range reform.Dropped {
		topics, err := r.topics(domain.Query{Filter: domain.Compare(reform.Field, domain.OpEq, value), Top: new(1)})
		if err != nil {
			return err
		}
		if len(topics) > 0 {
			return domain.Errorf(domain.Conflict,
				"%q is in use, for one by topic #%d. To merge it into another value, give it that value's name.", value, topics[0].Number)
		}
	}
	return nil
}

func (w *writer) carry(old *reader, reform domain.Reform) (int, error) {
	if len(reform.Moved) == 0 && !reform.Cleared {
		return 0, nil
	}
	// All are named before any is changed, so that two values can swap names.
	var guids []string
	if err := old.filter(old.scope(old.selectTopics()), topicFields, reform.Affected()).Column("guid").Order("number").Scan(w.ctx, &guids); err != nil {
		return 0, err
	}
	w.batch, w.unreformed = domain.NewGUID(), old.project
	listed := 0
	for chunk := range slices.Chunk(guids, rowsPerStatement) {
		topics, err := w.load(chunk...)
		if err != nil {
			return 0, err
		}
		for _, guid := range chunk {
			before := topics[guid]
			after := before.Clone()
			reform.Carry(w.project, after)
			for _, e := range domain.Diff(before, after) {
				after.Stamp(e, w.actor.User.Email, w.now)
			}
			w.put(before, after)
			if before.Deleted.IsZero() {
				listed++
			}
		}
	}
	return listed, w.flush()
}

// resettle mends the topics whose state has gone over to, or back from, a settled category.
func (w *writer) resettle() error {
	settled := pgdialect.Array(w.project.StateNames(domain.CategoryResolved, domain.CategoryClosed))
	_, err := w.tx.ExecContext(w.ctx, `
		UPDATE topics AS t SET settled = CASE WHEN t.settled IS NULL THEN coalesce(t.modified, t.created, t.changed) END
		WHERE t.project_id = ? AND (t.settled IS NOT NULL) <> coalesce(`+stateName+` = ANY(?::text[]), false)`, w.project.ID, settled)
	return err
}

// carryMappings makes files that still use an old name land on the new one.
func (w *writer) carryMappings(reform domain.Reform) error {
	kind, mappable := map[string]domain.ValueKind{"topic_type": domain.TypeValue, "priority": domain.PriorityValue, "state": domain.StatusValue}[reform.Field]
	if !mappable {
		return nil
	}
	var from, to []string
	for old, now := range reform.Moved {
		list := w.project.List(reform.Field)
		if reform.Field == "state" {
			list, now = &w.project.Extensions.Statuses, w.project.State(now).Status
		}
		if !slices.Contains(*list, old) {
			from, to = append(from, old), append(to, now)
		}
	}
	_, err := w.tx.ExecContext(w.ctx, `
		WITH moved AS (SELECT * FROM unnest(?2::text[], ?3::text[]) AS moved (value, target)),
		replaced AS (DELETE FROM value_mappings WHERE project_id = ?0 AND kind = ?1 AND value IN (SELECT value FROM moved)),
		followed AS (
			UPDATE value_mappings AS m SET target = moved.target FROM moved
			WHERE m.project_id = ?0 AND m.kind = ?1 AND m.target = moved.value AND m.value NOT IN (SELECT value FROM moved))
		INSERT INTO value_mappings (project_id, kind, value, target) SELECT ?0, ?1, value, target FROM moved`,
		w.project.ID, kind, pgdialect.Array(from), pgdialect.Array(to))
	return err
}
