package domain

import (
	"math"
	"slices"
)

// The WGS84 ellipsoid.
const (
	earthRadius     = 6378137.0
	earthFlattening = 1 / 298.257223563
	eccentricity2   = earthFlattening * (2 - earthFlattening)
	radian          = math.Pi / 180
)

// geocentric is a point or direction in earth-centred metres.
type geocentric [3]float64

func (a geocentric) dot(b geocentric) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func (a geocentric) plus(times float64, b geocentric) geocentric {
	return geocentric{a[0] + times*b[0], a[1] + times*b[1], a[2] + times*b[2]}
}

// tangentPlane is the level plane through a point: x runs east and y north (EPSG method 9837).
// Heights are carried past it, as an offset, so that floors stay level and walls plumb.
type tangentPlane struct {
	origin, east, north, up geocentric
	height                  float64
}

func planeAt(point Position) tangentPlane {
	sinLon, cosLon := math.Sincos(point[0] * radian)
	sinLat, cosLat := math.Sincos(point[1] * radian)
	t := tangentPlane{
		east:  geocentric{-sinLon, cosLon, 0},
		north: geocentric{-sinLat * cosLon, -sinLat * sinLon, cosLat},
		up:    geocentric{cosLat * cosLon, cosLat * sinLon, sinLat},
	}
	if len(point) > 2 {
		t.height = point[2]
	}
	n := earthRadius / math.Sqrt(1-eccentricity2*sinLat*sinLat)
	t.origin = geocentric{0, 0, -n * eccentricity2 * sinLat}.plus(n+t.height, t.up)
	return t
}

func (t tangentPlane) toWGS84(p Position) Position {
	c := t.origin.plus(p[0], t.east).plus(p[1], t.north)
	fromAxis := math.Hypot(c[0], c[1])
	lat := math.Atan2(c[2], fromAxis*(1-eccentricity2))
	for range 5 { // each round gains two digits
		sin := math.Sin(lat)
		lat = math.Atan2(c[2]+eccentricity2*sin*earthRadius/math.Sqrt(1-eccentricity2*sin*sin), fromAxis)
	}
	return withHeight(Position{roundTo(math.Atan2(c[1], c[0])/radian, 1e10), roundTo(lat/radian, 1e10)}, p, t.height)
}

// toLocal finds where the plumb line through p meets the plane.
func (t tangentPlane) toLocal(p Position) Position {
	plumb := planeAt(p[:2])
	d := plumb.origin.plus(-1, t.origin)
	d = d.plus(-d.dot(t.up)/plumb.up.dot(t.up), plumb.up)
	return withHeight(Position{roundTo(d.dot(t.east), 1e4), roundTo(d.dot(t.north), 1e4)}, p, -t.height)
}

func withHeight(moved, from Position, offset float64) Position {
	if len(from) < 3 {
		return moved
	}
	return append(append(moved, roundTo(from[2]+offset, 1e6)), from[3:]...)
}

func roundTo(value, parts float64) float64 {
	if rounded := math.Round(value*parts) / parts; rounded != 0 {
		return rounded
	}
	return 0 // never -0
}

// OnEarth tells whether the position can be a longitude and a latitude.
func (p Position) OnEarth() bool { return math.Abs(p[0]) <= 180 && math.Abs(p[1]) <= 90 }

// siteSpan is about 2 km as degrees. As metres it is 2 cm, which no room or floor measures.
const siteSpan = 0.02

func (p Position) near(q Position, span float64) bool {
	return math.Abs(math.Remainder(p[0]-q[0], 360)) < span && math.Abs(p[1]-q[1]) < span
}

// inDegrees tells whether the geometry is in WGS84. BIMJSON has no mark for that, so unless the
// sender said, an outline is judged by its size and a point by how near it is to the building's.
func (p *PlaceObject) inDegrees() bool {
	if !p.Type.InBuilding() || p.Flavor != "" {
		return !p.Type.InBuilding() || p.Flavor == GeoJSONFlavor
	}
	all := p.Geometry.Positions()
	if len(all) == 0 || slices.ContainsFunc(all, func(q Position) bool { return !q.OnEarth() || !q.near(all[0], siteSpan) }) {
		return false
	}
	if slices.ContainsFunc(all, func(q Position) bool { return q[0] != all[0][0] || q[1] != all[0][1] }) {
		return true
	}
	return p.Origin != nil && all[0].near(p.Origin, siteSpan) && !p.Origin.near(Position{0, 0}, 2*siteSpan)
}

// Shape returns the geometry in the flavour wanted, and the flavour that it is in. They differ for
// a site or building, and where the building whose point the conversion needs is not known.
func (p *PlaceObject) Shape(want Flavor) (*Geometry, Flavor) {
	const metre = 1 / 111_320.0 // in degrees
	if p.Geometry == nil {
		return nil, want
	}
	degrees := p.inDegrees()
	switch {
	case degrees && want == GeoJSONFlavor:
		return p.Geometry.plain(arcTolerance*metre, nil), GeoJSONFlavor
	case degrees && p.Origin != nil:
		return p.Geometry.plain(arcTolerance*metre, planeAt(p.Origin).toLocal), LocalFlavor
	case degrees:
		return p.Geometry, GeoJSONFlavor
	case want == GeoJSONFlavor && p.Origin != nil:
		return p.Geometry.plain(arcTolerance, planeAt(p.Origin).toWGS84), GeoJSONFlavor
	}
	return p.Geometry, LocalFlavor
}
