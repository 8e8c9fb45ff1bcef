package db

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// Changes is one page of a project's change feed.
type Changes struct {
	// Topics are whole, as they are now, in the order in which they last changed.
	Topics []*domain.Topic
	// Deleted are the GUIDs of topics that were deleted, or restricted so that the actor lost them.
	Deleted []string
	Cursor  string
	More    bool
}

// Changes returns up to limit of the topics that changed after cursor, which is empty at first.
// A cursor that cannot be gone on from without a gap is a Conflict.
//
// It never skips. A topic's revision is the number of its last event, no two topics share one, and
// numbers commit in order, so a snapshot that holds event n holds all before it. A topic that
// changes between two pages moves ahead of the cursor, and comes again.
func (s *Store) Changes(ctx context.Context, actor domain.Actor, projectID, cursor string, limit int) (Changes, error) {
	var page Changes
	limit = max(limit, 1)
	err := s.read(ctx, actor, projectID, func(r *reader) error {
		after, err := r.readCursor(cursor)
		if err != nil {
			return err
		}
		topics, err := r.revisedAfter(after, limit+1)
		if err != nil {
			return err
		}
		reached := r.project.LastEvent
		if page.More = len(topics) > limit; page.More {
			topics, reached = topics[:limit], topics[limit-1].Revision
		}
		page.Cursor = fmt.Sprintf("%d-%s", reached, r.sight())
		for _, t := range topics {
			if t.Deleted.IsZero() && r.project.Access.CanSee(t) {
				page.Topics = append(page.Topics, t)
			} else {
				page.Deleted = append(page.Deleted, t.GUID)
			}
		}
		return r.fill(page.Topics)
	})
	return page, err
}

func (r *reader) ownTeamIDs() []string {
	ids := []string{}
	for _, team := range r.project.Access.Teams {
		ids = append(ids, team.ID)
	}
	slices.Sort(ids)
	return ids
}

// sight sums up which restricted topics the actor sees. Joining or leaving a team changes that
// without touching any topic, so a cursor carries it.
func (r *reader) sight() string {
	if r.project.Access.SeesAll() {
		return "all"
	}
	return hashSecret(strings.Join(r.ownTeamIDs(), " "))[:12]
}

func (r *reader) readCursor(cursor string) (int64, error) {
	if cursor == "" || cursor == "0" {
		return 0, nil
	}
	number, sight, whole := strings.Cut(cursor, "-")
	after, err := strconv.ParseInt(number, 10, 64)
	switch {
	case err != nil || !whole:
		return 0, domain.Errorf(domain.Invalid, "The cursor is not one that the hub gave out. Send the last reply's, or none to start again.")
	case after > r.project.LastEvent:
		return 0, domain.Errorf(domain.Conflict, "The cursor is ahead of this project's history, as after a restored backup. Start again without one.")
	case sight == r.sight():
		return after, nil
	}
	restricted, err := r.selectTopics().Where("t.project_id = ? AND t.restricted_to <> '{}'", r.project.ID).Exists(r.ctx)
	if restricted {
		err = domain.Errorf(domain.Conflict, "Your role or teams have changed, and with them the topics that you see. Start again without a cursor.")
	}
	return after, err
}

// revisedAfter returns, by revision, at least the first limit of the topics that the actor must
// hear of: those in sight, and those that a restriction has taken out of it.
func (r *reader) revisedAfter(after int64, limit int) ([]*domain.Topic, error) {
	seen, err := r.scanTopics(r.scope(r.selectTopics()).Where("t.revision > ?", after).OrderExpr("t.revision").Limit(int64(limit)))
	if err != nil || after == 0 || r.project.Access.SeesAll() {
		return seen, err
	}
	// Of a topic that was never in sight, not even the GUID is told.
	lost, err := r.scanTopics(r.selectTopics().Where(`
		t.project_id = ?0 AND t.revision > ?1 AND t.restricted_to <> '{}' AND NOT t.restricted_to && ?2::text[] AND EXISTS (
			SELECT FROM events AS e, jsonb_array_elements(e.changes) AS change
			WHERE e.topic_id = t.id AND e.kind = ?3 AND CASE WHEN change ->> 'field' = 'restricted_to'
				THEN coalesce(jsonb_exists_any((change ->> 'old')::jsonb, ?2::text[]), true) END)`,
		r.project.ID, after, pgdialect.Array(r.ownTeamIDs()), domain.TopicUpdated).OrderExpr("t.revision").Limit(int64(limit)))
	all := append(seen, lost...)
	slices.SortFunc(all, func(a, b *domain.Topic) int { return cmp.Compare(a.Revision, b.Revision) })
	return all, err
}
