package db

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"reflect"
	"slices"

	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

const (
	locateBatch = 2000
	// maxChoices is how many floors, rooms or zones the filter bar lists by itself. Its open menu adds those that topics are in.
	maxChoices = 100
)

func init() { saveSteps = append(saveSteps, (*writer).saveLocations) }

// locating is what a write knows of the project's plans.
type locating struct {
	// plans are read once, however many topics an import brings.
	plans *domain.Plans
	// plansChanged asks for all topics to be located again.
	plansChanged bool
}

func (w *writer) currentPlans() (_ *domain.Plans, err error) {
	if w.plans == nil {
		w.plans, err = w.readPlans(nil)
	}
	return w.plans, err
}

// notePlace is called for each place that is stored or deleted.
func (w *writer) notePlace(t domain.PlaceType) {
	w.plansChanged = w.plansChanged || t == domain.SitePlace || slices.Contains(planTypes, t)
}

func (w *writer) saveLocations(puts []put) error {
	puts = slices.DeleteFunc(slices.Clone(puts), func(p put) bool {
		if p.before == nil {
			return len(p.after.Viewpoints) == 0
		}
		return reflect.DeepEqual(domain.CluesOf(p.before.Viewpoints), domain.CluesOf(p.after.Viewpoints))
	})
	if len(puts) == 0 {
		return nil
	}
	if plans, err := w.currentPlans(); err != nil || len(plans.Floors) == 0 {
		return err
	}
	clues := make(map[int64][]domain.Clue, len(puts))
	for _, p := range puts {
		clues[p.after.ID] = domain.CluesOf(p.after.Viewpoints)
	}
	return w.locate(clues)
}

// locateAll follows a change of the models or the places. It covers every topic, whoever may see it.
func (w *writer) locateAll() error {
	w.locating = locating{}
	plans, err := w.currentPlans()
	if err != nil {
		return err
	}
	choices := plans.Choices()
	for param, values := range choices {
		choices[param] = placeTags(values[:min(len(values), maxChoices)])
	}
	if _, err := w.tx.ExecContext(w.ctx, `
		INSERT INTO place_choices (project_id, choices) VALUES (?, ?) ON CONFLICT (project_id) DO UPDATE SET choices = excluded.choices`,
		w.project.ID, domain.JSONText(choices)); err != nil {
		return err
	}
	if len(plans.Floors) == 0 {
		_, err := w.tx.ExecContext(w.ctx, "DELETE FROM topic_locations WHERE project_id = ?", w.project.ID)
		return err
	}
	var ids []int64
	if err := w.tx.NewRaw("SELECT id FROM topics WHERE project_id = ? ORDER BY id", w.project.ID).Scan(w.ctx, &ids); err != nil {
		return err
	}
	for batch := range slices.Chunk(ids, locateBatch) {
		if err := w.locateStored(batch); err != nil {
			return err
		}
	}
	return nil
}

func (w *writer) locateStored(ids []int64) error {
	var rows []struct {
		TopicID int64
		Body    []byte
	}
	if err := w.tx.NewRaw("SELECT topic_id, body::text FROM viewpoints WHERE topic_id = ANY (?::bigint[]) AND position < ? ORDER BY topic_id, position",
		pgdialect.Array(ids), domain.MaxClues).Scan(w.ctx, &rows); err != nil {
		return err
	}
	clues := make(map[int64][]domain.Clue, len(ids))
	for _, id := range ids {
		clues[id] = nil
	}
	for _, row := range rows {
		var v domain.Viewpoint
		if err := json.Unmarshal(row.Body, &v); err != nil {
			return err
		}
		clues[row.TopicID] = append(clues[row.TopicID], domain.CluesOf([]domain.Viewpoint{v})...)
	}
	return w.locate(clues)
}

// locate stores the locations of a batch of topics, by their IDs, in four statements at most.
func (w *writer) locate(clues map[int64][]domain.Clue) error {
	plans, err := w.currentPlans()
	if err != nil {
		return err
	}
	ids, named := slices.Sorted(maps.Keys(clues)), map[string]bool{}
	for _, list := range clues {
		for _, clue := range list {
			for _, id := range clue.Elements {
				named[id] = true
			}
		}
	}
	known, err := w.whereabouts(slices.Collect(maps.Keys(named)))
	if err != nil {
		return err
	}
	var said []locationRow
	if err := w.tx.NewRaw("SELECT * FROM topic_placings WHERE topic_id = ANY (?::bigint[])", pgdialect.Array(ids)).Scan(w.ctx, &said); err != nil {
		return err
	}
	placings := map[int64]*domain.Placing{}
	for _, row := range said {
		placings[row.TopicID] = &domain.Placing{FloorID: row.FloorID, RoomID: row.RoomID, Spot: row.location().Spot}
	}
	rows, nowhere := []locationRow{}, []int64{}
	for _, id := range ids {
		if l := plans.Locate(placings[id], clues[id], known); l.By == "" {
			nowhere = append(nowhere, id)
		} else {
			rows = append(rows, newLocationRow(id, l))
		}
	}
	_, err = w.tx.ExecContext(w.ctx, `
		DELETE FROM topic_locations WHERE topic_id = ANY (?::bigint[]);
		INSERT INTO topic_locations AS l (project_id, topic_id, floor_id, room_id, floor, room, zones, x, y, located_by)
		SELECT ?, r.* FROM json_to_recordset(?) AS r
			(topic_id bigint, floor_id text, room_id text, floor text, room text, zones text[], x float8, y float8, located_by text)
		ON CONFLICT (topic_id) DO UPDATE SET floor_id = excluded.floor_id, room_id = excluded.room_id, floor = excluded.floor,
			room = excluded.room, zones = excluded.zones, x = excluded.x, y = excluded.y, located_by = excluded.located_by
		WHERE l IS DISTINCT FROM excluded`, pgdialect.Array(nowhere), w.project.ID, cmp.Or(domain.JSONText(rows), "[]"))
	return err
}

// PlaceTopic stores a person's word on where a topic is. With nil, the hub finds the place again.
func (s *Store) PlaceTopic(ctx context.Context, actor domain.Actor, projectID string, ref domain.TopicRef, placing *domain.Placing) (location domain.Location, err error) {
	err = s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Editor, "say where a topic is"); err != nil {
			return err
		}
		topic, err := w.topic(w.live, ref)
		if err != nil {
			return err
		}
		before, err := w.location(topic.ID)
		if err != nil {
			return err
		}
		if err := w.place(topic, placing); err != nil {
			return err
		}
		if location, err = w.location(topic.ID); err == nil && !reflect.DeepEqual(before, location) {
			e := domain.Event{Kind: domain.TopicLocated}
			if placing != nil {
				e.Subject = location.Label()
			}
			w.logAbout(topic, e)
		}
		return err
	})
	return location, err
}

func (w *writer) place(topic *domain.Topic, placing *domain.Placing) error {
	plans, err := w.currentPlans()
	if err != nil {
		return err
	}
	if _, err := w.tx.ExecContext(w.ctx, "DELETE FROM topic_placings WHERE topic_id = ?", topic.ID); err != nil {
		return err
	}
	if placing != nil {
		meant, err := plans.Place(*placing)
		if err != nil {
			return err
		}
		// A spot stays where it is when the walls move, and a room keeps its topic when it moves.
		if placing.Spot == nil {
			meant.Spot = nil
		}
		row := newLocationRow(topic.ID, meant)
		if _, err := w.tx.ExecContext(w.ctx, "INSERT INTO topic_placings (topic_id, floor_id, room_id, x, y) VALUES (?, ?, ?, ?, ?)",
			topic.ID, row.FloorID, placing.RoomID, row.X, row.Y); err != nil {
			return err
		}
	}
	return w.locate(map[int64][]domain.Clue{topic.ID: domain.CluesOf(topic.Viewpoints)})
}

// RaiseOnPlan stores the draft at a spot of a floor, with a viewpoint that looks down on it. The
// snapshot, a PNG, may be empty.
func (s *Store) RaiseOnPlan(ctx context.Context, actor domain.Actor, projectID string, draft *domain.Topic, floorID string, spot domain.Vector, snapshot []byte) (*domain.Topic, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	if err := r.project.Access.Require(domain.Editor, "create topics"); err != nil {
		return nil, err
	}
	plans, err := r.readPlans(&floorID)
	if err != nil {
		return nil, err
	}
	placing := domain.Placing{FloorID: floorID, Spot: &spot}
	if _, err := plans.Place(placing); err != nil {
		return nil, err
	}
	viewpoint := plans.Floor(floorID).PlanViewpoint(spot)
	if len(snapshot) > 0 {
		if viewpoint, err = s.storeView(ctx, actor, projectID, domain.Editor, nil, domain.CapturedView{Viewpoint: viewpoint, Snapshot: snapshot}); err != nil {
			return nil, err
		}
	}
	models, err := r.models("r.id = m.latest")
	if err != nil {
		return nil, err
	}
	topic := draft.Clone()
	topic.GUID, topic.Record, topic.Viewpoints = "", domain.Record{}, []domain.Viewpoint{viewpoint}
	topic.NameModels(models)
	return topic, s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.edit(nil, topic); err != nil {
			return err
		}
		if err := w.flush(); err != nil {
			return err
		}
		return w.place(topic, &placing)
	})
}
