package ifc

import (
	"math"
	"slices"

	"bcfhub/domain"
)

// maxPatches bounds the pieces that one footprint is made of.
const maxPatches = 2000

// patch is a polygon seen from above, in the model's metres: an outer ring, then holes.
type patch []domain.Ring

// footprint collects what a product covers, seen from above.
type footprint struct {
	*shapes
	patches []patch
	// downward holds the faces that are wound the other way. A closed body is covered by either kind.
	downward []patch
}

// patchesOf reads a product's body, or else its footprint curve, or else its box.
func (s *shapes) patchesOf(shape uint32, placement affine) []patch {
	for _, identifier := range []string{"Body", "FootPrint", "Box", ""} {
		f := footprint{shapes: s}
		f.addAll(s.representation(shape, identifier), placement, 0)
		if len(f.patches) > 0 {
			return f.patches
		} else if len(f.downward) > 0 {
			return f.downward
		}
	}
	return nil
}

func (f *footprint) addAll(items value, m affine, depth int) {
	for id := range items.refs() {
		f.add(id, m, depth+1)
	}
}

func (f *footprint) add(id uint32, m affine, depth int) {
	if depth > maxShapeDepth || len(f.patches)+len(f.downward) > 2*maxPatches {
		return
	}
	switch keyword, a := f.get(id); keyword {
	case "EXTRUDEDAREASOLID":
		f.addExtrusion(a, m.after(f.axes(a[1])), depth)
	case "BOOLEANRESULT", "BOOLEANCLIPPINGRESULT":
		f.add(f.firstOperand(a), m, depth+1)
	case "MAPPEDITEM":
		origin, items := f.representationMap(a[0])
		f.addAll(items, m.after(f.operator(a[1])).after(origin), depth)
	case "FACETEDBREP", "FACETEDBREPWITHVOIDS", "SHELLBASEDSURFACEMODEL", "FACEBASEDSURFACEMODEL", "CLOSEDSHELL", "OPENSHELL",
		"CONNECTEDFACESET", "GEOMETRICSET", "GEOMETRICCURVESET", "CSGSOLID":
		f.addAll(a[0], m, depth)
	case "FACE":
		f.addFace(f.bounds(a[0], depth), m)
	case "TRIANGULATEDFACESET", "POLYGONALFACESET":
		f.addFaceSet(keyword, a, m)
	case "POLYLINE", "INDEXEDPOLYCURVE", "COMPOSITECURVE", "CIRCLE":
		f.patches = appendPatch(f.patches, [][]vertex{f.curve(id, depth)}, m)
	default:
		if box := f.box(id, depth); !box.Empty() {
			corners := m.corners(box)
			f.addHull(corners[:])
		}
	}
}

func (f *footprint) addExtrusion(a attributes, m affine, depth int) {
	rings := f.profile(a[0].ref(), depth)
	sweep := m.direction(vec{}.plus(a[3].real(), f.point(a[2]).unit(vec{0, 0, 1})))
	if math.Hypot(sweep[0], sweep[1]) < 0.01 || rings == nil {
		f.patches = appendPatch(f.patches, rings, m)
		return
	}
	// A room under a pitched roof is a section drawn out sideways.
	var points []vec
	for _, v := range moved(rings[0], m) {
		points = append(points, v.at, v.at.plus(1, sweep))
	}
	f.addHull(points)
}

func (f *footprint) addHull(points []vec) {
	var flat []domain.Position
	for _, p := range points {
		flat = append(flat, domain.Position{p[0], p[1]})
	}
	var ring []vertex
	for _, p := range domain.ConvexHull(flat) {
		ring = append(ring, vertex{at: vec{p[0], p[1]}})
	}
	f.patches = appendPatch(f.patches, [][]vertex{ring}, scaling(1))
}

// bounds reads a face's loops, the outer one first.
func (f *footprint) bounds(list value, depth int) (rings [][]vertex) {
	for id := range list.refs() {
		keyword, a := f.get(id)
		ring := f.curve(a[0].ref(), depth)
		if a[1].enum() == "F" {
			slices.Reverse(ring)
		}
		if keyword == "FACEOUTERBOUND" {
			rings = slices.Insert(rings, 0, ring)
		} else {
			rings = append(rings, ring)
		}
	}
	return rings
}

func (f *footprint) addFaceSet(keyword string, a attributes, m affine) {
	points, faces, renumbering := f.pointList(a[0]), a[3], a[4]
	if keyword == "POLYGONALFACESET" {
		faces, renumbering = a[2], a[3]
	}
	if renumbered := picked(points, renumbering); renumbered != nil {
		points = nil
		for _, v := range renumbered {
			points = append(points, v.at)
		}
	}
	for face := range faces.items() {
		indices := attributes{face}
		if face.ref() != 0 {
			_, indices = f.get(face.ref())
		}
		rings := [][]vertex{picked(points, indices[0])}
		for hole := range indices[1].items() {
			rings = append(rings, picked(points, hole))
		}
		f.addFace(rings, m)
	}
}

func (f *footprint) addFace(rings [][]vertex, m affine) {
	if found := appendPatch(nil, rings, m); found != nil && len(f.patches)+len(f.downward) <= 2*maxPatches {
		if turn(found[0][0].Points) > 0 {
			f.patches = append(f.patches, found[0])
		} else {
			f.downward = append(f.downward, found[0])
		}
	}
}

// appendPatch leaves out rings that cover nothing, such as those of upright faces.
func appendPatch(patches []patch, rings [][]vertex, m affine) []patch {
	var p patch
	for i, curve := range rings {
		if ring := ringOf(moved(curve, m)); ring.Arcs != nil && len(ring.Points) > 2 || math.Abs(turn(ring.Points)) > 1e-5 {
			p = append(p, ring)
		} else if i == 0 {
			break
		}
	}
	if p == nil {
		return patches
	}
	return append(patches, p)
}

// ringOf closes a curve, and rounds it to a tenth of a millimetre so that neighbours share corners.
func ringOf(curve []vertex) (ring domain.Ring) {
	if len(curve) < 3 || slices.ContainsFunc(curve, func(v vertex) bool { return !v.at.sane() }) {
		return ring
	}
	flat := func(p vec) domain.Position {
		return domain.Position{math.Round(p[0]*1e4) / 1e4, math.Round(p[1]*1e4) / 1e4}
	}
	near := func(p, q domain.Position) bool { return math.Hypot(p[0]-q[0], p[1]-q[1]) < 1e-3 }
	for i, v := range curve {
		last := len(ring.Points) - 1
		if v.onArc && i > 0 && i+1 < len(curve) && !near(ring.Points[last], flat(curve[i+1].at)) {
			a, b := v.at.plus(-1, curve[i-1].at), curve[i+1].at.plus(-1, curve[i-1].at)
			a[2], b[2] = 0, 0
			if cross := a.cross(b)[2]; math.Abs(cross) > 1e-4*b.dot(b) {
				centre := curve[i-1].at.plus(0.5/cross, vec{b[1]*a.dot(a) - a[1]*b.dot(b), a[0]*b.dot(b) - b[0]*a.dot(a)})
				ring.Arcs = append(ring.Arcs, domain.Arc{Center: flat(centre), Start: last, Anticlockwise: cross > 0})
			}
		} else if last < 0 || !near(ring.Points[last], flat(v.at)) {
			ring.Points = append(ring.Points, flat(v.at))
		}
	}
	if last := len(ring.Points) - 1; last > 0 && near(ring.Points[0], ring.Points[last]) {
		ring.Points = ring.Points[:last]
	}
	ring.Points = append(ring.Points, ring.Points[0])
	return ring
}

// turn is twice a ring's area: positive if it is anticlockwise.
func turn(points []domain.Position) (sum float64) {
	for i := 2; i < len(points); i++ {
		sum += side(points[0], points[i-1], points[i])
	}
	return sum
}

// side is positive if p is to the left of the line from a to b.
func side(a, b, p domain.Position) float64 { return (b[0]-a[0])*(p[1]-a[1]) - (p[0]-a[0])*(b[1]-a[1]) }
