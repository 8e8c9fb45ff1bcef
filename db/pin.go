package db

import (
	"context"
	"encoding/json"

	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// pinElements is enough to place a pin. A viewpoint may list thousands.
const pinElements = 8

// Pins returns a pin for each topic that has a viewpoint, among the newest limit that match, and
// tells whether more match.
func (s *Store) Pins(ctx context.Context, actor domain.Actor, projectID string, filter domain.Expr, limit int) (pins []domain.Pin, more bool, err error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, false, err
	}
	topics, err := r.topics(domain.Query{Filter: filter, Order: []domain.Order{{Field: "number", Desc: true}}, Top: new(limit + 1)})
	if err != nil {
		return nil, false, err
	}
	more, topics = len(topics) > limit, topics[:min(limit, len(topics))]
	ids := make([]int64, len(topics))
	for i, t := range topics {
		ids[i] = t.ID
	}
	var rows []struct {
		Place int
		Body  string
	}
	if err := r.tx.NewRaw(`
		SELECT asked.place - 1 AS place, v.body FROM unnest(?::bigint[]) WITH ORDINALITY AS asked (id, place),
		LATERAL (SELECT body FROM viewpoints WHERE topic_id = asked.id ORDER BY position LIMIT 1) v
		ORDER BY asked.place`, pgdialect.Array(ids)).Scan(ctx, &rows); err != nil {
		return nil, false, err
	}
	pins = make([]domain.Pin, len(rows))
	for i, row := range rows {
		var v domain.Viewpoint
		if err := json.Unmarshal([]byte(row.Body), &v); err != nil {
			return nil, false, err
		}
		elements := v.Selection
		for _, coloring := range v.Coloring {
			elements = append(elements, coloring.Components...)
		}
		elements = append(elements, v.Listed...)
		t := topics[row.Place]
		pins[i] = domain.Pin{
			Number: t.Number, Title: t.Title, Status: t.StateName(), Category: r.project.State(t.StateName()).Category,
			Camera: v.Camera, ClippingPlanes: v.ClippingPlanes, Elements: elements[:min(pinElements, len(elements))],
		}
	}
	return pins, more, nil
}
