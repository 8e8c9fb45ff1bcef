package db

import (
	"context"
	"strconv"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

type meetingRow struct {
	ID                      int64
	Title, Notes, Presenter string
	Started, Ended          time.Time
	Showing                 int64
	Attendees               []string `bun:",array"`
	Topics, Shown           int
}

// selectMeetings starts a query on the project's meetings, as m, which counts only the topics that the actor may see.
func (r *reader) selectMeetings() *bun.SelectQuery {
	showing := r.live(r.selectTopics()).Column("number").Where("t.id = m.topic_id")
	counts := r.live(r.selectTopics()).ColumnExpr("count(*) AS topics, count(a.shown) AS shown").
		Join("JOIN meeting_topics AS a ON a.topic_id = t.id").Where("a.meeting_id = m.id")
	return r.tx.NewSelect().TableExpr("meetings AS m").Join("CROSS JOIN LATERAL (?) AS counts", counts).
		ColumnExpr("m.id, m.title, m.notes, m.presenter, m.started, m.ended, counts.*, coalesce((?), 0) AS showing", showing).
		ColumnExpr("ARRAY(SELECT email FROM meeting_people WHERE meeting_id = m.id ORDER BY event, email) AS attendees").
		Where("m.project_id = ?", r.project.ID).OrderExpr("m.id DESC")
}

func (r *reader) scanMeetings(q *bun.SelectQuery) ([]*domain.Meeting, error) {
	var rows []meetingRow
	err := q.Scan(r.ctx, &rows)
	meetings := make([]*domain.Meeting, len(rows))
	for i, row := range rows {
		meetings[i] = &domain.Meeting{
			ID: row.ID, ProjectID: r.project.ID, Title: row.Title, Notes: row.Notes, Presenter: row.Presenter, Showing: row.Showing,
			Started: row.Started.UTC(), Ended: row.Ended.UTC(), Attendees: row.Attendees, Topics: row.Topics, Shown: row.Shown,
		}
	}
	return meetings, err
}

// meeting loads one, without its agenda.
func (r *reader) meeting(id int64) (*domain.Meeting, error) {
	meetings, err := r.scanMeetings(r.selectMeetings().Where("m.id = ?", id))
	if err != nil {
		return nil, err
	}
	if len(meetings) == 0 {
		return nil, domain.Errorf(domain.NotFound, "This project has no meeting %d. It may have been deleted.", id)
	}
	return meetings[0], nil
}

func (r *reader) runningMeeting(id int64) (*domain.Meeting, error) {
	m, err := r.meeting(id)
	if err == nil && !m.Running() {
		return nil, domain.Errorf(domain.Conflict, "This meeting has ended. Read its minutes, or start another.")
	}
	return m, err
}

func (r *reader) wholeMeeting(id int64) (*domain.Meeting, error) {
	m, err := r.meeting(id)
	if err != nil {
		return nil, err
	}
	return m, r.live(r.selectTopics()).Join("JOIN meeting_topics AS a ON a.topic_id = t.id").Where("a.meeting_id = ?", id).
		ColumnExpr("t.number, t.guid, t.title, "+stateName+" AS state, a.shown").
		OrderExpr("a.position, t.number").Scan(r.ctx, &m.Agenda)
}

// Meetings lists a page of the project's meetings, newest first, without their agendas. A limit of 0 is none.
func (s *Store) Meetings(ctx context.Context, actor domain.Actor, projectID string, skip, limit int) ([]*domain.Meeting, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	return r.scanMeetings(r.selectMeetings().Offset(int64(skip)).Limit(int64(limit)))
}

// Meeting returns a meeting with its agenda.
func (s *Store) Meeting(ctx context.Context, actor domain.Actor, projectID string, id int64) (*domain.Meeting, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	return r.wholeMeeting(id)
}

// MeetingsOf lists the meetings that showed a topic, newest first, with only their IDs, titles and
// times. The topic is one that the Store has given to the actor.
func (s *Store) MeetingsOf(ctx context.Context, t *domain.Topic) (meetings []domain.Meeting, err error) {
	err = s.scanPrepared(ctx, `
		SELECT m.id, m.project_id, m.title, m.started, m.ended FROM meeting_topics AS a JOIN meetings AS m ON m.id = a.meeting_id
		WHERE a.topic_id = $1 AND a.shown IS NOT NULL ORDER BY m.id DESC`, []any{t.ID}, &meetings)
	return meetings, err
}

// StartMeeting makes the topics that the query lists an agenda, which then keeps that order and
// those topics however they change. The actor presents, from the first.
func (s *Store) StartMeeting(ctx context.Context, actor domain.Actor, projectID, title string, query domain.Query) (m *domain.Meeting, err error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	if err := r.project.Access.Require(domain.Editor, "start a meeting"); err != nil {
		return nil, err
	}
	draft := domain.Meeting{Title: title}
	if err := draft.Check(); err != nil {
		return nil, err
	}
	agenda, err := r.agendaOf(query)
	if err != nil {
		return nil, err
	}
	err = s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Editor, "start a meeting"); err != nil {
			return err
		}
		if err := w.tx.NewRaw(`
			WITH m AS (
				INSERT INTO meetings (project_id, title, presenter, topic_id, started, active, first_event)
				VALUES (?0, ?1, ?2, (?3::bigint[])[1], ?4, ?4, ?5) RETURNING id
			), agenda AS (
				INSERT INTO meeting_topics SELECT m.id, a.id, a.place, CASE WHEN a.place = 1 THEN ?4::timestamptz END
				FROM m, unnest(?3::bigint[]) WITH ORDINALITY AS a (id, place)
			)
			INSERT INTO meeting_people SELECT id, ?2, ?5 FROM m RETURNING meeting_id`,
			w.project.ID, draft.Title, actor.User.Email, pgdialect.Array(agenda), w.now, w.project.LastEvent).Scan(ctx, &draft.ID); err != nil {
			return err
		}
		w.logMeeting(domain.MeetingStarted, draft.ID)
		m, err = w.wholeMeeting(draft.ID)
		return err
	})
	return m, err
}

func (r *reader) agendaOf(query domain.Query) (ids []int64, err error) {
	if query.Top == nil || *query.Top > domain.MaxAgenda {
		query.Top = new(domain.MaxAgenda + 1)
	}
	switch err := r.query(r.live(r.selectTopics()), topicFields, query, "t.number").Column("id").Scan(r.ctx, &ids); {
	case err != nil:
		return nil, err
	case len(ids) == 0:
		return nil, domain.Errorf(domain.Invalid, "No topic matches, so the agenda would be empty. Widen the filter.")
	case len(ids) > domain.MaxAgenda:
		return nil, domain.Errorf(domain.TooLarge, "An agenda holds up to %d topics, and more match. Narrow the filter.", domain.MaxAgenda)
	}
	return ids, nil
}

func (w *writer) logMeeting(kind domain.EventKind, id int64) {
	w.log(domain.Event{Kind: kind, Subject: strconv.FormatInt(id, 10)})
}

// EditMeeting lets an editor change the Title and Notes through change, after the end too.
func (s *Store) EditMeeting(ctx context.Context, actor domain.Actor, projectID string, id int64, change func(*domain.Meeting) error) (m *domain.Meeting, err error) {
	err = s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Editor, "change a meeting's title and notes"); err != nil {
			return err
		}
		if m, err = w.wholeMeeting(id); err != nil {
			return err
		}
		was := *m
		if err := change(m); err != nil {
			return err
		}
		if err := m.Check(); err != nil || m.Title == was.Title && m.Notes == was.Notes {
			return err
		}
		w.logMeeting(domain.MeetingUpdated, id)
		_, err = w.tx.ExecContext(ctx, "UPDATE meetings SET title = ?, notes = ? WHERE id = ?", m.Title, m.Notes, id)
		return err
	})
	return m, err
}

// EndMeeting closes the minutes. Ending a meeting twice is no error.
func (s *Store) EndMeeting(ctx context.Context, actor domain.Actor, projectID string, id int64) error {
	return s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Editor, "end a meeting"); err != nil {
			return err
		}
		if _, err := w.meeting(id); err != nil {
			return err
		}
		return w.endMeetings(bun.SafeQuery("id = ?", id), w.now)
	})
}

// endMeetings ends the running ones that match, as of a time that may depend on their columns.
func (w *writer) endMeetings(which, at any) error {
	var ids []int64
	err := w.tx.NewRaw(`
		WITH ended AS (
			UPDATE meetings SET ended = ?2, topic_id = NULL, last_event = (
				SELECT coalesce(max(number), first_event) FROM events
				WHERE project_id = ?0 AND number > first_event AND (at <= ?2 OR ?2 = ?3::timestamptz))
			WHERE project_id = ?0 AND ended IS NULL AND (?1) RETURNING id
		), cleared AS (DELETE FROM meeting_views WHERE meeting_id IN (SELECT id FROM ended))
		SELECT id FROM ended`, w.project.ID, which, at, w.now).Scan(w.ctx, &ids)
	for _, id := range ids {
		w.logMeeting(domain.MeetingEnded, id)
	}
	return err
}

// endIdleMeetings ends those that were forgotten, as of when the last attendee left: what they do
// the next morning is not for the minutes.
func (s *Store) endIdleMeetings(ctx context.Context, now time.Time) error {
	idle := bun.SafeQuery("(active < ? OR started < ?)", now.Add(-domain.MeetingIdle), now.Add(-domain.LongestMeeting))
	var projects []string
	if err := s.db.NewRaw("SELECT DISTINCT project_id FROM meetings WHERE ended IS NULL AND ?", idle).Scan(ctx, &projects); err != nil {
		return err
	}
	for _, id := range projects {
		if err := s.write(ctx, domain.Operator(), id, func(w *writer) error {
			return w.endMeetings(idle, bun.SafeQuery("least(active + interval '1 minute', ?::timestamptz)", w.now))
		}); err != nil {
			return err
		}
	}
	return nil
}

// DeleteMeeting removes a meeting and its minutes. What it did to topics stays.
func (s *Store) DeleteMeeting(ctx context.Context, actor domain.Actor, projectID string, id int64) error {
	return s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Coordinator, "delete a meeting"); err != nil {
			return err
		}
		m, err := w.meeting(id)
		if err != nil {
			return err
		}
		if _, err := w.tx.ExecContext(ctx, "DELETE FROM meetings WHERE id = ?", id); err != nil {
			return err
		}
		w.logMeeting(domain.MeetingDeleted, id)
		return w.audit("project.meeting-deleted", m.Title, "")
	})
}
