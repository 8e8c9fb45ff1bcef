package domain

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

// The worked example of EPSG method 9837, as the manual of PROJ gives it under "topocentric".
func TestTangentPlaneMatchesThePublishedExample(t *testing.T) {
	plane := planeAt(Position{5, 55, 200})
	d := planeAt(Position{2 + 7/60.0 + 46.38/3600, 53 + 48/60.0 + 33.82/3600, 73}).origin.plus(-1, plane.origin)
	got := geocentric{d.dot(plane.east), d.dot(plane.north), d.dot(plane.up)}
	if miss := got.plus(-1, geocentric{-189013.869, -128642.040, -4220.171}); math.Sqrt(miss.dot(miss)) > 0.001 {
		t.Errorf("got %v", got)
	}
}

// walk follows a geodesic by integrating its differential equations, which shares nothing with the plane.
func walk(lon, lat, east, north float64) Position {
	const a, e2, steps = 6378137.0, 0.00669437999014, 200
	slope := func(lat, azimuth float64) (dLon, dLat, dAzimuth float64) {
		w := math.Sqrt(1 - e2*math.Pow(math.Sin(lat), 2))
		dLon = math.Sin(azimuth) * w / (a * math.Cos(lat))
		return dLon, math.Cos(azimuth) * w * w * w / (a * (1 - e2)), dLon * math.Sin(lat)
	}
	lon, lat = lon*radian, lat*radian
	azimuth, step := math.Atan2(east, north), math.Hypot(east, north)/steps
	for range steps {
		_, dLat, dAzimuth := slope(lat, azimuth)
		dLon, dLat, dAzimuth := slope(lat+dLat*step/2, azimuth+dAzimuth*step/2)
		lon, lat, azimuth = lon+dLon*step, lat+dLat*step, azimuth+dAzimuth*step
	}
	return Position{lon / radian, lat / radian}
}

func TestTransformHoldsAMillimetreOverAKilometre(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(name string, size float64) float64 { return rapid.Float64Range(-size, size).Draw(t, name) }
		lon, lat, p := draw("lon", 180), draw("lat", 85), Position{draw("x", 1000), draw("y", 1000), draw("z", 500)}
		plane := planeAt(Position{lon, lat, draw("height", 4000)})
		world := plane.toWGS84(p)
		if back := plane.toLocal(world); math.Hypot(back[0]-p[0], back[1]-p[1]) > 1e-4 || math.Abs(back[2]-p[2]) > 1e-5 || !world.OnEarth() {
			t.Fatalf("%v came back as %v by %v", p, back, world)
		}
		got, want := planeAt(Position{lon, lat}).toWGS84(p), walk(lon, lat, p[0], p[1])
		if miss := 111_700 * math.Hypot(math.Remainder(got[0]-want[0], 360)*math.Cos(lat*radian), got[1]-want[1]); miss > 1e-4 {
			t.Fatalf("%v is %v m from the geodesic's end, %v", got, miss, want)
		}
	})
}

func TestSegmentsFollowTheirArc(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(name string, from, to float64) float64 { return rapid.Float64Range(from, to).Draw(t, name) }
		centre, radius := Position{draw("x", -500, 500), draw("y", -500, 500)}, draw("radius", 0.05, 50)
		start, sweep, turn := draw("start", -7, 7), draw("sweep", 0.01, 6.27), rapid.SampledFrom([]float64{-1, 1}).Draw(t, "turn")
		at := func(angle float64) Position {
			return Position{centre[0] + radius*math.Cos(angle), centre[1] + radius*math.Sin(angle)}
		}
		arc := Arc{Center: centre, Start: 1, Anticlockwise: turn > 0}
		sector := Ring{Points: []Position{centre, at(start), at(start + turn*sweep), centre}, Arcs: []Arc{arc}}
		points := sector.straight(arcTolerance)
		for i := 2; i < len(points)-1; i++ {
			end, _ := arc.polar(points[i])
			middle, _ := arc.polar(Position{(points[i-1][0] + points[i][0]) / 2, (points[i-1][1] + points[i][1]) / 2})
			if math.Abs(end-radius) > 1e-9 || radius-middle > arcTolerance+1e-9 {
				t.Fatalf("segment %d ends at radius %v and passes at %v", i, end, middle)
			}
		}
		if got, want := signedArea(points), turn*sweep*radius*radius/2; math.Abs(got-want) > sweep*radius*arcTolerance {
			t.Fatalf("area %v, want %v", got, want)
		}
		g := Geometry{Type: "ComplexPolygon", Parts: [][]Ring{{sector, sector}}}
		if plain := g.plain(arcTolerance, nil); plain.Type != "Polygon" || signedArea(plain.Parts[0][0].Points) <= 0 || signedArea(plain.Parts[0][1].Points) >= 0 {
			t.Fatal("the rings break the right-hand rule")
		}
	})
}

func TestAnArcOnTheClosingPointTakesTheEdgeThatFits(t *testing.T) {
	square := Ring{Points: []Position{{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}}}
	if first, last := square.Edge(Arc{Center: Position{2, 1}, Start: 4}), square.Edge(Arc{Center: Position{1, 2}, Start: 4}); first != 0 || last != 3 {
		t.Errorf("edges %d and %d", first, last)
	}
}

func TestUnmarkedFlavoursAreToldApart(t *testing.T) {
	origin := Position{5.85, 51.84}
	for _, c := range []struct {
		points  []Position
		origin  Position
		degrees bool
	}{
		{[]Position{{5.85, 51.84}, {5.8501, 51.8401}}, nil, true},
		{[]Position{{5.85, 51.84}, {6.35, 51.84}}, origin, false},
		{[]Position{{5.8501, 51.8401}}, origin, true},
		{[]Position{{5, 3}}, origin, false},
		{[]Position{{0, 0}}, Position{0, 0}, false},
	} {
		p := PlaceObject{Type: ComponentPlace, Origin: c.origin, Geometry: &Geometry{Parts: [][]Ring{{{Points: c.points}}}}}
		if p.inDegrees() != c.degrees {
			t.Errorf("%+v", c)
		}
	}
}
