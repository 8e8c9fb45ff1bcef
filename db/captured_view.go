package db

import (
	"bytes"
	"context"
	"image/png"
	"slices"

	"bcfhub/domain"
)

// maxSnapshotSide is well above the 1500 pixels that the viewer makes.
const maxSnapshotSide = 4096

// CreateTopicFromView stores the draft with the view as its viewpoint, naming the models in view.
// open is the topic that the viewer had open, or nil.
func (s *Store) CreateTopicFromView(ctx context.Context, actor domain.Actor, projectID string, draft, open *domain.Topic, view domain.CapturedView) (*domain.Topic, error) {
	viewpoint, err := s.storeView(ctx, actor, projectID, domain.Editor, open, view)
	if err != nil {
		return nil, err
	}
	models, err := s.Models(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	topic := draft.Clone()
	topic.Viewpoints = []domain.Viewpoint{viewpoint}
	topic.NameModels(modelsIn(view, models))
	return s.CreateTopic(ctx, actor, projectID, topic)
}

// CommentWithView adds a comment whose viewpoint is the view. The text may be empty.
func (s *Store) CommentWithView(ctx context.Context, actor domain.Actor, projectID string, topic *domain.Topic, text string, view domain.CapturedView) (*domain.Topic, error) {
	viewpoint, err := s.storeView(ctx, actor, projectID, domain.Responder, topic, view)
	if err != nil {
		return nil, err
	}
	unnamed, err := s.modelsToName(ctx, actor, projectID, topic, viewpoint, view)
	if err != nil {
		return nil, err
	}
	return s.EditTopic(ctx, actor, projectID, domain.ByGUID(topic.GUID), func(t *domain.Topic) error {
		t.Viewpoints = append(t.Viewpoints, viewpoint)
		t.Comments = append(t.Comments, domain.Comment{Text: text, ViewpointGUID: viewpoint.GUID})
		t.NameModels(unnamed)
		return nil
	})
}

// modelsToName returns what the topic's header must name so that, with the new viewpoint, it still
// opens with its own models and with those in view. Only an editor may change the header.
func (s *Store) modelsToName(ctx context.Context, actor domain.Actor, projectID string, topic *domain.Topic, viewpoint domain.Viewpoint, view domain.CapturedView) ([]domain.Model, error) {
	project, err := s.access(ctx, actor, projectID)
	if err != nil || !project.Access.Has(domain.Editor) {
		return nil, err
	}
	all, err := s.Models(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	before, err := s.TopicModels(ctx, actor, projectID, topic)
	if err != nil {
		return nil, err
	}
	grown := topic.Clone()
	grown.Viewpoints = append(grown.Viewpoints, viewpoint)
	after, err := s.TopicModels(ctx, actor, projectID, grown)
	if err != nil {
		return nil, err
	}
	needed := slices.Concat(before.Shown(all), modelsIn(view, all))
	for _, model := range needed {
		if !slices.ContainsFunc(after.Shown(all), func(m domain.Model) bool { return m.ID == model.ID }) {
			return needed, nil
		}
	}
	return nil, nil
}

func modelsIn(view domain.CapturedView, models []domain.Model) []domain.Model {
	return slices.DeleteFunc(slices.Clone(models), func(m domain.Model) bool {
		return !slices.ContainsFunc(m.Revisions, func(r domain.Revision) bool { return slices.Contains(view.Revisions, r.ID) })
	})
}

// storeView stores the snapshot, if the actor has the role, and returns the viewpoint to add.
func (s *Store) storeView(ctx context.Context, actor domain.Actor, projectID string, role domain.Role, open *domain.Topic, view domain.CapturedView) (domain.Viewpoint, error) {
	project, err := s.access(ctx, actor, projectID)
	if err != nil {
		return domain.Viewpoint{}, err
	}
	if err := project.Access.Require(role, "save this view"); err != nil {
		return domain.Viewpoint{}, err
	}
	in := view.Viewpoint
	if c := in.Camera; c == nil || c.Orthogonal && c.ViewToWorldScale <= 0 || !c.Orthogonal && (c.FieldOfView <= 0 || c.FieldOfView >= 180) {
		return domain.Viewpoint{}, domain.Errorf(domain.Invalid, "The view needs a camera, with a scale above 0 or a field of view between 0 and 180.")
	}
	if size, err := png.DecodeConfig(bytes.NewReader(view.Snapshot)); err != nil || max(size.Width, size.Height) > maxSnapshotSide {
		return domain.Viewpoint{}, domain.Errorf(domain.Invalid, "The snapshot must be a PNG of at most %d pixels a side.", maxSnapshotSide)
	}
	viewpoint := domain.Viewpoint{
		GUID: domain.NewGUID(), Camera: in.Camera, Selection: in.Selection, Visibility: in.Visibility, Hints: in.Hints,
		Coloring: in.Coloring, Lines: in.Lines, ClippingPlanes: in.ClippingPlanes,
	}
	for _, bitmap := range in.Bitmaps {
		// A hash alone must not give access to a blob, so only the open topic's pictures carry over.
		if open == nil || open.Bitmap(bitmap.Content.Hash) == nil {
			continue
		}
		known := open.Bitmap(bitmap.Content.Hash)
		bitmap.GUID, bitmap.Content, bitmap.Format = domain.NewGUID(), known.Content, known.Format
		viewpoint.Bitmaps = append(viewpoint.Bitmaps, bitmap)
	}
	viewpoint.Snapshot, err = s.blobs.Put(ctx, bytes.NewReader(view.Snapshot))
	return viewpoint, err
}
