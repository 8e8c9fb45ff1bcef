package db

import (
	"slices"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"
)

// A topic can appear or vanish for one member without changing: when they join or leave a team,
// or their role changes. The table topic_sight notes that for the change feed and the sockets.

func init() { saveSteps = append(saveSteps, (*writer).saveSight) }

func (w *writer) saveSight(puts []put) error {
	var changed, wereOpen []int64
	for _, p := range puts {
		var was []string
		if p.before != nil {
			was = p.before.RestrictedTo
		}
		if len(p.after.RestrictedTo) == 0 || slices.Equal(was, p.after.RestrictedTo) {
			continue
		}
		if changed = append(changed, p.after.ID); p.before != nil && len(was) == 0 {
			wereOpen = append(wereOpen, p.after.ID)
		}
	}
	if len(changed) == 0 {
		return nil
	}
	if _, err := w.tx.ExecContext(w.ctx, `
		INSERT INTO topic_sight (topic_id, user_id, project_id, sees, event)
		SELECT id, user_id, project_id, true, 0 FROM unnest(?::bigint[]) AS id, members WHERE project_id = ?
		ON CONFLICT (topic_id, user_id) DO UPDATE SET sees = true`, pgdialect.Array(wereOpen), w.project.ID); err != nil {
		return err
	}
	return w.noteSight(bun.SafeQuery("t.id = ANY(?)", pgdialect.Array(changed)))
}

// noteMembersSight follows a change to members or teams, once its event is logged.
func (w *writer) noteMembersSight() error { return w.noteSight(bun.Safe("true")) }

// noteSight brings topic_sight up to date for the restricted topics, as t, that match.
func (w *writer) noteSight(among any) error {
	_, err := w.tx.ExecContext(w.ctx, `
		WITH restricted AS (
			SELECT t.id, t.restricted_to FROM topics AS t WHERE t.project_id = ?0 AND t.restricted_to <> '{}' AND ?2
		), seeing AS (
			SELECT t.id AS topic_id, m.user_id FROM restricted AS t, members AS m WHERE m.project_id = ?0 AND m.role = 'coordinator'
			UNION
			SELECT t.id, m.user_id FROM restricted AS t, unnest(t.restricted_to) AS team JOIN team_members AS m ON m.team_id = team
		), lost AS (
			UPDATE topic_sight AS s SET sees = false, event = ?1 WHERE s.sees AND s.topic_id IN (SELECT id FROM restricted)
			AND NOT EXISTS (SELECT FROM seeing WHERE seeing.topic_id = s.topic_id AND seeing.user_id = s.user_id)
		)
		INSERT INTO topic_sight (topic_id, user_id, project_id, sees, event) SELECT topic_id, user_id, ?0, true, ?1 FROM seeing
		ON CONFLICT (topic_id, user_id) DO UPDATE SET sees = true, event = ?1 WHERE NOT topic_sight.sees`,
		w.project.ID, w.project.LastEvent, among)
	return err
}

// sightChanges selects, as s, the topics that appeared or vanished for the actor after an event.
func (r *reader) sightChanges(after int64) *bun.SelectQuery {
	return r.tx.NewSelect().TableExpr("topic_sight AS s").
		Where("s.project_id = ? AND s.user_id = nullif(?, '')::uuid AND s.event > ?", r.project.ID, r.actor.User.ID, after)
}
