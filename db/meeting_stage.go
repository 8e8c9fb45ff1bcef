package db

import (
	"context"
	"encoding/json"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// StageKey is what Listen passes when a presenter in the project, their topic or their view has
// changed. The view itself is in a table, as it can be far larger than a notification may be.
func StageKey(projectID string) string { return "stage:" + projectID }

// steer runs fn on a running meeting, and wakes the nodes. It locks the meeting and not the project,
// so that a long import does not hold the presenter up.
func (s *Store) steer(ctx context.Context, actor domain.Actor, projectID string, id int64, fn func(*reader, *domain.Meeting) error) error {
	if err := s.checkSession(ctx, actor); err != nil {
		return err
	}
	return s.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		row, err := findProject(ctx, visibleProjects(tx, actor), projectID)
		if err != nil {
			return err
		}
		r := &reader{ctx: ctx, tx: tx, actor: actor, project: row.project(actor)}
		if err := r.project.Access.Require(domain.Viewer, "take part in a meeting"); err != nil {
			return err
		}
		if _, err := tx.ExecContext(ctx, `
			UPDATE meetings SET active = now() WHERE id = ? AND project_id = ? RETURNING pg_notify('bcfhub_events', ?)`,
			id, row.ID, StageKey(row.ID)); err != nil {
			return err
		}
		m, err := r.runningMeeting(id)
		if err != nil {
			return err
		}
		if err := r.attend(id); err != nil {
			return err
		}
		return fn(r, m)
	})
}

func (r *reader) attend(id int64) error {
	_, err := r.tx.ExecContext(r.ctx, "INSERT INTO meeting_people VALUES (?, ?, ?) ON CONFLICT DO NOTHING", id, r.actor.User.Email, r.project.LastEvent)
	return err
}

// Attend lists the actor among a running meeting's attendees. What they change from then on counts for the minutes.
func (s *Store) Attend(ctx context.Context, actor domain.Actor, projectID string, id int64) error {
	return s.steer(ctx, actor, projectID, id, func(*reader, *domain.Meeting) error { return nil })
}

// SeatPresenter gives the presenter's seat to a member, or to the actor.
func (s *Store) SeatPresenter(ctx context.Context, actor domain.Actor, projectID string, id int64, email string) error {
	return s.steer(ctx, actor, projectID, id, func(r *reader, m *domain.Meeting) error {
		if !r.project.Access.CanSeat(m) {
			return r.project.Access.Require(domain.Editor, "choose the presenter while someone else presents")
		}
		// A site admin attends without being a member.
		var known []string
		if err := r.tx.NewRaw(`
			SELECT email FROM meeting_people WHERE meeting_id = ?0 AND email = ?2 AND email IN (SELECT email FROM users WHERE admin)
			UNION SELECT email FROM members JOIN users ON id = user_id WHERE project_id = ?1 AND email = ?2 AND deactivated IS NULL`,
			id, r.project.ID, storable(domain.PersonKey(email))).Scan(ctx, &known); err != nil {
			return err
		}
		if len(known) == 0 {
			return domain.Errorf(domain.Invalid, "%.80q is not a member of this project. Give the address of one.", email)
		}
		_, err := r.tx.ExecContext(ctx, "UPDATE meetings SET presenter = ? WHERE id = ?", known[0], id)
		return err
	})
}

func errNotPresenter(m *domain.Meeting) error {
	return domain.Errorf(domain.Conflict, "%s is presenting. Take the seat first, or ask for it.", m.Presenter)
}

// ShowTopic turns the presenter to a topic, which joins the agenda if it was not on it, or with nil
// to none. Any parts that view has go with it.
func (s *Store) ShowTopic(ctx context.Context, actor domain.Actor, projectID string, id int64, ref *domain.TopicRef, view domain.StageView) error {
	return s.steer(ctx, actor, projectID, id, func(r *reader, m *domain.Meeting) (err error) {
		if !r.project.Access.Presents(m) {
			return errNotPresenter(m)
		}
		var topicID int64
		if ref != nil {
			if topicID, err = r.topicID(*ref); err != nil {
				return err
			}
			if err := r.noteShown(id, topicID); err != nil {
				return err
			}
		}
		_, err = r.tx.ExecContext(ctx, `UPDATE meetings SET topic_id = nullif(?1, 0) WHERE id = ?0;
			DELETE FROM meeting_views WHERE meeting_id = ?0 AND topic_id <> ?1`, id, topicID)
		if err != nil || view.Pose == nil && view.Look == nil {
			return err
		}
		if m, err = r.meeting(id); err != nil {
			return err
		}
		view.Topic = m.Showing
		return r.showView(id, view)
	})
}

func (r *reader) noteShown(id, topicID int64) error {
	_, err := r.tx.ExecContext(r.ctx, `
		INSERT INTO meeting_topics SELECT ?0, ?1, coalesce(max(position), 0) + 1, clock_timestamp() FROM meeting_topics WHERE meeting_id = ?0
		ON CONFLICT (meeting_id, topic_id) DO UPDATE SET shown = EXCLUDED.shown`, id, topicID)
	return err
}

// ShowView stores what the presenter sees of the topic that is being shown. It writes nothing
// that waits for the disk.
func (s *Store) ShowView(ctx context.Context, actor domain.Actor, projectID string, id int64, view domain.StageView) error {
	if err := s.checkSession(ctx, actor); err != nil {
		return err
	}
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return err
	}
	if err := r.project.Access.Require(domain.Viewer, "present"); err != nil {
		return err
	}
	return r.showView(id, view)
}

func (r *reader) showView(id int64, view domain.StageView) error {
	pose, look, err := view.Encode()
	if err != nil {
		return err
	}
	shown := r.live(r.selectTopics()).Join("JOIN meetings AS m ON m.topic_id = t.id").
		ColumnExpr("m.id, t.id, ?, ?, ?", pose, look, domain.Fingerprint(look)).
		Where("m.id = ? AND m.presenter = ? AND t.number = ?", id, r.actor.User.Email, view.Topic)
	var stored []int64
	if err := r.tx.NewRaw(`
		WITH stored AS (
			INSERT INTO meeting_views AS v ?0 ON CONFLICT (meeting_id) DO UPDATE SET topic_id = EXCLUDED.topic_id,
				pose = CASE WHEN ?1 AND v.topic_id = EXCLUDED.topic_id THEN v.pose ELSE EXCLUDED.pose END,
				look = CASE WHEN ?2 AND v.topic_id = EXCLUDED.topic_id THEN v.look ELSE EXCLUDED.look END,
				look_hash = CASE WHEN ?2 AND v.topic_id = EXCLUDED.topic_id THEN v.look_hash ELSE EXCLUDED.look_hash END
			RETURNING meeting_id)
		SELECT meeting_id FROM stored, pg_notify('bcfhub_events', ?3)`,
		shown, pose == "", look == "", StageKey(r.project.ID)).Scan(r.ctx, &stored); err != nil || len(stored) > 0 {
		return err
	}
	switch m, err := r.runningMeeting(id); {
	case err != nil:
		return err
	case !r.project.Access.Presents(m):
		return errNotPresenter(m)
	}
	return domain.Errorf(domain.Conflict, "The meeting is not on topic %d. Turn to it first.", view.Topic)
}

// StageView returns what the presenter sees. It is zero if they show no topic that the actor may see.
func (s *Store) StageView(ctx context.Context, actor domain.Actor, projectID string, id int64) (m *domain.Meeting, view domain.StageView, err error) {
	err = s.read(ctx, actor, projectID, func(r *reader) error {
		if m, err = r.wholeMeeting(id); err != nil || m.Showing == 0 {
			return err
		}
		view.Topic = m.Showing
		var parts []string
		if err := r.tx.NewRaw(`
			SELECT json_build_object('pose', nullif(pose, '')::json, 'look', nullif(look, '')::json)::text
			FROM meeting_views AS v JOIN meetings AS m ON m.id = v.meeting_id AND m.topic_id = v.topic_id WHERE m.id = ?`,
			id).Scan(ctx, &parts); err != nil || len(parts) == 0 {
			return err
		}
		return json.Unmarshal([]byte(parts[0]), &view)
	})
	return m, view, err
}

// Stage is a running meeting as the hub itself sees it.
type Stage struct {
	ID               int64
	Title, Presenter string
	// Topic is the number of the presenter's, or 0. It and the view are only for those whom RestrictedTo allows.
	Topic        int64
	RestrictedTo []string `bun:",array"`
	// Pose and Look are JSON, or empty.
	Pose, Look, LookHash string
}

// Stages returns a project's running meetings, for a node that passes them on to its sockets. A
// look that has not changed since known, its last result, is not read again.
func (s *Store) Stages(ctx context.Context, projectID string, known []Stage) (stages []Stage, err error) {
	looks, hashes := map[string]string{}, []string{}
	for _, stage := range known {
		looks[stage.LookHash], hashes = stage.Look, append(hashes, stage.LookHash)
	}
	err = s.db.NewRaw(`
		SELECT m.id, m.title, m.presenter, t.number AS topic, t.restricted_to, v.pose, v.look_hash,
			CASE WHEN v.look_hash <> ALL(?::text[]) THEN v.look END AS look
		FROM meetings AS m LEFT JOIN topics AS t ON t.id = m.topic_id AND t.deleted IS NULL
		LEFT JOIN meeting_views AS v ON v.meeting_id = m.id AND v.topic_id = t.id
		WHERE m.project_id = ? AND m.ended IS NULL ORDER BY m.id DESC`, pgdialect.Array(hashes), projectID).Scan(ctx, &stages)
	for i, stage := range stages {
		if look, ok := looks[stage.LookHash]; ok {
			stages[i].Look = look
		}
	}
	return stages, err
}
