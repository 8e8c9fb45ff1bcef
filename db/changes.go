package db

import (
	"context"

	"bcfhub/domain"
)

// Changes is one page of a project's change feed.
type Changes struct {
	// Topics are whole, as they are now, in the order in which they last changed.
	Topics  []*domain.Topic
	Deleted []string // GUIDs
	// Cursor is the event number to go on from.
	Cursor int64
	More   bool
}

// Changes returns up to limit of the topics that changed after the event numbered after.
//
// It never skips. A topic's revision is the number of its last event, no two topics share one, and
// numbers commit in order, so a snapshot that holds event n holds all before it. A topic that
// changes between two pages moves ahead of the cursor, and comes again.
func (s *Store) Changes(ctx context.Context, actor domain.Actor, projectID string, after int64, limit int) (Changes, error) {
	var page Changes
	err := s.read(ctx, actor, projectID, func(r *reader) error {
		if page.Cursor = r.project.LastEvent; after > page.Cursor {
			return domain.Errorf(domain.Conflict, "The cursor is ahead of this project's history, as after a restored backup. Start again without one.")
		}
		limit = max(limit, 1)
		topics, err := r.scanTopics(r.scope(r.selectTopics()).Where("t.revision > ?", after).OrderExpr("t.revision").Limit(int64(limit) + 1))
		if err != nil {
			return err
		}
		if page.More = len(topics) > limit; page.More {
			topics = topics[:limit]
			page.Cursor = topics[limit-1].Revision
		}
		for _, t := range topics {
			if t.Deleted.IsZero() {
				page.Topics = append(page.Topics, t)
			} else {
				page.Deleted = append(page.Deleted, t.GUID)
			}
		}
		return r.fill(page.Topics)
	})
	return page, err
}
