package domain

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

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

// Title is the room's number and name.
func (r *PlanRoom) Title() string { return cmp.Or(strings.TrimSpace(r.Number+" "+r.Name), r.ID) }

// Drawn tells whether the room has an outline.
func (r *PlanRoom) Drawn() bool { return !r.extent.Empty() }

// Near tells whether the box around the room is within reach of a point.
func (r *PlanRoom) Near(p Vector, reach float64) bool { return r.extent.covers(p, reach) }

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
