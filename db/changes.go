package db

import (
	"context"
	"fmt"

	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// Changes is one page of a project's change feed.
type Changes struct {
	// Topics are whole, as they are now, in the order in which they last changed.
	Topics []*domain.Topic
	// Deleted are the GUIDs of topics that were deleted, or restricted so that the actor lost them.
	Deleted []string
	// Merged gives, for those of Deleted that were merged, the GUID of the topic that holds each.
	Merged map[string]string
	Cursor string
	More   bool
}

// Changes returns up to limit of the topics that changed after cursor, which is empty at first.
// A cursor that cannot be gone on from without a gap is a Conflict.
//
// It never skips. A topic's revision is the number of its last event, no two topics share one, and
// numbers commit in order, so a snapshot that holds event n holds all before it. A topic that
// changes between two pages moves ahead of the cursor, and comes again. So does one that a change
// of teams or roles brings into the actor's sight, or takes out of it.
func (s *Store) Changes(ctx context.Context, actor domain.Actor, projectID, cursor string, limit int) (Changes, error) {
	var page Changes
	limit = max(limit, 1)
	err := s.read(ctx, actor, projectID, func(r *reader) error {
		after, err := r.readCursor(cursor)
		if err != nil {
			return err
		}
		entries, err := r.feedAfter(after, limit+1)
		if err != nil {
			return err
		}
		reached := feedCursor{Event: r.project.LastEvent}
		if page.More = len(entries) > limit; page.More {
			entries, reached = entries[:limit], entries[limit-1].feedCursor
		}
		page.Cursor = fmt.Sprintf("%d-%d", reached.Event, reached.Within)
		ids := make([]int64, len(entries))
		for i, entry := range entries {
			ids[i] = entry.ID
		}
		topics, err := r.scanTopics(r.selectTopics().Where("t.id = ANY(?::bigint[])", pgdialect.Array(ids)).OrderExpr("t.revision"))
		if err != nil {
			return err
		}
		for _, t := range topics {
			if t.Deleted.IsZero() && r.project.Access.CanSee(t) {
				page.Topics = append(page.Topics, t)
			} else {
				page.Deleted = append(page.Deleted, t.GUID)
			}
		}
		if page.Merged, err = r.mergedAmong(page.Deleted); err != nil {
			return err
		}
		return r.fill(page.Topics)
	})
	return page, err
}

// feedCursor has passed Event. One event can show or hide more topics than a page holds, so it has
// also passed those of the next event up to the topic number Within.
type feedCursor struct{ Event, Within int64 }

type feedEntry struct {
	ID int64
	feedCursor
}

func (r *reader) readCursor(text string) (cursor feedCursor, err error) {
	if text == "" || text == "0" {
		return cursor, nil
	}
	if _, err := fmt.Sscanf(text, "%d-%d\n", &cursor.Event, &cursor.Within); err != nil || min(cursor.Event, cursor.Within) < 0 {
		return cursor, domain.Errorf(domain.Invalid, "The cursor is not one that the hub gave out. Send the last reply's, or none to start again.")
	}
	if cursor.Event > r.project.LastEvent {
		return cursor, domain.Errorf(domain.Conflict, "The cursor is ahead of this project's history, as after a restored backup. Start again without one.")
	}
	return cursor, nil
}

// feedAfter returns the next topics that the actor must hear of, each with the cursor that has passed it.
func (r *reader) feedAfter(after feedCursor, limit int) (entries []feedEntry, err error) {
	revised := r.scope(r.tx.NewSelect().TableExpr("topics AS t")).ColumnExpr("t.id, t.revision AS event, 0::bigint AS within").
		Where("t.revision > ?", after.Event).OrderExpr("t.revision").Limit(int64(limit))
	// A lost topic is named only to someone who saw it, and only if it is old enough for them to have it.
	sighted := r.sightChanges(after.Event).Join("JOIN topics AS t ON t.id = s.topic_id").ColumnExpr("t.id, s.event - 1, t.number").
		Where("(s.event - 1, t.number) > (?, ?)", after.Event, after.Within).
		Where("CASE WHEN s.sees THEN s.event > t.revision ELSE EXISTS (SELECT FROM events WHERE topic_id = t.id AND number <= ?) END", after.Event).
		OrderExpr("s.event, t.number").Limit(int64(limit))
	err = r.tx.NewRaw("(?) UNION ALL (?) ORDER BY event, within LIMIT ?", revised, sighted, limit).Scan(r.ctx, &entries)
	return entries, err
}
