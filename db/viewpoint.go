package db

import (
	"context"
	"encoding/json"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

type viewpointRow struct {
	bun.BaseModel `bun:"table:viewpoints,alias:v"`
	childKey

	Position int
	Snapshot string
	Body     string
}

func newViewpointRows(t *domain.Topic) []viewpointRow {
	rows := make([]viewpointRow, len(t.Viewpoints))
	for i, v := range t.Viewpoints {
		// A viewpoint that JSON cannot hold (NaN) gives no text, which the column refuses.
		rows[i] = viewpointRow{childKey: childKey{t.ID, v.GUID}, Position: i, Snapshot: v.Snapshot.Hash, Body: domain.JSONText(v)}
	}
	return rows
}

func (r *reader) fillViewpoints(ids []int64, topics map[int64]*domain.Topic) error {
	var rows []viewpointRow
	if err := r.tx.NewSelect().Model(&rows).Where("v.topic_id = ANY(?)", pgdialect.Array(ids)).
		OrderExpr("v.topic_id, v.position").Scan(r.ctx); err != nil {
		return err
	}
	for _, row := range rows {
		var v domain.Viewpoint
		if err := json.Unmarshal([]byte(row.Body), &v); err != nil {
			return err
		}
		topics[row.TopicID].Viewpoints = append(topics[row.TopicID].Viewpoints, v)
	}
	return nil
}

// Viewpoint returns one viewpoint without loading the rest of its topic.
func (s *Store) Viewpoint(ctx context.Context, actor domain.Actor, projectID string, ref domain.TopicRef, guid string) (*domain.Viewpoint, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	id, path, err := r.locate(ref)
	if err != nil {
		return nil, err
	}
	var bodies []string
	if domain.CheckText("", guid, domain.MaxValue) == nil {
		if err := r.tx.NewRaw("SELECT body FROM viewpoints WHERE topic_id = ? AND guid = ?",
			id, path.Viewpoint(guid)).Scan(ctx, &bodies); err != nil {
			return nil, err
		}
	}
	if len(bodies) == 0 {
		return nil, domain.Errorf(domain.NotFound, "The topic has no viewpoint %q.", guid)
	}
	var v domain.Viewpoint
	err = json.Unmarshal([]byte(bodies[0]), &v)
	v.GUID = domain.CanonicalGUID(guid)
	return &v, err
}

// AddViewpoint appends a viewpoint, whose blobs must be stored already, and returns it as stored.
func (s *Store) AddViewpoint(ctx context.Context, actor domain.Actor, projectID string, ref domain.TopicRef, viewpoint domain.Viewpoint) (*domain.Viewpoint, error) {
	topic, err := s.EditTopic(ctx, actor, projectID, ref, func(t *domain.Topic) error {
		t.Viewpoints = append(t.Viewpoints, viewpoint)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return &topic.Viewpoints[len(topic.Viewpoints)-1], nil
}
