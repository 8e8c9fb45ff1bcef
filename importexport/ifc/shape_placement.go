package ifc

import (
	"math"

	"bcfhub/domain"
)

type vec [3]float64

func (a vec) plus(times float64, b vec) vec {
	return vec{a[0] + times*b[0], a[1] + times*b[1], a[2] + times*b[2]}
}

func (a vec) dot(b vec) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func (a vec) cross(b vec) vec {
	return vec{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// unit is otherwise for a vector without length.
func (a vec) unit(otherwise vec) vec {
	if length := math.Sqrt(a.dot(a)); length > 1e-9 {
		return vec{}.plus(1/length, a)
	}
	return otherwise
}

func (a vec) vector() domain.Vector { return domain.Vector{X: a[0], Y: a[1], Z: a[2]} }

// sane is false for a point further out than any building is, and for NaN.
func (a vec) sane() bool { return math.Abs(a[0])+math.Abs(a[1])+math.Abs(a[2]) < 1e8 }

// affine holds three axes and an origin.
type affine struct{ x, y, z, origin vec }

func scaling(by float64) affine { return affine{x: vec{by, 0, 0}, y: vec{0, by, 0}, z: vec{0, 0, by}} }

func (m affine) direction(d vec) vec { return vec{}.plus(d[0], m.x).plus(d[1], m.y).plus(d[2], m.z) }

func (m affine) point(p vec) vec { return m.origin.plus(1, m.direction(p)) }

// after applies inner first.
func (m affine) after(inner affine) affine {
	return affine{m.direction(inner.x), m.direction(inner.y), m.direction(inner.z), m.point(inner.origin)}
}

// corners are those of a box that is not empty.
func (m affine) corners(box domain.Box) (all [8]vec) {
	ends := [2]domain.Vector{box.Low, box.High}
	for i := range all {
		all[i] = m.point(vec{ends[i&1].X, ends[i>>1&1].Y, ends[i>>2].Z})
	}
	return all
}

func (m affine) box(inner domain.Box) domain.Box {
	box := domain.EmptyBox()
	if !inner.Empty() {
		for _, corner := range m.corners(inner) {
			box = box.With(corner.vector())
		}
	}
	return box
}

// coordinates reads a list of up to three numbers.
func coordinates(list value) (p vec) {
	_, rest, _ := list.typed()
	for i := 0; i < len(p) && len(rest) > 0; i++ {
		var item value
		item, rest = cutValue(rest)
		p[i] = item.real()
	}
	return p
}

// real is 0 for what is no number.
func (v value) real() float64 {
	if n, ok := v.number(); ok {
		return n
	}
	return 0
}

// point reads an IfcCartesianPoint or an IfcDirection.
func (s *shapes) point(ref value) vec {
	_, parameters := s.raw(ref.ref())
	return coordinates(parameters)
}

// axes reads an IfcAxis2Placement, as the schema's IfcBuildAxes does. Without one, nothing moves.
func (s *shapes) axes(ref value) affine {
	keyword, a := s.get(ref.ref())
	if keyword == "AXIS2PLACEMENT2D" {
		a[1], a[2] = nil, a[1]
	}
	return framed(s.point(a[0]), s.point(a[1]), s.point(a[2]))
}

func framed(origin, z, x vec) affine {
	z, x = z.unit(vec{0, 0, 1}), x.unit(vec{1, 0, 0})
	x = x.plus(-x.dot(z), z).unit(vec{0, 1, 0})
	return affine{x, z.cross(x), z, origin}
}

// operator reads an IfcCartesianTransformationOperator, which may scale and mirror.
func (s *shapes) operator(ref value) affine {
	keyword, a := s.get(ref.ref())
	if keyword == "CARTESIANTRANSFORMATIONOPERATOR2DNONUNIFORM" {
		a[4], a[5] = nil, a[4]
	}
	m, scale := framed(s.point(a[2]), s.point(a[4]), s.point(a[0])), vec{1, 1, 1}
	if n, ok := a[3].number(); ok {
		scale = vec{n, n, n}
	}
	for i := range 2 {
		if n, ok := a[5+i].number(); ok {
			scale[1+i] = n
		}
	}
	if s.point(a[1]).dot(m.y) < 0 {
		scale[1] = -scale[1]
	}
	return m.after(affine{x: vec{scale[0], 0, 0}, y: vec{0, scale[1], 0}, z: vec{0, 0, scale[2]}})
}

// placement maps an object's own coordinates to the model's, in metres. It is not ok for a place
// on a grid or along an alignment.
func (s *shapes) placement(id uint32, depth int) (m affine, ok bool) {
	if id == 0 {
		return scaling(s.metre), true
	} else if m, ok = s.placements[id]; ok {
		return m, true
	}
	keyword, a := s.get(id)
	if keyword != "LOCALPLACEMENT" || depth > maxShapeDepth {
		return scaling(s.metre), false
	}
	m, ok = s.placement(a[0].ref(), depth+1)
	// Only parents are asked for again.
	if m = m.after(s.axes(a[1])); ok && depth > 0 {
		remember(s.placements, id, m)
	}
	return m, ok
}

// remember keeps a cache small by starting it afresh.
func remember[T any](cache map[uint32]T, id uint32, found T) {
	if len(cache) == 20_000 {
		clear(cache)
	}
	cache[id] = found
}
