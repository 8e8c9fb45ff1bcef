package domain

import (
	"cmp"
	"math"
	"slices"
)

// The most topics that a plan shows as pins, and that it lists for a room.
const (
	MaxPlanPins   = 500
	MaxRoomTopics = 30
)

// FloorPlan is one floor as a page shows it.
type FloorPlan struct {
	Plans *Plans
	Floor *PlanFloor
	// Room and Spot are those that the reader has chosen, or nil.
	Room *PlanRoom
	Spot *Vector
	// Pins are the floor's topics, and InRoom the chosen room's.
	Pins, InRoom []PlanPin
	// OnFloor and ByRoom count topics by the ids of floors and rooms.
	OnFloor, ByRoom map[string]PlaceTally
	// Models are for the cut through them.
	Models []Model
}

// PlanPin is a topic on a plan. Spot is nil if only its floor is known.
type PlanPin struct {
	Number       int64
	Title, State string
	Spot         *Vector
}

// PlaceTally counts a place's topics, and those of them that are not settled.
type PlaceTally struct{ Topics, Open int }

// Show opens the plan at what the reader has chosen, or else at the first building's ground floor.
func (p *Plans) Show(chosen Placing) (*FloorPlan, error) {
	plan := &FloorPlan{Plans: p, OnFloor: map[string]PlaceTally{}, ByRoom: map[string]PlaceTally{}}
	if len(p.Floors) == 0 {
		return plan, nil
	}
	if chosen.FloorID == "" && chosen.RoomID == "" {
		first := slices.DeleteFunc(slices.Clone(p.Floors), func(f *PlanFloor) bool { return f.BuildingID != p.Floors[0].BuildingID })
		chosen.FloorID = slices.MinFunc(first, func(a, b *PlanFloor) int { return cmp.Compare(math.Abs(a.Elevation), math.Abs(b.Elevation)) }).ID
	}
	at, err := p.Place(chosen)
	if err != nil {
		return nil, Errorf(NotFound, "There is no such floor or room. It may have been deleted, or have left with its model.")
	}
	plan.Floor, plan.Room, plan.Spot = p.Floor(at.FloorID), p.Room(at.RoomID), at.Spot
	return plan, nil
}

// Count adds topics to a floor and to one of its rooms, or to none.
func (p *FloorPlan) Count(floorID, roomID string, more PlaceTally) {
	floor := p.OnFloor[floorID]
	p.OnFloor[floorID] = PlaceTally{floor.Topics + more.Topics, floor.Open + more.Open}
	if roomID != "" {
		p.ByRoom[roomID] = more
	}
}

// ParsePlacing reads a floor, a room and a spot's two coordinates, any of which may be empty.
func ParsePlacing(floorID, roomID, x, y string) (Placing, error) {
	placing := Placing{FloorID: floorID, RoomID: roomID}
	if x == "" && y == "" {
		return placing, nil
	}
	east, errX := ParseMeasure("x", x)
	north, errY := ParseMeasure("y", y)
	placing.Spot = &Vector{X: east, Y: north}
	return placing, cmp.Or(errX, errY)
}
