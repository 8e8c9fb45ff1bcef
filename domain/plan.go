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

// PlanRoom is a space.
type PlanRoom struct {
	ID, Number, Name string
	// Label tells it from the project's other rooms.
	Label   string
	Floor   *PlanFloor
	Zones   []string // their names
	Outline *Geometry
	Area    float64
	rings   [][]Position
	extent  Box
	placed  *Vector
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

func newPlanRoom(p *PlaceObject) *PlanRoom {
	r := &PlanRoom{ID: p.ID, Name: strings.TrimSpace(p.Name), Outline: localShape(p), extent: EmptyBox()}
	if number := p.Properties["number"]; number != nil {
		r.Number = strings.TrimSpace(fmt.Sprint(number))
	}
	if r.Name == r.Number {
		r.Number = ""
	}
	if r.Outline != nil {
		r.Area = r.Outline.Area()
		for _, ring := range slices.Concat(r.Outline.Straight().Polygons()...) {
			r.rings, r.extent = append(r.rings, ring.Points), r.extent.Union(boxOf(ring.Points))
		}
	}
	placement, _ := p.Members["label_placement"].(map[string]any)
	x, hasX := measure(placement["x"])
	if y, hasY := measure(placement["y"]); hasX && hasY {
		r.placed = &Vector{X: x, Y: y}
	}
	return r
}

// zoneNames takes a zone's name from its own record, or else from the space's copy of it.
func zoneNames(space *PlaceObject, zones map[string]*PlaceObject) (names []string) {
	list, _ := space.Members["zones"].([]any)
	for _, item := range list {
		reference, _ := item.(map[string]any)
		name, _ := reference["name"].(string)
		if zone := zones[fmt.Sprint(reference["zone_id"])]; zone != nil {
			name = cmp.Or(zone.Name, zone.ID)
		}
		if name != "" {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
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

// Title is the room's number and name.
func (r *PlanRoom) Title() string { return cmp.Or(strings.TrimSpace(r.Number+" "+r.Name), r.ID) }

// Drawn tells whether the room has an outline.
func (r *PlanRoom) Drawn() bool { return !r.extent.Empty() }

// Corners are the points of the outline, with arcs cut into segments.
func (r *PlanRoom) Corners() []Position { return slices.Concat(r.rings...) }

// Middle is where the name of a drawn room goes: its label_placement if that is inside, or else
// a point well clear of the walls.
func (r *PlanRoom) Middle() Vector {
	if r.placed != nil && depthIn(r.rings, *r.placed) > 0 {
		return *r.placed
	}
	const steps = 12
	best, size := r.extent.Centre(), r.extent.High.along(r.extent.Low, -1)
	deepest := depthIn(r.rings, best) * 1.25 // the centre, unless another is clearly better
	for i := range (steps - 1) * (steps - 1) {
		p := Vector{X: r.extent.Low.X + size.X*float64(1+i/(steps-1))/steps, Y: r.extent.Low.Y + size.Y*float64(1+i%(steps-1))/steps}
		if depth := depthIn(r.rings, p); depth > deepest {
			best, deepest = p, depth
		}
	}
	return Vector{X: best.X, Y: best.Y}
}

// ClearOf returns the point nearest to Middle around which a label of that half width and half
// height stays in the room and covers none of the pins, which have that radius. Without one, it is
// Middle. turn is the label's angle in the building.
func (r *PlanRoom) ClearOf(pins []Vector, radius float64, half Vector, turn float64) Vector {
	middle := r.Middle()
	free := func(at Vector) bool {
		return !slices.ContainsFunc(pins, func(pin Vector) bool {
			d := pin.along(at, -1).Turned(-turn)
			return math.Abs(d.X) < half.X+radius && math.Abs(d.Y) < half.Y+radius
		})
	}
	if free(middle) {
		return middle
	}
	for _, times := range []float64{0.7, 1.1, 1.6, 2.2} {
		for _, way := range []Vector{{Y: -1}, {Y: 1}, {X: -1}, {X: 1}} {
			at := middle.along(Vector{X: way.X * (half.X + radius), Y: way.Y * (half.Y + radius)}.Turned(turn), times)
			inside := func(x float64) bool { return depthIn(r.rings, at.along(Vector{X: x}.Turned(turn), 1)) >= half.Y*0.9 }
			if reach := max(0, half.X-half.Y); free(at) && inside(-reach) && inside(reach) {
				return at
			}
		}
	}
	return middle
}

// CutHeight is how far above the floor its plan is cut. A low floor is cut below the next.
func (f *PlanFloor) CutHeight() float64 { return min(usualCutHeight, (f.Top-f.Elevation)*0.9) }

// RoomAt returns the smallest room that holds a point, or else the nearest within reach, or nil.
func (f *PlanFloor) RoomAt(p Vector, reach float64) (found *PlanRoom) {
	least := math.Inf(1)
	for _, r := range f.Rooms {
		if !r.extent.covers(p, reach) {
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
