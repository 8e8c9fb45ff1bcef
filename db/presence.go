package db

import (
	"context"
	"encoding/json"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// PresenceLifetime is how long what a node has said of its pages holds, unless it says it again.
const PresenceLifetime = 45 * time.Second

// PresenceKey is what Listen passes when someone in the project has opened or left something.
func PresenceKey(projectID string) string { return "presence:" + projectID }

// SetPresence replaces what one node says of a project's open pages. The node has checked that each
// person may see their topic. Those who are in a running meeting become its attendees.
func (s *Store) SetPresence(ctx context.Context, projectID, node string, people []domain.Presence) error {
	var meetings []int64
	var emails []string
	for _, p := range people {
		if p.Meeting != 0 {
			meetings, emails = append(meetings, p.Meeting), append(emails, p.Email)
		}
	}
	if len(meetings) > 0 {
		if _, err := s.db.ExecContext(ctx, `
			WITH running AS (
				UPDATE meetings SET active = now() WHERE project_id = ?0 AND id = ANY(?1::bigint[]) AND ended IS NULL RETURNING id)
			INSERT INTO meeting_people SELECT DISTINCT id, email, (SELECT last_event FROM projects WHERE id = ?0)
			FROM running JOIN unnest(?1::bigint[], ?2::text[]) AS person (id, email) USING (id) ON CONFLICT DO NOTHING`,
			projectID, pgdialect.Array(meetings), pgdialect.Array(emails)); err != nil {
			return err
		}
	}
	_, err := s.db.ExecContext(ctx, `
		DELETE FROM presence WHERE project_id = ?0 AND (node = ?1 OR expires < now());
		INSERT INTO presence SELECT ?0, ?1, ?2, now() + make_interval(secs => ?3) WHERE ?2 <> '';
		SELECT pg_notify('bcfhub_events', ?4)`,
		projectID, node, domain.JSONText(people), PresenceLifetime.Seconds(), PresenceKey(projectID))
	return err
}

// Presence returns what all nodes say of a project's open pages, for a node that passes it on to its sockets.
func (s *Store) Presence(ctx context.Context, projectID string) ([]domain.Presence, error) {
	return readPresence(ctx, s.db, projectID)
}

func readPresence(ctx context.Context, idb bun.IDB, projectID string) (all []domain.Presence, err error) {
	var lists []string
	if err := idb.NewRaw("SELECT people FROM presence WHERE project_id = ? AND expires > now()", projectID).Scan(ctx, &lists); err != nil {
		return nil, err
	}
	for _, list := range lists {
		var people []domain.Presence
		if err := json.Unmarshal([]byte(list), &people); err != nil {
			return nil, err
		}
		all = append(all, people...)
	}
	return all, nil
}

// PresentAtTopic lists who has the topic's page open.
func (s *Store) PresentAtTopic(ctx context.Context, actor domain.Actor, projectID string, ref domain.TopicRef) ([]domain.Presence, error) {
	t, err := s.Topic(ctx, actor, projectID, ref)
	if err != nil {
		return nil, err
	}
	all, err := readPresence(ctx, s.db, t.ProjectID)
	topics, _ := domain.Company(all)
	return topics[t.Number], err
}

// PresentAtMeeting lists who is in the meeting with a browser.
func (s *Store) PresentAtMeeting(ctx context.Context, actor domain.Actor, projectID string, id int64) ([]domain.Presence, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	if m, err := r.meeting(id); err != nil || !m.Running() {
		return nil, err
	}
	all, err := readPresence(ctx, s.db, r.project.ID)
	_, meetings := domain.Company(all)
	return meetings[id], err
}
