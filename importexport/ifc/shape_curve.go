package ifc

import (
	"math"
	"slices"
	"strings"
)

// maxVertices bounds one curve.
const maxVertices = 10_000

// vertex is a point of a curve. One that is onArc lies on a circular arc between its neighbours:
// unlike a centre and a sense, that stays true under any placement, mirrored or not.
type vertex struct {
	at    vec
	onArc bool
}

func moved(curve []vertex, m affine) []vertex {
	for i := range curve {
		curve[i].at = m.point(curve[i].at)
	}
	return curve
}

// profile returns the outer curve of an IfcProfileDef and then its holes, or nil.
func (s *shapes) profile(id uint32, depth int) (rings [][]vertex) {
	keyword, a := s.get(id)
	switch {
	case depth > maxShapeDepth || !strings.HasSuffix(keyword, "PROFILEDEF") && keyword != "ARBITRARYPROFILEDEFWITHVOIDS":
		return nil
	case strings.HasPrefix(keyword, "ARBITRARY"):
		rings = append(rings, s.curve(a[2].ref(), depth+1))
		for hole := range a[3].refs() {
			rings = append(rings, s.curve(hole, depth+1))
		}
		return rings
	case keyword == "DERIVEDPROFILEDEF":
		rings = s.profile(a[2].ref(), depth+1)
		for _, ring := range rings {
			moved(ring, s.operator(a[3]))
		}
		return rings
	case strings.HasPrefix(keyword, "CIRCLE"):
		return [][]vertex{moved(arc(a[3].real(), 0, 2*math.Pi), s.axes(a[2]))}
	}
	// A steel section stands for the rectangle around it. All but the I give their depth first.
	x, y := a[3].real()/2, a[4].real()/2
	if strings.Contains(keyword, "SHAPE") && keyword[0] != 'I' {
		x, y = y, x
	}
	return [][]vertex{moved([]vertex{{at: vec{-x, -y}}, {at: vec{x, -y}}, {at: vec{x, y}}, {at: vec{-x, y}}}, s.axes(a[2]))}
}

// arc goes about the origin in pieces of a quarter turn at most.
func arc(radius, start, sweep float64) (curve []vertex) {
	n := 2 * int(max(1, math.Ceil(math.Abs(sweep)/(math.Pi/2)-1e-6)))
	for i := range n + 1 {
		sin, cos := math.Sincos(start + sweep*float64(i)/float64(n))
		curve = append(curve, vertex{vec{radius * cos, radius * sin}, i%2 == 1})
	}
	return curve
}

// curve reads lines and circular arcs. Any other kind of curve is left out, so its ends are joined.
func (s *shapes) curve(id uint32, depth int) (curve []vertex) {
	if depth > maxShapeDepth {
		return nil
	}
	switch keyword, a := s.get(id); keyword {
	case "POLYLINE", "POLYLOOP":
		for point := range a[0].refs() {
			_, parameters := s.raw(point)
			curve = append(curve, vertex{at: coordinates(parameters)})
		}
	case "INDEXEDPOLYCURVE":
		curve = indexedCurve(s.pointList(a[0]), a[1])
	case "COMPOSITECURVE":
		for segment := range a[0].refs() {
			_, b := s.get(segment)
			part := s.curve(b[2].ref(), depth+1)
			if b[1].enum() == "F" {
				slices.Reverse(part)
			}
			if curve = append(curve, part...); len(curve) > maxVertices {
				break
			}
		}
	case "CIRCLE":
		curve = moved(arc(a[1].real(), 0, 2*math.Pi), s.axes(a[0]))
	case "TRIMMEDCURVE":
		curve = s.trimmed(a)
	}
	if len(curve) > maxVertices {
		return nil
	}
	return curve
}

func (s *shapes) pointList(ref value) (points []vec) {
	_, a := s.get(ref.ref())
	for item := range a[0].items() {
		if points = append(points, coordinates(item)); len(points) > maxVertices {
			return nil
		}
	}
	return points
}

// picked returns the points that a list of indices, counted from 1, names.
func picked(points []vec, indices value) (curve []vertex) {
	for item := range indices.items() {
		if i := item.real(); i >= 1 && i <= float64(len(points)) && len(curve) <= maxVertices {
			curve = append(curve, vertex{at: points[int(i)-1]})
		}
	}
	return curve
}

func indexedCurve(points []vec, segments value) (curve []vertex) {
	for segment := range segments.items() {
		name, indices, _ := segment.typed()
		part := picked(points, indices)
		if len(part) == 3 && strings.EqualFold(string(name), "IFCARCINDEX") {
			part[1].onArc = true
		}
		if curve = append(curve, part...); len(curve) > maxVertices {
			break
		}
	}
	if curve == nil {
		for _, p := range points {
			curve = append(curve, vertex{at: p})
		}
	}
	return curve
}

// trimmed reads an IfcTrimmedCurve. Each end is a point, an angle, or both.
func (s *shapes) trimmed(a attributes) (curve []vertex) {
	keyword, basis := s.get(a[0].ref())
	position := s.axes(basis[0])
	var angles [2]float64
	for i, trim := range a[1:3] {
		byPoint := false
		for item := range trim.items() {
			if item.ref() != 0 {
				curve, byPoint = append(curve, vertex{at: s.point(item)}), true
				d := s.point(item).plus(-1, position.origin)
				angles[i] = math.Atan2(d.dot(position.y), d.dot(position.x))
			} else if _, number, _ := item.typed(); !byPoint {
				angles[i] = math.Mod(number.real()*s.radian, 2*math.Pi)
			}
		}
	}
	sweep := math.Mod(angles[1]-angles[0]+4*math.Pi, 2*math.Pi)
	switch {
	case keyword != "CIRCLE" || math.IsNaN(sweep):
		return curve
	case a[3].enum() == "F":
		sweep -= 2 * math.Pi
	case sweep < 1e-9:
		sweep = 2 * math.Pi
	}
	return moved(arc(basis[1].real(), angles[0], sweep), position)
}
