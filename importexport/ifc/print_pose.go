package ifc

import (
	"math"
	"math/bits"

	"github.com/cespare/xxhash/v2"
)

// What is hashed is rounded to these steps first.
const (
	lengthStep = 1e-4 // metres
	turnStep   = 1e-5 // of a unit vector, an angle or a ratio
)

// steps rounds n. The edges between steps lie off centre, where round numbers do not fall, or else
// the noise in 0.04999999999 and 0.05000000001 would put them on different sides.
func steps(n, step float64) uint64 { return math.Float64bits(math.Floor(n/step+0.4142135623) + 0) }

// mix folds a value into a hash. Prints are stored, so no hash here may depend on the process.
func mix(hash, value uint64) uint64 {
	high, low := bits.Mul64(bits.RotateLeft64(hash, 23)^value^0xa0761d6478bd642f, 0xe7037ed1a0b428db)
	high, low = bits.Mul64(high^low^hash, 0x8ebc6af09c88c6e3)
	return high ^ low
}

func hashBytes(b []byte) uint64 { return xxhash.Sum64(b) }

func mixText(hash uint64, text string) uint64 { return mix(hash, xxhash.Sum64String(text)) }

type triple [3]float64

var alongX, alongY, alongZ = triple{1, 0, 0}, triple{0, 1, 0}, triple{0, 0, 1}

func (a triple) plus(b triple) triple   { return triple{a[0] + b[0], a[1] + b[1], a[2] + b[2]} }
func (a triple) minus(b triple) triple  { return triple{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }
func (a triple) times(n float64) triple { return triple{a[0] * n, a[1] * n, a[2] * n} }
func (a triple) dot(b triple) float64   { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func (a triple) cross(b triple) triple {
	return triple{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

func (a triple) least(b triple) triple {
	return triple{min(a[0], b[0]), min(a[1], b[1]), min(a[2], b[2])}
}

// unit gives the zero vector for one that has no direction.
func (a triple) unit() triple {
	if length := math.Sqrt(a.dot(a)); length > 1e-12 {
		return a.times(1 / length)
	}
	return triple{}
}

func (a triple) mixInto(hash uint64, step float64) uint64 {
	return mix(mix(mix(hash, steps(a[0], step)), steps(a[1], step)), steps(a[2], step))
}

// pose is a coordinate system.
type pose struct {
	origin, x, z triple
	// base is the hash of a placement that is not worked out, if the pose is relative to one.
	base uint64
}

var worldPose = pose{x: alongX, z: alongZ}

// newPose squares the axes as IfcBuildAxes does.
func newPose(origin, z, x triple) pose {
	for _, x := range [...]triple{x, alongX, alongY} {
		if x = x.minus(z.times(x.dot(z))).unit(); x != (triple{}) {
			return pose{origin: origin, x: x, z: z}
		}
	}
	return pose{origin: origin, x: alongX, z: alongZ}
}

func (p pose) turn(v triple) triple {
	return p.x.times(v[0]).plus(p.z.cross(p.x).times(v[1])).plus(p.z.times(v[2]))
}

func (p pose) turnBack(v triple) triple { return triple{v.dot(p.x), v.dot(p.z.cross(p.x)), v.dot(p.z)} }

func (p pose) place(v triple) triple { return p.origin.plus(p.turn(v)) }

// within returns a pose that is given in p's coordinates in those that p is given in.
func (p pose) within(inner pose) pose {
	return pose{p.place(inner.origin), p.turn(inner.x), p.turn(inner.z), p.base}
}

func (p pose) hashAxes() uint64 { return p.z.mixInto(p.x.mixInto(0, turnStep), turnStep) }
