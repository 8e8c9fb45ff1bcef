package sample

import (
	"math"

	"bcfhub/domain"
)

// vec is a point or direction in metres: x east, y north, z up.
type vec struct{ x, y, z float64 }

var east, north, up = vec{1, 0, 0}, vec{0, 1, 0}, vec{0, 0, 1}

func (a vec) add(b vec) vec       { return vec{a.x + b.x, a.y + b.y, a.z + b.z} }
func (a vec) sub(b vec) vec       { return vec{a.x - b.x, a.y - b.y, a.z - b.z} }
func (a vec) times(f float64) vec { return vec{a.x * f, a.y * f, a.z * f} }
func (a vec) dot(b vec) float64   { return a.x*b.x + a.y*b.y + a.z*b.z }
func (a vec) length() float64     { return math.Sqrt(a.dot(a)) }
func (a vec) unit() vec           { return a.times(1 / a.length()) }

func (a vec) cross(b vec) vec {
	return vec{a.y*b.z - a.z*b.y, a.z*b.x - a.x*b.z, a.x*b.y - a.y*b.x}
}

func (a vec) towards(b vec, share float64) vec { return a.add(b.sub(a).times(share)) }

func (a vec) vector() domain.Vector {
	return domain.Vector{X: round(a.x), Y: round(a.y), Z: round(a.z)}
}

func fromVector(v domain.Vector) vec { return vec{v.X, v.Y, v.Z} }

// round drops the noise of binary fractions, and the sign of zero.
func round(f float64) float64 { return float64(int64(math.Round(f*1e6))) / 1e6 }

// across returns two unit vectors that make a right-handed frame with axis. The second is as
// near to up as can be.
func across(axis vec) (x, y vec) {
	x = east
	if math.Abs(axis.z) < 0.999 {
		x = up.cross(axis).unit()
	}
	return x, axis.cross(x)
}

// box is aligned with the axes.
type box struct{ low, high vec }

// span makes a box from its range on each axis.
func span(x0, x1, y0, y1, z0, z1 float64) box {
	return box{vec{min(x0, x1), min(y0, y1), min(z0, z1)}, vec{max(x0, x1), max(y0, y1), max(z0, z1)}}
}

func (b box) size() vec   { return b.high.sub(b.low) }
func (b box) centre() vec { return b.low.towards(b.high, 0.5) }

func (b box) volume() float64 {
	s := b.size()
	return s.x * s.y * s.z
}

func (b box) grown(by vec) box { return box{b.low.sub(by), b.high.add(by)} }

// shared returns what two boxes have in common, and whether that is more than a touch.
func (b box) shared(c box) (box, bool) {
	both := box{
		vec{max(b.low.x, c.low.x), max(b.low.y, c.low.y), max(b.low.z, c.low.z)},
		vec{min(b.high.x, c.high.x), min(b.high.y, c.high.y), min(b.high.z, c.high.z)},
	}
	s := both.size()
	return both, min(s.x, s.y, s.z) > 1e-6
}

// without returns the boxes that are left when hole is cut out.
func (b box) without(hole box) []box {
	h, overlaps := b.shared(hole)
	if !overlaps {
		return []box{b}
	}
	var rest []box
	for _, piece := range []box{
		span(b.low.x, h.low.x, b.low.y, b.high.y, b.low.z, b.high.z), span(h.high.x, b.high.x, b.low.y, b.high.y, b.low.z, b.high.z),
		span(h.low.x, h.high.x, b.low.y, h.low.y, b.low.z, b.high.z), span(h.low.x, h.high.x, h.high.y, b.high.y, b.low.z, b.high.z),
		span(h.low.x, h.high.x, h.low.y, h.high.y, b.low.z, h.low.z), span(h.low.x, h.high.x, h.low.y, h.high.y, h.high.z, b.high.z),
	} {
		if piece.volume() > 1e-9 {
			rest = append(rest, piece)
		}
	}
	return rest
}
