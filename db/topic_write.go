package db

import (
	"context"
	"time"

	"bcfhub/domain"
)

// CreateTopic stores a new topic with any comments and viewpoints that it has, all dated now and
// authored by the actor. Missing GUIDs are made up.
func (s *Store) CreateTopic(ctx context.Context, actor domain.Actor, projectID string, draft *domain.Topic) (*domain.Topic, error) {
	topic := draft.Clone()
	topic.Record = domain.Record{}
	err := s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.edit(nil, topic); err != nil {
			return err
		}
		var deleted []bool
		if err := w.tx.NewRaw("SELECT deleted IS NOT NULL FROM topics WHERE project_id = ? AND guid = ?",
			w.project.ID, topic.GUID).Scan(ctx, &deleted); err != nil || len(deleted) == 0 {
			return err
		}
		if deleted[0] {
			return domain.Errorf(domain.Conflict, "The topic %s was deleted. Ask a coordinator to restore it, or send a new GUID.", topic.GUID)
		}
		return domain.Errorf(domain.Conflict, "A topic with the GUID %s exists. Update it, or send a new GUID.", topic.GUID)
	})
	if err != nil {
		return nil, err
	}
	return topic, nil
}

// EditTopic passes the whole topic to change while the project is locked, and stores what change
// made of it. The actor needs permission for each difference; with no difference, nothing is
// written. The Store sets dates, authors and missing GUIDs.
func (s *Store) EditTopic(ctx context.Context, actor domain.Actor, projectID string, ref domain.TopicRef, change func(*domain.Topic) error) (*domain.Topic, error) {
	return s.editTopic(ctx, actor, projectID, ref, false, change)
}

// SyncTopic is EditTopic for a tool that sends fields whether or not it has changed them. Under a
// merged topic's GUID, change may run twice, and what the tool merely repeats is passed over.
func (s *Store) SyncTopic(ctx context.Context, actor domain.Actor, projectID string, ref domain.TopicRef, change func(*domain.Topic) error) (*domain.Topic, error) {
	return s.editTopic(ctx, actor, projectID, ref, true, change)
}

func (s *Store) editTopic(ctx context.Context, actor domain.Actor, projectID string, ref domain.TopicRef, whole bool, change func(*domain.Topic) error) (*domain.Topic, error) {
	var after *domain.Topic
	err := s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Responder, "change topics"); err != nil {
			return err
		}
		before, err := w.topic(w.live, ref)
		if err != nil {
			return err
		}
		if !ref.Names(before) {
			after, err = w.editThrough(ref, before, whole, change)
			return err
		}
		after = before.Clone()
		if err := change(after); err != nil {
			return err
		}
		after.GUID = before.GUID
		return w.edit(before, after)
	})
	if err != nil {
		return nil, err
	}
	return after, nil
}

// DeleteTopic hides a topic from every list. Its content stays, for RestoreTopics.
func (s *Store) DeleteTopic(ctx context.Context, actor domain.Actor, projectID string, ref domain.TopicRef) error {
	_, err := s.EditTopic(ctx, actor, projectID, ref, func(t *domain.Topic) error {
		t.Deleted = domain.Instant(time.Now())
		return nil
	})
	return err
}
