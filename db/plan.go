package db

import (
	"context"

	"bcfhub/domain"
)

// planTypes are the places that plans are made of.
var planTypes = []domain.PlaceType{domain.BuildingPlace, domain.FloorPlace, domain.SpacePlace, domain.ZonePlace}

// readPlans reads all floors. With floorID it reads only that floor's rooms, which is enough to draw it.
func (r *reader) readPlans(floorID *string) (*domain.Plans, error) {
	q := matchingPlaces(r.tx, domain.PlaceQuery{Types: planTypes}).Where("pl.project_id = ?", r.project.ID)
	if floorID != nil {
		q.Where("pl.type <> 'Space' OR pl.parent = ?", placeText(*floorID))
	}
	places, err := scanPlaces(r.ctx, q)
	if err != nil || len(places) == 0 || floorID != nil {
		return domain.NewPlans(places, nil), err
	}
	var rows []struct{ Alias, ID string }
	err = r.tx.NewRaw("SELECT unnest(aliases) AS alias, id FROM modelled_places WHERE project_id = ? AND type = 'Floor'", r.project.ID).Scan(r.ctx, &rows)
	aliases := make(map[string]string, len(rows))
	for _, row := range rows {
		aliases[row.Alias] = row.ID
	}
	return domain.NewPlans(places, aliases), err
}

// FloorPlan returns one floor with the topics on it that match. Its Floor is nil if the project has none.
func (s *Store) FloorPlan(ctx context.Context, actor domain.Actor, projectID string, chosen domain.Placing, filter domain.Expr) (plan *domain.FloorPlan, err error) {
	err = s.read(ctx, actor, projectID, func(r *reader) error {
		plans, err := r.readPlans(nil)
		if err != nil {
			return err
		}
		if plan, err = plans.Show(chosen); err != nil || plan.Floor == nil {
			return err
		}
		if plan.Models, err = r.models("r.id = m.latest"); err != nil {
			return err
		}
		if err := r.countOnPlans(plan, filter); err != nil {
			return err
		}
		if plan.Pins, err = r.planPins(filter, "l.floor_id = ?", plan.Floor.ID, domain.MaxPlanPins); err != nil || plan.Room == nil {
			return err
		}
		plan.InRoom, err = r.planPins(filter, "l.room_id = ?", plan.Room.ID, domain.MaxRoomTopics)
		return err
	})
	return plan, err
}

func (r *reader) countOnPlans(plan *domain.FloorPlan, filter domain.Expr) error {
	var rows []struct {
		FloorID, RoomID string
		Topics, Open    int
	}
	err := r.located(filter).ColumnExpr("l.floor_id, l.room_id, count(*) AS topics, count(*) FILTER (WHERE t.settled IS NULL) AS open").
		GroupExpr("1, 2").Scan(r.ctx, &rows)
	for _, row := range rows {
		plan.Count(row.FloorID, row.RoomID, domain.PlaceTally{Topics: row.Topics, Open: row.Open})
	}
	return err
}

// planPins lists open topics before settled ones, and the newest first.
func (r *reader) planPins(filter domain.Expr, where, id string, limit int) ([]domain.PlanPin, error) {
	var rows []struct {
		Number       int64
		Title, State string
		X, Y         *float64
	}
	err := r.located(filter).Where(where, id).ColumnExpr("t.number, t.title, "+stateName+" AS state, l.x, l.y").
		OrderExpr("t.settled IS NOT NULL, t.number DESC").Limit(int64(limit)).Scan(r.ctx, &rows)
	pins := make([]domain.PlanPin, len(rows))
	for i, row := range rows {
		pins[i] = domain.PlanPin{Number: row.Number, Title: row.Title, State: row.State, Spot: locationRow{X: row.X, Y: row.Y}.location().Spot}
	}
	return pins, err
}

// TopicPlan returns where a topic is, and that floor with the topic's pin alone. The plan is nil
// in a project without floors, and has no Floor for a topic that is on none.
func (s *Store) TopicPlan(ctx context.Context, actor domain.Actor, projectID string, topic *domain.Topic) (domain.Location, *domain.FloorPlan, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return domain.Location{}, nil, err
	}
	location, err := r.location(topic.ID)
	if err != nil {
		return location, nil, err
	}
	plans, err := r.readPlans(&location.FloorID)
	if err != nil || len(plans.Floors) == 0 {
		return location, nil, err
	}
	plan := &domain.FloorPlan{
		Plans: plans, Floor: plans.Floor(location.FloorID), Room: plans.Room(location.RoomID),
		Pins: []domain.PlanPin{{Number: topic.Number, Title: topic.Title, State: topic.StateName(), Spot: location.Spot}},
	}
	if plan.Floor != nil && len(plan.Floor.Rooms) == 0 {
		plan.Models, err = r.models("r.id = m.latest")
	}
	return location, plan, err
}
