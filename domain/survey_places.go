package domain

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// placeList writes joined buildings as BIMJSON places, each id once.
type placeList struct {
	places []ModelledPlace
	known  func(PlaceType, string) bool
	seen   map[[2]string]bool
	zones  map[string]string
}

// add returns the id that the place has been given.
func (l *placeList) add(p PlaceObject, aliases ...string) string {
	if i := slices.IndexFunc(aliases, func(id string) bool { return l.known(p.Type, id) }); i >= 0 {
		p.ID = aliases[i]
	}
	if key := [2]string{string(p.Type), p.ID}; !l.seen[key] {
		l.seen[key], l.places = true, append(l.places, ModelledPlace{p, slices.Compact(slices.Sorted(slices.Values(aliases)))})
	}
	return p.ID
}

func (l *placeList) addBuilding(b *joinedBuilding) {
	if len(b.floors) == 0 {
		return
	}
	building := PlaceObject{
		Type: BuildingPlace, ID: b.ID, Name: cmp.Or(b.Name, "Building"), Geometry: pointAt(b.Point),
		Parent:     l.add(PlaceObject{Type: SitePlace, ID: b.SiteID, Name: cmp.Or(b.SiteName, "Site"), Geometry: pointAt(b.SitePoint)}),
		Properties: map[string]any{"view_angle": numberOf(b.Frame.Rotation*radian - b.Axis)},
	}
	building.SetFrame(b.Frame)
	id := l.add(building, b.aliases...)
	slices.SortStableFunc(b.floors, func(f, g *joinedFloor) int { return cmp.Compare(f.Level, g.Level) })
	ground := slices.MinFunc(b.floors, func(f, g *joinedFloor) int {
		return cmp.Compare(math.Abs(f.Level-b.Frame.Offset.Z), math.Abs(g.Level-b.Frame.Offset.Z))
	})
	for i, f := range b.floors {
		elevation := f.Level - b.Frame.Offset.Z
		floor := PlaceObject{
			Type: FloorPlace, ID: f.ID, Parent: id, Name: f.Name, Geometry: b.Frame.local(f.outline(), f.Level),
			Properties: map[string]any{
				"elevation_to_building": numberOf(elevation), "is_ground_floor": f == ground && math.Abs(elevation) < sameGuessedFloor, "height": nil,
			},
		}
		if i+1 < len(b.floors) {
			floor.Properties["height"] = numberOf(b.floors[i+1].Level - f.Level)
		}
		floorID := l.add(floor, f.aliases...)
		for _, r := range f.Rooms {
			l.addRoom(b.Frame, floorID, r)
		}
	}
}

// outline is the slabs, unless they are only landings and balconies.
func (f *joinedFloor) outline() *Geometry {
	hull := PolygonOf(f.Hull)
	if hull == nil || f.Slabs != nil && f.Slabs.Area() >= 0.4*hull.Area() {
		return f.Slabs
	}
	return hull
}

func (l *placeList) addRoom(frame ModelFrame, floorID string, r SurveyedRoom) {
	room := PlaceObject{
		Type: SpacePlace, ID: r.ID, Parent: floorID, Name: r.Name, Geometry: frame.local(r.Outline, r.Level),
		Properties: map[string]any{"number": r.Number, "height": nil}, Members: map[string]any{},
	}
	if room.Geometry != nil {
		middle := newPlanRoom(&room).Middle()
		room.Properties["height"] = numberOf(r.Height)
		room.Members["label_placement"] = map[string]any{"x": numberOf(middle.X), "y": numberOf(middle.Y)}
	}
	var zones []any
	for _, id := range r.Zones {
		zones = append(zones, map[string]any{"zone_id": l.add(PlaceObject{Type: ZonePlace, ID: id, Name: l.zones[id]})})
	}
	if zones != nil {
		room.Members["zones"] = zones
	}
	l.add(room)
}

// Follow brings a stored place up to the models, which gave was and now give now. Each member
// that a person has changed since stays as it is.
func (p PlaceObject) Follow(was, now PlaceObject) PlaceObject {
	p.Parent, p.Name, p.Category = follow(p.Parent, was.Parent, now.Parent), follow(p.Name, was.Name, now.Name), follow(p.Category, was.Category, now.Category)
	if JSONText(p.Geometry) == JSONText(was.Geometry) {
		p.Geometry, p.Flavor = now.Geometry, now.Flavor
	}
	p.Properties, p.Members = followEach(p.Properties, was.Properties, now.Properties), followEach(p.Members, was.Members, now.Members)
	p.Modified = ""
	return p
}

// Edited tells whether a person has changed the place since the models gave it as was.
func (p PlaceObject) Edited(was PlaceObject) bool {
	p.Created, p.Modified, p.Collection, p.Flavor = was.Created, was.Modified, was.Collection, was.Flavor
	return JSONText(p) != JSONText(was)
}

func follow[T any](stored, was, now T) T {
	if JSONText(stored) == JSONText(was) {
		return now
	}
	return stored
}

func followEach(stored, was, now map[string]any) map[string]any {
	all := map[string]any{}
	maps.Copy(all, stored)
	for name, value := range now {
		all[name] = follow(stored[name], was[name], value)
	}
	for name, value := range was {
		if _, still := now[name]; !still && JSONText(stored[name]) == JSONText(value) {
			delete(all, name)
		}
	}
	return all
}
