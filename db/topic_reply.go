package db

import (
	"context"
	"slices"
	"strings"

	"bcfhub/domain"
)

// Reply adds a comment, attaches its files to the topic and moves the topic, all or nothing.
// Whoever may comment may attach in this way, though documents otherwise take an editor.
func (s *Store) Reply(ctx context.Context, actor domain.Actor, projectID string, ref domain.TopicRef, reply domain.Reply) (after *domain.Topic, err error) {
	reply.Files = slices.Clone(reply.Files)
	for i := range reply.Files {
		file := &reply.Files[i]
		file.GUID, file.Filename = domain.NewGUID(), strings.Join(strings.Fields(domain.BaseName(file.Filename)), " ")
		if err := domain.CheckText("The file name", file.Filename, domain.MaxValue); err != nil {
			return nil, err
		}
	}
	err = s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Responder, "comment"); err != nil {
			return err
		}
		before, err := w.topic(w.live, ref)
		if err != nil {
			return err
		}
		after = before.Clone()
		after.Comments = append(after.Comments, reply.Comment())
		if reply.State != "" {
			if err := w.project.Move(after, reply.State); err != nil {
				return err
			}
		}
		if err := w.edit(before, after); err != nil || len(reply.Files) == 0 {
			return err
		}
		return w.attach(after.GUID, reply.Files)
	})
	return after, err
}

func (w *writer) attach(guid string, files []domain.Document) error {
	topics, err := w.load(guid)
	if err != nil {
		return err
	}
	after := topics[guid].Clone()
	for _, file := range files {
		after.DocumentRefs = append(after.DocumentRefs, domain.DocumentRef{GUID: domain.NewGUID(), DocumentGUID: file.GUID, Description: file.Filename})
	}
	after.Modified, after.ModifiedBy = w.now, w.actor.User.Email
	w.put(topics[guid], after)
	return w.putDocuments(files...)
}

// Relate links two topics to each other, or with related false takes both links away.
func (s *Store) Relate(ctx context.Context, actor domain.Actor, projectID string, one, other domain.TopicRef, related bool) error {
	return s.write(ctx, actor, projectID, func(w *writer) (err error) {
		if err := w.project.Access.Require(domain.Editor, "relate topics"); err != nil {
			return err
		}
		var pair [2]*domain.Topic
		for i, ref := range []domain.TopicRef{one, other} {
			if pair[i], err = w.topic(w.live, ref); err != nil {
				return err
			}
		}
		if pair[0].ID == pair[1].ID {
			return domain.Errorf(domain.Invalid, "A topic cannot be related to itself. Give the number of another.")
		}
		merged, err := w.mergedAmong(slices.Concat(pair[0].Related, pair[1].Related))
		if err != nil {
			return err
		}
		for i, before := range pair {
			after, guid := before.Clone(), pair[1-i].GUID
			if related {
				after.Related = append(after.Related, guid)
			} else {
				after.Related = slices.DeleteFunc(after.Related, func(g string) bool { return g == guid || merged[g] == guid })
			}
			if err := w.edit(before, after); err != nil {
				return err
			}
		}
		return nil
	})
}

// TopicDocuments returns the documents that a topic refers to.
func (s *Store) TopicDocuments(ctx context.Context, actor domain.Actor, t *domain.Topic) ([]domain.Document, error) {
	var guids []string
	for _, ref := range t.DocumentRefs {
		if ref.DocumentGUID != "" {
			guids = append(guids, ref.DocumentGUID)
		}
	}
	if guids == nil {
		return nil, nil
	}
	r, err := s.reader(ctx, actor, t.ProjectID)
	if err != nil {
		return nil, err
	}
	return r.documents(guids...)
}
