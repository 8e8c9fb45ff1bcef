package domain

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

// The expected values are those of cs2cs in PROJ 9.1.1.
func TestFromUTM(t *testing.T) {
	for _, c := range []struct {
		zone                                   int
		south                                  bool
		easting, northing, latitude, longitude float64
	}{
		{32, false, 500000, 5761038.21, 51.9999999767, 9},
		{33, false, 389918.04, 5819699.13, 52.5162749778, 13.3777039780},
		{56, true, 334368.63, 6250948.35, -33.8687999578, 151.2092999614},
		{10, false, 166500, 7000000, 62.9758244661, -129.5871665863},
	} {
		if got := FromUTM(c.zone, c.south, c.easting, c.northing); !got.near(Position{c.longitude, c.latitude}, 1e-8) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

// twoFloors has, on each floor, the rooms West from x = 0 to 5 and East from 5.2 to 10, both 8 m deep.
func twoFloors(frame ModelFrame, viewAngle float64) *Plans {
	building := PlaceObject{Type: BuildingPlace, ID: "b", Properties: map[string]any{"view_angle": numberOf(viewAngle)}}
	building.SetFrame(frame)
	places := []PlaceObject{building}
	for i, floor := range []string{"Lower", "Upper"} {
		places = append(places, PlaceObject{Type: FloorPlace, ID: floor, Parent: "b", Properties: map[string]any{"elevation_to_building": numberOf(3 * float64(i))}})
		for name, x := range map[string][2]float64{"West": {0, 5}, "East": {5.2, 10}} {
			outline := PolygonOf([]Position{{x[0], 0}, {x[1], 0}, {x[1], 8}, {x[0], 8}})
			places = append(places, PlaceObject{Type: SpacePlace, ID: floor + name, Name: name, Parent: floor, Geometry: outline})
		}
	}
	return NewPlans(places, map[string]string{"Other storey": "Upper"})
}

func TestAPlanViewpointLeadsBackToItsSpot(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := func(name string, from, to float64) float64 { return rapid.Float64Range(from, to).Draw(t, name) }
		frame := ModelFrame{Vector{number("x", -7e6, 7e6), number("y", -7e6, 7e6), number("z", -100, 900)}, number("rotation", -360, 360)}
		plans := twoFloors(frame, number("view angle", -7, 7))
		floor, spot := plans.Floors[rapid.IntRange(0, 1).Draw(t, "floor")], Vector{X: number("east", 5.3, 9.9), Y: number("north", 0.1, 7.9)}
		view := floor.PlanViewpoint(spot)
		got := plans.Locate(nil, CluesOf([]Viewpoint{view}), nil)
		if got.RoomID != floor.ID+"East" || math.Hypot(got.Spot.X-spot.X, got.Spot.Y-spot.Y) > 0.001 {
			t.Fatalf("got %+v at %v, want %v on %s", got, got.Spot, spot, floor.ID)
		}
		// The camera's up is the plan's.
		if up := view.Camera.Up.Turned(floor.ViewAngle - floor.Frame.Rotation*radian); math.Abs(up.Y-1) > 1e-9 {
			t.Fatalf("up is %v", up)
		}
	})
}

func TestLocate(t *testing.T) {
	plans := twoFloors(ModelFrame{}, 0)
	known := map[string]Whereabouts{
		"wall":      {Place: "Lower", Box: Box{Vector{5, 0, 0}, Vector{5.2, 8, 2.8}}},
		"duct":      {Place: "Lower", Box: Box{Vector{0, 1, 2.4}, Vector{9, 1.3, 2.7}}},
		"column":    {Place: "Lower", Box: Box{Vector{8, 1, 0}, Vector{8.3, 1.3, 2.8}}},
		"slab":      {Place: "Other storey", Box: Box{Vector{0, 0, 2.7}, Vector{4, 8, 3}}},
		"misfiled":  {Place: "Lower", Box: Box{Vector{1, 1, 5}, Vector{2, 2, 5.5}}},
		"shapeless": {Place: "UpperEast", Box: EmptyBox()},
		"tree":      {Box: Box{Vector{14, 0, 0}, Vector{15, 1, 4}}},
		"far":       {Box: Box{Vector{900, 0, 0}, Vector{901, 1, 4}}},
	}
	looking := func(from, direction Vector) *Camera { return &Camera{Position: from, Direction: direction} }
	for name, c := range map[string]struct {
		placing *Placing
		clue    Clue
		want    string
		by      Locator
	}{
		"a clash is where the two meet":    {nil, Clue{Elements: []string{"duct", "column"}}, "Lower, East (Lower)", ByElements},
		"a wall, seen from the west":       {nil, Clue{Elements: []string{"wall"}, Camera: looking(Vector{1, 4, 1}, Vector{X: 1})}, "Lower, West (Lower)", ByElements},
		"a wall, seen from the east":       {nil, Clue{Elements: []string{"wall"}, Camera: looking(Vector{9, 4, 1}, Vector{X: -1})}, "Lower, East (Lower)", ByElements},
		"a slab is on its own storey":      {nil, Clue{Elements: []string{"unknown", "slab"}}, "Upper, West (Upper)", ByElements},
		"an element far from its storey":   {nil, Clue{Elements: []string{"misfiled"}}, "Upper, West (Upper)", ByElements},
		"an element in a space":            {nil, Clue{Elements: []string{"shapeless"}}, "Upper, East (Upper)", ByElements},
		"a space itself":                   {nil, Clue{Elements: []string{"wall", "UpperWest"}}, "Upper, West (Upper)", ByElements},
		"outdoors":                         {nil, Clue{Elements: []string{"tree"}}, "Lower", ByElements},
		"off the site":                     {nil, Clue{Elements: []string{"far"}}, "", ""},
		"a camera sees its own room":       {nil, Clue{Camera: looking(Vector{4.5, 4, 4.6}, Vector{X: 1})}, "Upper, West (Upper)", ByViewpoint},
		"a camera under the ceiling":       {nil, Clue{Camera: looking(Vector{2, 4, 2.5}, Vector{Z: 1})}, "Lower, West (Lower)", ByViewpoint},
		"a camera outside":                 {nil, Clue{Camera: looking(Vector{30, 4, 1.6}, Vector{X: -2})}, "Lower, East (Lower)", ByViewpoint},
		"a camera that looks away":         {nil, Clue{Camera: looking(Vector{30, 4, 1.6}, Vector{X: 1})}, "", ""},
		"a camera without a direction":     {nil, Clue{Camera: looking(Vector{2, 4, 1}, Vector{})}, "", ""},
		"a person comes first":             {&Placing{RoomID: "UpperEast"}, Clue{Elements: []string{"duct"}}, "Upper, East (Upper)", ByPerson},
		"a person's room that is gone":     {&Placing{FloorID: "Upper", RoomID: "gone"}, Clue{Elements: []string{"duct"}}, "Upper", ByPerson},
		"a person's floor that is gone":    {&Placing{FloorID: "gone"}, Clue{Elements: []string{"column"}}, "Lower, East (Lower)", ByElements},
		"a camera above, with the top cut": {nil, Clue{Camera: looking(Vector{2, 4, 40}, Vector{Z: -1}), Planes: []ClippingPlane{{Vector{Z: 2}, Vector{Z: 1}}}}, "Lower, West (Lower)", ByViewpoint},
	} {
		if got := plans.Locate(c.placing, []Clue{c.clue}, known); got.Label() != c.want || got.By != c.by {
			t.Errorf("%s: got %q by %q, want %q by %q", name, got.Label(), got.By, c.want, c.by)
		}
	}
}
