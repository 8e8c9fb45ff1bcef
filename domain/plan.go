package domain

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

const (
	// usualCutHeight is how far above its floor a plan is cut, in metres.
	usualCutHeight = 1.2
	// usualFloorHeight holds for a top floor that states none.
	usualFloorHeight = 3.0
)

// Plans are a project's floors and rooms, ready to be drawn and searched.
type Plans struct {
	// Floors are by building, from the lowest up.
	Floors []*PlanFloor
	floors map[string]*PlanFloor
	rooms  map[string]*PlanRoom
}

// PlanFloor is a floor in its building's local metres.
type PlanFloor struct {
	ID, Name string
	// Label tells it from the project's other floors.
	Label                string
	BuildingID, Building string
	Frame                ModelFrame
	// ViewAngle turns the floor anticlockwise for drawing, in radians.
	ViewAngle float64
	// Top is the next floor's Elevation.
	Elevation, Top float64
	Outline        *Geometry
	Rooms          []*PlanRoom
	// Extent holds the outline and the rooms, from Elevation to Top. It is empty if they have no shape.
	Extent          Box
	lowest, highest bool
}

// NewPlans arranges buildings, floors, spaces and zones. aliases gives the ids of floors by the
// GlobalIds of the storeys that were joined into them. A space without its floor is on no plan.
func NewPlans(places []PlaceObject, aliases map[string]string) *Plans {
	plans := &Plans{floors: map[string]*PlanFloor{}, rooms: map[string]*PlanRoom{}}
	byType := map[PlaceType]map[string]*PlaceObject{BuildingPlace: {}, ZonePlace: {}}
	for i, p := range places {
		if byID := byType[p.Type]; byID != nil {
			byID[p.ID] = &places[i]
		}
	}
	for i, p := range places {
		if p.Type == FloorPlace {
			f := newPlanFloor(&places[i], byType[BuildingPlace][p.Parent])
			plans.Floors, plans.floors[p.ID] = append(plans.Floors, f), f
		}
	}
	for i, p := range places {
		if f := plans.floors[p.Parent]; p.Type == SpacePlace && f != nil {
			r := newPlanRoom(&places[i])
			r.Floor, r.Zones = f, zoneNames(&places[i], byType[ZonePlace])
			f.Rooms, f.Extent, plans.rooms[p.ID] = append(f.Rooms, r), f.Extent.Union(r.extent), r
		}
	}
	for alias, id := range aliases {
		if plans.floors[alias] == nil {
			plans.floors[alias] = plans.floors[id]
		}
	}
	plans.stack()
	plans.label()
	return plans
}

// Floor finds one by id, or is nil.
func (p *Plans) Floor(id string) *PlanFloor { return p.floors[id] }

// Room finds one by id, or is nil.
func (p *Plans) Room(id string) *PlanRoom { return p.rooms[id] }

func localShape(p *PlaceObject) *Geometry {
	if g, flavor := p.Shape(LocalFlavor); flavor == LocalFlavor {
		return g
	}
	return nil
}

func newPlanFloor(p, building *PlaceObject) *PlanFloor {
	f := &PlanFloor{ID: p.ID, Name: cmp.Or(strings.TrimSpace(p.Name), p.ID), BuildingID: p.Parent, Outline: localShape(p), Extent: EmptyBox()}
	if building != nil {
		f.Building, f.Frame = cmp.Or(strings.TrimSpace(building.Name), building.ID), building.Frame()
		f.ViewAngle, _ = measure(building.Properties["view_angle"])
	}
	if f.Outline != nil {
		f.Extent = boxOf(f.Outline.Straight().Positions())
	}
	var stated bool
	if f.Elevation, stated = measure(p.Properties["elevation_to_building"]); !stated && !f.Extent.Empty() {
		f.Elevation = f.Outline.Positions()[0].Vector().Z
	}
	height, _ := measure(p.Properties["height"])
	f.Top = f.Elevation + cmp.Or(max(height, 0), usualFloorHeight)
	return f
}

// stack orders the floors, and lets each reach up to the next.
func (p *Plans) stack() {
	slices.SortStableFunc(p.Floors, func(a, b *PlanFloor) int {
		return cmp.Or(cmp.Compare(a.Building, b.Building), cmp.Compare(a.BuildingID, b.BuildingID), cmp.Compare(a.Elevation, b.Elevation))
	})
	for i, f := range p.Floors {
		f.lowest = i == 0 || p.Floors[i-1].BuildingID != f.BuildingID
		next := slices.IndexFunc(p.Floors[i:], func(g *PlanFloor) bool { return g.BuildingID != f.BuildingID || g.Elevation > f.Elevation })
		if f.highest = next < 0 || p.Floors[i+next].BuildingID != f.BuildingID; !f.highest {
			f.Top = p.Floors[i+next].Elevation
		}
		f.Extent.Low.Z, f.Extent.High.Z = f.Elevation, f.Top
	}
}

// label gives each floor and room a text of its own, since filters and reports go by text.
func (p *Plans) label() {
	var rooms []*PlanRoom
	several := slices.ContainsFunc(p.Floors, func(f *PlanFloor) bool { return f.BuildingID != p.Floors[0].BuildingID })
	floorLabels, titles, roomLabels := map[string]int{}, map[string]int{}, map[string]int{}
	for _, f := range p.Floors {
		if f.Label = f.Name; several && f.Building != "" {
			f.Label = f.Building + ": " + f.Name
		}
		f.Label = numbered(f.Label, floorLabels)
		slices.SortStableFunc(f.Rooms, func(a, b *PlanRoom) int { return cmp.Compare(a.Title(), b.Title()) })
		rooms = append(rooms, f.Rooms...)
	}
	for _, r := range rooms {
		titles[r.Title()]++
	}
	for _, r := range rooms {
		if r.Label = r.Title(); titles[r.Label] > 1 {
			r.Label += " (" + r.Floor.Label + ")"
		}
		r.Label = numbered(r.Label, roomLabels)
	}
}

func numbered(label string, used map[string]int) string {
	if used[label]++; used[label] > 1 {
		return fmt.Sprintf("%s #%d", label, used[label])
	}
	return label
}

// CutHeight is how far above the floor its plan is cut. A low floor is cut below the next.
func (f *PlanFloor) CutHeight() float64 { return min(usualCutHeight, (f.Top-f.Elevation)*0.9) }

// RoomAt returns the smallest room that holds a point, or else the nearest within reach, or nil.
func (f *PlanFloor) RoomAt(p Vector, reach float64) (found *PlanRoom) {
	least := math.Inf(1)
	for _, r := range f.Rooms {
		if !r.Near(p, reach) {
			continue
		}
		if gap := max(0, -depthIn(r.rings, p)); gap <= reach && (gap < least || gap == least && r.Area < found.Area) {
			found, least = r, gap
		}
	}
	return found
}

// Choices lists the labels of floors, rooms and zones, by their facets' parameters.
func (p *Plans) Choices() map[string][]string {
	var floors, rooms, zones []string
	for _, f := range p.Floors {
		floors = append(floors, f.Label)
		for _, r := range f.Rooms {
			rooms, zones = append(rooms, r.Label), append(zones, r.Zones...)
		}
	}
	slices.Sort(zones)
	return map[string][]string{"floor": floors, "room": rooms, "zone": slices.Compact(zones)}
}
