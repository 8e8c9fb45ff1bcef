package sample

import (
	"cmp"
	"math"
	"slices"
)

// material is a surface colour, RRGGBB.
type material struct {
	name         string
	colour       uint32
	transparency float64
}

// profile is a cross-section, centred on its axis. With a web it is an I; round, its width is
// the diameter.
type profile struct {
	name                       string
	width, height, web, flange float64
	round                      bool
}

// solid is a profile swept from one point to another, or a faceted ball between them. The IFC
// files and the snapshots are both made from solids.
type solid struct {
	profile
	from, to vec
	ball     bool
	material material
}

func (b box) of(m material) solid {
	c, s := b.centre(), b.size()
	return solid{profile: profile{width: s.x, height: s.y}, from: vec{c.x, c.y, b.low.z}, to: vec{c.x, c.y, b.high.z}, material: m}
}

func (p profile) between(from, to vec, m material) solid {
	return solid{profile: p, from: from, to: to, material: m}
}

func circle(diameter float64) profile { return profile{width: diameter, height: diameter, round: true} }

// hull is a convex body. Each face winds anticlockwise, seen from outside.
type hull [][]vec

// hulls returns the solid in convex pieces.
func (s solid) hulls() []hull {
	switch {
	case s.ball:
		return []hull{ball(s.from.towards(s.to, 0.5), vec{s.width, s.width, s.to.z - s.from.z}.times(0.5))}
	case s.round:
		outline := make([][2]float64, 24)
		for i := range outline {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(outline)))
			outline[i] = [2]float64{cos * s.width / 2, sin * s.width / 2}
		}
		return []hull{s.prism(outline)}
	case s.web > 0:
		inner := s.height/2 - s.flange
		return []hull{s.plate(s.width, -s.height/2, -inner), s.plate(s.web, -inner, inner), s.plate(s.width, inner, s.height/2)}
	}
	return []hull{s.plate(s.width, -s.height/2, s.height/2)}
}

func (s solid) plate(width, low, high float64) hull {
	return s.prism([][2]float64{{-width / 2, low}, {width / 2, low}, {width / 2, high}, {-width / 2, high}})
}

func (s solid) prism(outline [][2]float64) hull {
	x, y := across(s.to.sub(s.from).unit())
	var start, end []vec
	for _, p := range outline {
		offset := x.times(p[0]).add(y.times(p[1]))
		start, end = append(start, s.from.add(offset)), append(end, s.to.add(offset))
	}
	faces := hull{end}
	for i := range outline {
		j := (i + 1) % len(outline)
		faces = append(faces, []vec{start[i], start[j], end[j], end[i]})
	}
	slices.Reverse(start)
	return append(faces, start)
}

// ball is an octahedron with each face split twice and pushed out to the radii.
func ball(centre, radii vec) hull {
	var faces hull
	ring := []vec{east, north, east.times(-1), north.times(-1)}
	for i, a := range ring {
		b := ring[(i+1)%len(ring)]
		faces = append(faces, []vec{a, b, up}, []vec{b, a, up.times(-1)})
	}
	for range 2 {
		var finer hull
		for _, f := range faces {
			ab, bc, ca := f[0].add(f[1]).unit(), f[1].add(f[2]).unit(), f[2].add(f[0]).unit()
			finer = append(finer, []vec{f[0], ab, ca}, []vec{ab, f[1], bc}, []vec{ca, bc, f[2]}, []vec{ab, bc, ca})
		}
		faces = finer
	}
	for _, f := range faces {
		for i, p := range f {
			f[i] = centre.add(vec{p.x * radii.x, p.y * radii.y, p.z * radii.z})
		}
	}
	return faces
}

func (h hull) bounds() box {
	b := box{h[0][0], h[0][0]}
	for _, face := range h {
		for _, p := range face {
			b.low = vec{min(b.low.x, p.x), min(b.low.y, p.y), min(b.low.z, p.z)}
			b.high = vec{max(b.high.x, p.x), max(b.high.y, p.y), max(b.high.z, p.z)}
		}
	}
	return b
}

// normalOf works for any flat polygon (Newell's method).
func normalOf(face []vec) (n vec) {
	for i, p := range face {
		n = n.add(p.sub(face[0]).cross(face[(i+1)%len(face)].sub(face[0])))
	}
	return n.unit()
}

// plane hides the side that its normal points at.
type plane struct{ point, normal vec }

// clip returns the part of a convex polygon that stays, and where the plane crosses its edges.
func (p plane) clip(face []vec) (kept, crossings []vec) {
	for i, a := range face {
		b := face[(i+1)%len(face)]
		da, db := a.sub(p.point).dot(p.normal), b.sub(p.point).dot(p.normal)
		if da <= 0 {
			kept = append(kept, a)
		}
		if (da <= 0) != (db <= 0) {
			crossing := a.towards(b, da/(da-db))
			kept, crossings = append(kept, crossing), append(crossings, crossing)
		}
	}
	return kept, crossings
}

// cut returns what stays of a hull, closed with a face in the plane.
func (p plane) cut(h hull) (rest hull) {
	var lid []vec
	for _, face := range h {
		kept, crossings := p.clip(face)
		if lid = append(lid, crossings...); len(kept) > 2 {
			rest = append(rest, kept)
		}
	}
	if len(lid) < 3 {
		return rest
	}
	var centre vec
	for _, v := range lid {
		centre = centre.add(v.times(1 / float64(len(lid))))
	}
	x, y := across(p.normal)
	angle := func(v vec) float64 { return math.Atan2(v.sub(centre).dot(y), v.sub(centre).dot(x)) }
	slices.SortFunc(lid, func(a, b vec) int { return cmp.Compare(angle(a), angle(b)) })
	return append(rest, lid)
}
