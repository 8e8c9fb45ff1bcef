package domain

import (
	"cmp"
	"math"
	"slices"
)

// Distances in metres.
const (
	// touching is the gap across which two elements still meet.
	touching = 0.05
	// wallReach takes a topic in a wall, door or window to the room beside it.
	wallReach = 0.6
	// screed is how far below its elevation a floor begins.
	screed = 0.15
	// storeyReach is how far an element may stick out of the storey that the model puts it in.
	storeyReach = 1.5
	// siteReach is how far from a floor something still counts as at it.
	siteReach = 15
	// lookAhead is how far into a floor a camera is taken to look.
	lookAhead = 2
)

// ray is the stretch of a line of sight that is not clipped away.
type ray struct {
	from, direction Vector
	near, far       float64
}

func (c Clue) ray() (r ray, ok bool) {
	if c.Camera == nil {
		return r, false
	}
	length := math.Sqrt(c.Camera.Direction.dot(c.Camera.Direction))
	if !(length > 1e-9 && length < maxCoordinate) {
		return r, false
	}
	r = ray{from: c.Camera.Position, direction: Vector{}.along(c.Camera.Direction, 1/length), far: math.Inf(1)}
	for _, plane := range c.Planes {
		r = r.behind(plane.Location, plane.Direction)
	}
	return r, r.near <= r.far
}

// behind keeps the part that is not on the side of a plane at which normal points.
func (r ray) behind(point, normal Vector) ray {
	gap, speed := point.along(r.from, -1).dot(normal), r.direction.dot(normal)
	switch {
	case speed > 1e-9:
		r.far = min(r.far, gap/speed)
	case speed < -1e-9:
		r.near = max(r.near, gap/speed)
	case gap < 0:
		r.far = -1
	}
	return r
}

// into returns the point at most depth inside the box and how far away the box is, if the ray meets it.
func (r ray) into(box Box, depth float64) (spot Vector, distance float64, meets bool) {
	if box.Empty() {
		return spot, 0, false
	}
	for _, axis := range []Vector{{X: 1}, {Y: 1}, {Z: 1}} {
		r = r.behind(box.High, axis).behind(box.Low, Vector{}.along(axis, -1))
	}
	return r.from.along(r.direction, r.near+min(depth, (r.far-r.near)/2)), r.near, r.near <= r.far
}

// byCamera takes the first floor that the line of sight enters.
func (p *Plans) byCamera(clue Clue) (found Location) {
	sight, ok := clue.ray()
	nearest := math.Inf(1)
	for _, f := range p.Floors {
		local := sight
		local.from, local.direction = f.Frame.ToLocal(sight.from), sight.direction.Turned(-f.Frame.Rotation*radian)
		spot, distance, meets := local.into(f.Extent, lookAhead)
		if !ok || !meets {
			continue
		}
		// A camera in a room sees that room's walls, and not what is behind them.
		entry := local.from.along(local.direction, distance)
		room := f.RoomAt(entry, 0)
		for i := 0; room != nil && i < 4 && f.RoomAt(spot, 0) != room; i++ {
			spot = Box{entry, spot}.Centre()
		}
		if room = cmp.Or(room, f.RoomAt(spot, wallReach)); room != nil {
			distance -= siteReach / 10.0 // of two buildings in one place, the one that has rooms
		}
		if distance < nearest {
			found, nearest = locationIn(f, room, &spot, ByViewpoint), distance
		}
	}
	return found
}

func (p *Plans) byElements(clue Clue, known map[string]Whereabouts) Location {
	var elements []Whereabouts
	for _, id := range clue.Elements {
		if room := p.Room(id); room != nil {
			return locationIn(room.Floor, room, nil, ByElements)
		}
		if e, ok := known[id]; ok && (!e.Box.Empty() || p.declaredFloor(e) != nil) {
			elements = append(elements, e)
		}
	}
	if elements == nil {
		return Location{}
	}
	sight, sighted := clue.ray()
	box, about := focus(elements, sight, sighted)
	declared, room := p.declaredFloor(about[0]), p.Room(about[0].Place)
	if box.Empty() {
		return locationIn(declared, room, nil, ByElements)
	}
	spot := box.Centre()
	if seen, _, meets := sight.into(box, 0.5); sighted && meets {
		spot = seen
	}
	if room != nil && len(about) == 1 {
		local := declared.Frame.ToLocal(spot)
		if room.Drawn() && depthIn(room.rings, local) < -wallReach {
			return locationIn(declared, room, nil, ByElements)
		}
		return locationIn(declared, room, &local, ByElements)
	}
	if slices.ContainsFunc(about, func(e Whereabouts) bool { return p.declaredFloor(e) != declared }) {
		declared = nil
	}
	// Of the rooms on both sides of a wall, take the camera's.
	beside := spot
	if sighted {
		beside = spot.along(sight.direction, -wallReach/3)
	}
	var found Location
	for _, f := range p.floorsAt(spot, declared) {
		local := f.Frame.ToLocal(spot)
		if room := cmp.Or(f.RoomAt(local, 0), f.RoomAt(f.Frame.ToLocal(beside), wallReach)); room != nil {
			return locationIn(f, room, &local, ByElements)
		} else if found.By == "" {
			found = locationIn(f, nil, &local, ByElements)
		}
	}
	return found
}

func (p *Plans) declaredFloor(e Whereabouts) *PlanFloor {
	if room := p.Room(e.Place); room != nil {
		return room.Floor
	}
	return p.Floor(e.Place)
}

// focus returns the box that a topic is about, and the elements that give it: where two or more
// meet, as in a clash; else the one that the camera looks at; else the one in their midst.
func focus(elements []Whereabouts, sight ray, sighted bool) (Box, []Whereabouts) {
	shaped := slices.DeleteFunc(slices.Clone(elements), func(e Whereabouts) bool { return e.Box.Empty() })
	if len(shaped) == 0 {
		return EmptyBox(), elements[:1]
	}
	all := EmptyBox()
	for i, e := range shaped {
		box, meeting := e.Box.Grown(touching), []Whereabouts{e}
		for _, other := range shaped[i+1:] {
			if shared := box.shared(other.Box); !shared.Empty() {
				box, meeting = shared, append(meeting, other)
			}
		}
		if len(meeting) > 1 {
			return box, meeting
		}
		all = all.Union(e.Box)
	}
	offness := func(e Whereabouts) float64 {
		if !sighted {
			d := e.Box.Centre().along(all.Centre(), -1)
			return d.dot(d)
		}
		d := e.Box.Centre().along(sight.from, -1)
		return d.dot(d) - math.Pow(d.dot(sight.direction), 2)
	}
	chosen := slices.MinFunc(shaped, func(a, b Whereabouts) int { return cmp.Compare(offness(a), offness(b)) })
	return chosen.Box, []Whereabouts{chosen}
}

// floorsAt lists the floors that a point of the models may be on, the likeliest first. declared,
// which may be nil, stands for its building unless the point is well above or below it.
func (p *Plans) floorsAt(point Vector, declared *PlanFloor) (floors []*PlanFloor) {
	holds := func(f *PlanFloor, below, above float64) bool {
		z := f.Frame.ToLocal(point).Z
		return (f.lowest || z >= f.Elevation-below) && (f.highest || z < f.Top+above)
	}
	trusted := declared != nil && holds(declared, storeyReach, storeyReach)
	if trusted {
		floors = append(floors, declared)
	}
	for _, margin := range []float64{0, siteReach} {
		for _, f := range p.Floors {
			ofDeclared := declared != nil && f.BuildingID == declared.BuildingID
			if (!trusted || !ofDeclared) && holds(f, screed, -screed) && (ofDeclared || f.Extent.covers(f.Frame.ToLocal(point), margin)) && !slices.Contains(floors, f) {
				floors = append(floors, f)
			}
		}
	}
	return floors
}
