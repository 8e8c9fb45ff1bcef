package domain

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
)

// Position is x, y and perhaps z in metres, or longitude, latitude and perhaps height.
type Position []float64

// Arc bends one edge of a Ring about Center.
type Arc struct {
	Center        Position       `json:"center"`
	Start         int            `json:"start"`
	Anticlockwise bool           `json:"anticlockwise,omitempty"`
	Members       map[string]any `json:"members,omitempty"`
}

// Ring is a run of positions. In a polygon, the last repeats the first.
type Ring struct {
	Points  []Position     `json:"points"`
	Arcs    []Arc          `json:"arcs,omitempty"`
	Members map[string]any `json:"members,omitempty"`
}

// Geometry is a GeoJSON geometry or a ComplexPolygon. All types share the nesting of a
// MultiPolygon: a Point is one part of one ring of one position. Holes follow the outer ring.
type Geometry struct {
	Type       string         `json:"type"`
	Parts      [][]Ring       `json:"parts,omitempty"`
	Geometries []Geometry     `json:"geometries,omitempty"` // of a GeometryCollection
	Members    map[string]any `json:"members,omitempty"`
}

const (
	// arcTolerance is how far, in metres, a segment may lie from its arc.
	arcTolerance = 0.002
	// maxArcSegments bounds the size of a reply. A full circle of 50 m radius is within tolerance.
	maxArcSegments = 360
)

// Edge returns the index of the point from which the arc runs to the next. The standard's own
// example starts an arc on the closing point and means the edge that ends there, so for that point
// the centre decides between the last edge and the first.
func (r Ring) Edge(a Arc) int {
	last := len(r.Points) - 1
	switch {
	case a.Start < last:
		return a.Start
	case r.misfit(a, 0) < r.misfit(a, last-1):
		return 0
	}
	return last - 1
}

// Fits tells whether both ends of the arc are equally far from its centre, to within 5 %.
func (r Ring) Fits(a Arc) bool { return r.misfit(a, r.Edge(a)) <= 0.05 }

func (r Ring) misfit(a Arc, edge int) float64 {
	from, _ := a.polar(r.Points[edge])
	to, _ := a.polar(r.Points[edge+1])
	return math.Abs(from-to) / max(from, to, math.SmallestNonzeroFloat64)
}

func (a Arc) polar(p Position) (radius, angle float64) {
	x, y := p[0]-a.Center[0], p[1]-a.Center[1]
	return math.Hypot(x, y), math.Atan2(y, x)
}

// between returns the points that cut the arc into segments. Rounded files put the ends at slightly
// different radii, so the radius changes evenly. Equal ends make a full circle.
func (a Arc) between(from, to Position, tolerance float64) (points []Position) {
	r0, start := a.polar(from)
	r1, _ := a.polar(to)
	sweep := a.Sweep(from, to)
	step := min(2*math.Acos(max(0, 1-tolerance/max(r0, r1))), math.Pi/8)
	n := min(math.Ceil(math.Abs(sweep)/step), maxArcSegments)
	for i := 1.0; i < n; i++ {
		t := i / n
		sin, cos := math.Sincos(start + t*sweep)
		radius := r0 + t*(r1-r0)
		p := Position{a.Center[0] + radius*cos, a.Center[1] + radius*sin}
		if len(from) > 2 && len(to) > 2 {
			p = append(p, from[2]+t*(to[2]-from[2]))
		}
		points = append(points, p)
	}
	return points
}

// straight returns a new slice of the ring's points, with its arcs cut into segments.
func (r Ring) straight(tolerance float64) (points []Position) {
	arcs := map[int]Arc{}
	for _, a := range r.Arcs {
		arcs[r.Edge(a)] = a
	}
	for i, p := range r.Points {
		points = append(points, p)
		if a, ok := arcs[i]; ok {
			points = append(points, a.between(p, r.Points[i+1], tolerance)...)
		}
	}
	return points
}

// signedArea is positive for an anticlockwise ring.
func signedArea(points []Position) (area float64) {
	for i := 2; i < len(points); i++ {
		o, a, b := points[0], points[i-1], points[i]
		area += (a[0]-o[0])*(b[1]-o[1]) - (b[0]-o[0])*(a[1]-o[1])
	}
	return area / 2
}

// IsPolygon tells whether the geometry's rings enclose an area.
func (g *Geometry) IsPolygon() bool { return strings.HasSuffix(g.Type, "Polygon") }

// Area is that of a geometry in metres, less its holes.
func (g *Geometry) Area() (area float64) {
	for _, member := range g.Geometries {
		area += member.Area()
	}
	if !g.IsPolygon() {
		return area
	}
	for _, rings := range g.Parts {
		for i, ring := range rings {
			if size := math.Abs(signedArea(ring.straight(arcTolerance))); i == 0 {
				area += size
			} else {
				area -= size
			}
		}
	}
	return area
}

// Positions lists every point, without the centres of arcs.
func (g *Geometry) Positions() (all []Position) {
	for _, member := range g.Geometries {
		all = append(all, member.Positions()...)
	}
	for _, ring := range slices.Concat(g.Parts...) {
		all = append(all, ring.Points...)
	}
	return all
}

// plain returns the geometry as RFC 7946 has it: without arcs, and with outer rings anticlockwise
// and holes clockwise (3.1.6). move, if not nil, maps each position.
func (g *Geometry) plain(tolerance float64, move func(Position) Position) *Geometry {
	out := &Geometry{Type: strings.TrimPrefix(g.Type, "Complex"), Members: maps.Clone(g.Members)}
	if move != nil {
		delete(out.Members, "bbox")
	}
	for _, member := range g.Geometries {
		out.Geometries = append(out.Geometries, *member.plain(tolerance, move))
	}
	for _, rings := range g.Parts {
		part := make([]Ring, len(rings))
		for i, ring := range rings {
			points := ring.straight(tolerance)
			if area := signedArea(points); g.IsPolygon() && (i == 0 && area < 0 || i > 0 && area > 0) {
				slices.Reverse(points)
			}
			for j := 0; move != nil && j < len(points); j++ {
				points[j] = move(points[j])
			}
			part[i].Points = points
		}
		out.Parts = append(out.Parts, part)
	}
	return out
}

// Straight is a geometry in metres with its arcs cut into segments.
func (g *Geometry) Straight() *Geometry { return g.plain(arcTolerance, nil) }

// Polygons lists the outer ring and the holes of each polygon in the geometry, which may be nil.
func (g *Geometry) Polygons() (all [][]Ring) {
	if g == nil {
		return nil
	}
	for i := range g.Geometries {
		all = append(all, g.Geometries[i].Polygons()...)
	}
	if g.IsPolygon() {
		all = append(all, g.Parts...)
	}
	return all
}

// Sweep is the arc's angle from one point to the next, in radians: positive if anticlockwise, and
// a full turn if the two are one.
func (a Arc) Sweep(from, to Position) float64 {
	_, start := a.polar(from)
	_, end := a.polar(to)
	sweep := math.Mod(end-start+4*math.Pi, 2*math.Pi)
	if !a.Anticlockwise {
		return sweep - 2*math.Pi
	}
	return cmp.Or(sweep, 2*math.Pi)
}
