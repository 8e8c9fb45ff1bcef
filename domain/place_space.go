package domain

import (
	"cmp"
	"math"
	"slices"
)

func (v Vector) along(direction Vector, times float64) Vector {
	return Vector{v.X + times*direction.X, v.Y + times*direction.Y, v.Z + times*direction.Z}
}

func (v Vector) dot(w Vector) float64 { return v.X*w.X + v.Y*w.Y + v.Z*w.Z }

// Turned is the vector turned anticlockwise about Z by an angle in radians.
func (v Vector) Turned(angle float64) Vector {
	sin, cos := math.Sincos(angle)
	return Vector{v.X*cos - v.Y*sin, v.X*sin + v.Y*cos, v.Z}
}

// Vector gives the position a z of 0 if it has none.
func (p Position) Vector() Vector {
	if len(p) > 2 {
		return Vector{p[0], p[1], p[2]}
	}
	return Vector{X: p[0], Y: p[1]}
}

// Box is the part of space between two corners, with sides along the axes.
type Box struct{ Low, High Vector }

// EmptyBox holds nothing, and takes the size of what is added.
func EmptyBox() Box {
	far := math.Inf(1)
	return Box{Vector{far, far, far}, Vector{-far, -far, -far}}
}

// Empty tells whether the box holds not even a point.
func (b Box) Empty() bool {
	return !(b.Low.X <= b.High.X && b.Low.Y <= b.High.Y && b.Low.Z <= b.High.Z)
}

// With is the box grown to hold a point.
func (b Box) With(p Vector) Box { return b.Union(Box{p, p}) }

// Union is the least box that holds both.
func (b Box) Union(c Box) Box {
	return Box{
		Vector{min(b.Low.X, c.Low.X), min(b.Low.Y, c.Low.Y), min(b.Low.Z, c.Low.Z)},
		Vector{max(b.High.X, c.High.X), max(b.High.Y, c.High.Y), max(b.High.Z, c.High.Z)},
	}
}

// Centre is the middle of a box that is not empty.
func (b Box) Centre() Vector { return Vector{}.along(b.Low, 0.5).along(b.High, 0.5) }

// Grown is the box with a margin on every side.
func (b Box) Grown(margin float64) Box {
	return Box{b.Low.along(Vector{1, 1, 1}, -margin), b.High.along(Vector{1, 1, 1}, margin)}
}

func (b Box) shared(c Box) Box {
	return Box{
		Vector{max(b.Low.X, c.Low.X), max(b.Low.Y, c.Low.Y), max(b.Low.Z, c.Low.Z)},
		Vector{min(b.High.X, c.High.X), min(b.High.Y, c.High.Y), min(b.High.Z, c.High.Z)},
	}
}

// covers tells whether the point is within a margin of the box, seen from above.
func (b Box) covers(p Vector, margin float64) bool {
	return p.X >= b.Low.X-margin && p.X <= b.High.X+margin && p.Y >= b.Low.Y-margin && p.Y <= b.High.Y+margin
}

func boxOf(points []Position) Box {
	box := EmptyBox()
	for _, p := range points {
		box = box.With(p.Vector())
	}
	return box
}

// ConvexHull returns the corners of the least convex outline around points, anticlockwise and not
// closed (Andrew's monotone chain). It sorts points.
func ConvexHull(points []Position) (hull []Position) {
	slices.SortFunc(points, func(a, b Position) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) })
	if len(points) < 3 {
		return slices.Clone(points)
	}
	for range 2 {
		start := len(hull)
		for _, p := range points {
			for n := len(hull); n >= start+2 && signedArea([]Position{hull[n-2], hull[n-1], p}) <= 1e-9; n-- {
				hull = hull[:n-1]
			}
			hull = append(hull, p)
		}
		hull = hull[:len(hull)-1]
		slices.Reverse(points)
	}
	return hull
}

// PolygonOf closes corners to a Polygon. It is nil for fewer than three.
func PolygonOf(corners []Position) *Geometry {
	if len(corners) < 3 {
		return nil
	}
	return &Geometry{Type: "Polygon", Parts: [][]Ring{{{Points: append(slices.Clip(corners), corners[0])}}}}
}

// depthIn is how far a point is from the nearest edge of closed rings: positive inside, negative outside.
func depthIn(rings [][]Position, p Vector) float64 {
	inside, nearest := false, math.Inf(1)
	for _, ring := range rings {
		for i := 1; i < len(ring); i++ {
			a, b := ring[i-1], ring[i]
			dx, dy, px, py := b[0]-a[0], b[1]-a[1], p.X-a[0], p.Y-a[1]
			if (a[1] > p.Y) != (b[1] > p.Y) && px < dx*py/dy {
				inside = !inside
			}
			t := min(1, max(0, (px*dx+py*dy)/max(dx*dx+dy*dy, 1e-12)))
			nearest = min(nearest, (px-t*dx)*(px-t*dx)+(py-t*dy)*(py-t*dy))
		}
	}
	if inside {
		return math.Sqrt(nearest)
	}
	return -math.Sqrt(nearest)
}
