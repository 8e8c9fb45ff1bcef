package bimjson

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"bcfhub/domain"
)

var geometryTypes = []string{"Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon", "ComplexPolygon", "GeometryCollection"}

const (
	maxNumber  = 1e9
	maxNesting = 8
)

func at(path string, index int) string { return fmt.Sprintf("%s[%d]", path, index) }

func (r *reader) geometry(value any, path string, degrees bool, depth int) domain.Geometry {
	o := r.object(value, path)
	respell(o)
	// The text also spells them "point" and "line_string".
	name := r.text(take(o, "type"), path+".type")
	known := slices.IndexFunc(geometryTypes, func(t string) bool { return strings.EqualFold(t, strings.ReplaceAll(name, "_", "")) })
	if known < 0 {
		r.fail(path+".type", "%.40q is no geometry. Use one of %s.", name, strings.Join(geometryTypes, ", "))
		return domain.Geometry{}
	}
	g := domain.Geometry{Type: geometryTypes[known], Members: o}
	for _, name := range []string{"angle", "extrusion"} {
		if o[name] != nil {
			r.number(o[name], path+"."+name)
		}
	}
	switch g.Type {
	case "GeometryCollection":
		if depth == maxNesting {
			r.fail(path, "collections may be nested %d deep. Put the geometries in one.", maxNesting)
			return g
		}
		for i, item := range r.list(take(o, "geometries"), path+".geometries") {
			g.Geometries = append(g.Geometries, r.geometry(item, at(path+".geometries", i), degrees, depth+1))
		}
	case "ComplexPolygon":
		rings := []domain.Ring{r.curvedRing(o, path, degrees)}
		for i, item := range r.list(take(o, "holes"), path+".holes") {
			hole := r.object(item, at(path+".holes", i))
			ring := r.curvedRing(hole, at(path+".holes", i), degrees)
			ring.Members = hole
			rings = append(rings, ring)
		}
		g.Parts = [][]domain.Ring{rings}
	default:
		g.Parts = r.parts(g.Type, take(o, "coordinates"), path+".coordinates", degrees)
	}
	return g
}

func (r *reader) parts(kind string, value any, path string, degrees bool) (parts [][]domain.Ring) {
	if value == nil {
		r.fail(path, "this is missing. Give the %s its coordinates.", kind)
	}
	switch kind {
	case "Point":
		return [][]domain.Ring{{{Points: []domain.Position{r.position(value, path, degrees)}}}}
	case "MultiPoint":
		return [][]domain.Ring{{{Points: r.points(value, path, degrees, 0)}}}
	case "LineString":
		return [][]domain.Ring{{{Points: r.points(value, path, degrees, 2)}}}
	case "MultiPolygon":
		for i, item := range r.list(value, path) {
			parts = append(parts, r.parts("Polygon", item, at(path, i), degrees)...)
		}
		return parts
	}
	var rings []domain.Ring
	for i, item := range r.list(value, path) {
		if kind == "Polygon" {
			rings = append(rings, r.ring(item, at(path, i), degrees, 4))
		} else {
			rings = append(rings, domain.Ring{Points: r.points(item, at(path, i), degrees, 2)})
		}
	}
	return [][]domain.Ring{rings}
}

func (r *reader) curvedRing(o object, path string, degrees bool) domain.Ring {
	arcs, least := r.list(take(o, "arcs"), path+".arcs"), 4
	if len(arcs) > 0 {
		least = 2 // a circle
	}
	if r.arcs += len(arcs); r.arcs > maxArcs {
		r.fail(path+".arcs", "a file may have %d arcs. Split it; the parts may come in any order.", maxArcs)
	}
	ring, bent := r.ring(take(o, "coordinates"), path+".coordinates", degrees, least), map[int]bool{}
	for i, item := range arcs {
		path := at(path+".arcs", i)
		members := r.object(item, path)
		respell(members)
		arc := domain.Arc{Center: r.position(take(members, "center"), path+".center", degrees), Members: members}
		start := r.number(take(members, "start_index"), path+".start_index")
		if arc.Start = int(start); float64(arc.Start) != start || arc.Start < 0 || arc.Start >= len(ring.Points) {
			r.fail(path+".start_index", "the ring has no point %v. Count from 0 to %d.", start, len(ring.Points)-1)
		}
		switch turn := take(members, "is_anticlockwise"); turn {
		case true, "true":
			arc.Anticlockwise = true
		case false, "false", nil:
		default:
			r.fail(path+".is_anticlockwise", "this must be true or false, not %s.", shown(turn))
		}
		if r.err != nil {
			break
		}
		if bent[ring.Edge(arc)] {
			r.fail(path+".start_index", "another arc bends this edge. Remove one of them.")
		} else if !ring.Fits(arc) {
			r.warn("%s: the ends of the arc are not equally far from its center.", path)
		}
		bent[ring.Edge(arc)], ring.Arcs = true, append(ring.Arcs, arc)
	}
	return ring
}

func (r *reader) ring(value any, path string, degrees bool, least int) domain.Ring {
	points := r.points(value, path, degrees, 2)
	if r.err == nil && !slices.Equal(points[0], points[len(points)-1]) {
		r.fail(path, "the ring is open. Repeat its first point at the end.")
	} else if len(points) < least {
		r.fail(path, "a ring needs at least %d points, and this has %d.", least, len(points))
	}
	return domain.Ring{Points: points}
}

func (r *reader) points(value any, path string, degrees bool, least int) (points []domain.Position) {
	for i, item := range r.list(value, path) {
		if points = append(points, r.position(item, at(path, i), degrees)); r.err != nil {
			break
		}
	}
	if len(points) < least {
		r.fail(path, "this needs at least %d points, and has %d.", least, len(points))
	}
	return points
}

func (r *reader) position(value any, path string, degrees bool) (p domain.Position) {
	for i, item := range r.list(value, path) {
		p = append(p, r.number(item, at(path, i)))
	}
	if len(p) < 2 {
		r.fail(path, "a position needs at least two numbers. Write [x, y] or [x, y, z].")
	} else if degrees && !p.OnEarth() {
		r.fail(path, "%v, %v is not on earth. Give longitude, then latitude, in degrees of WGS84.", p[0], p[1])
	}
	return p
}

func (r *reader) number(value any, path string) float64 {
	text, _ := value.(json.Number)
	n, err := text.Float64()
	if err != nil || math.Abs(n) > maxNumber {
		r.fail(path, "this must be a number between -1e9 and 1e9, not %s.", shown(value))
		return 0
	}
	return n
}
