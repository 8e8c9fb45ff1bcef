package ifc

import (
	"slices"

	"github.com/peterstace/simplefeatures/geom"

	"bcfhub/domain"
)

// A union costs time and memory by its edges and by their crossings.
const (
	maxUnionEdges     = 3000
	maxUnionCrossings = 3000
	// maxUnited bounds both for the whole file.
	maxUnited = 500_000
	// leastPatch, in square metres, drops the slivers and pipe holes that a union leaves.
	leastPatch = 0.2
)

// outline joins patches. One patch keeps its arcs. What cannot be joined gives its convex hull.
func (s *shapes) outline(patches []patch) *domain.Geometry {
	if len(patches) == 1 {
		g := &domain.Geometry{Type: "Polygon", Parts: [][]domain.Ring{patches[0]}}
		if slices.ContainsFunc(patches[0], func(r domain.Ring) bool { return r.Arcs != nil }) {
			g.Type = "ComplexPolygon"
		}
		return g
	}
	all := &domain.Geometry{Type: "MultiPolygon"}
	for _, p := range patches {
		all.Parts = append(all.Parts, p)
	}
	all = all.Straight()
	if edges := len(all.Positions()); edges <= maxUnionEdges && s.united < maxUnited {
		s.united += edges
		if crossings := crossingsIn(all); crossings <= maxUnionCrossings {
			s.united += crossings
			if joined := union(all); joined != nil {
				return joined
			}
		}
	}
	return domain.PolygonOf(domain.ConvexHull(all.Positions()))
}

func crossingsIn(g *domain.Geometry) (count int) {
	var edges [][2]domain.Position
	for _, ring := range slices.Concat(g.Parts...) {
		for i := 1; i < len(ring.Points); i++ {
			a, b := ring.Points[i-1], ring.Points[i]
			for _, e := range edges {
				if side(a, b, e[0])*side(a, b, e[1]) < 0 && side(e[0], e[1], a)*side(e[0], e[1], b) < 0 {
					count++
				}
			}
			edges = append(edges, [2]domain.Position{a, b})
		}
	}
	return count
}

// union is nil if it fails.
func union(g *domain.Geometry) (joined *domain.Geometry) {
	// The library's overlay panics on some outlines that nearly touch, which must not cost the model.
	defer func() {
		if recover() != nil {
			joined = nil
		}
	}()
	var polygons []geom.Geometry
	for _, rings := range g.Parts {
		lines := make([]geom.LineString, len(rings))
		for i, ring := range rings {
			lines[i] = geom.NewLineString(geom.NewSequence(slices.Concat(ring.Points...), geom.DimXY))
		}
		if polygon := geom.NewPolygon(lines); polygon.Validate() == nil {
			polygons = append(polygons, polygon.AsGeometry())
		}
	}
	whole, err := geom.UnionMany(polygons)
	if err != nil {
		return nil
	}
	if simpler, err := whole.Simplify(0.002); err == nil {
		whole = simpler
	}
	joined = &domain.Geometry{Type: "Polygon"}
	for _, part := range whole.Dump() {
		if polygon, ok := part.AsPolygon(); ok && polygon.Area() >= leastPatch {
			joined.Parts = append(joined.Parts, ringsOf(polygon))
		}
	}
	if len(joined.Parts) == 0 {
		return nil
	} else if len(joined.Parts) > 1 {
		joined.Type = "MultiPolygon"
	}
	return joined
}

func ringsOf(polygon geom.Polygon) (rings []domain.Ring) {
	for i, line := range polygon.DumpRings() {
		var ring domain.Ring
		for sequence, j := line.Coordinates(), 0; j < sequence.Length(); j++ {
			ring.Points = append(ring.Points, domain.Position{sequence.GetXY(j).X, sequence.GetXY(j).Y})
		}
		if area := turn(ring.Points) / 2; i == 0 || max(area, -area) >= leastPatch {
			rings = append(rings, ring)
		}
	}
	return rings
}
