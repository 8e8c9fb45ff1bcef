package domain

import (
	"math"
	"slices"
)

// TopicLocated is logged when a person says where a topic is. Its Subject names the place, or is
// empty if the hub is to find it again.
const TopicLocated EventKind = "topic.located"

// Locator is what found a topic's place.
type Locator string

// The locators, of which the first that finds anything holds.
const (
	ByPerson    Locator = "person"
	ByElements  Locator = "elements"
	ByViewpoint Locator = "viewpoint"
)

// Location is where a topic is. The zero Location is nowhere.
type Location struct {
	FloorID, RoomID string
	// Floor and Room are labels, and Zones names.
	Floor, Room string
	Zones       []string
	// Spot is in the building's local metres, without a height. It is nil if only the floor is known.
	Spot *Vector
	By   Locator
}

// Label names the floor and the room.
func (l Location) Label() string {
	if l.Room == "" {
		return l.Floor
	}
	return l.Floor + ", " + l.Room
}

// Placing is a person's word on where a topic is: a room, a floor, or a spot on a floor.
type Placing struct {
	FloorID, RoomID string
	Spot            *Vector
}

// Place returns the location that a person means.
func (p *Plans) Place(placing Placing) (Location, error) {
	floor, room := p.Floor(placing.FloorID), p.Room(placing.RoomID)
	switch spot := placing.Spot; {
	case room == nil && placing.RoomID != "":
		return Location{}, Errorf(Invalid, "The project has no room %.80q. Choose one on a plan.", placing.RoomID)
	case room != nil && placing.FloorID != "" && floor != room.Floor:
		return Location{}, Errorf(Invalid, "The room %s is on %s. Name that floor, or none.", room.Title(), room.Floor.Label)
	case spot != nil && !(math.Abs(spot.X) <= maxCoordinate && math.Abs(spot.Y) <= maxCoordinate):
		return Location{}, Errorf(Invalid, "A spot's x and y must be between -1e9 and 1e9 metres.")
	case room != nil:
		floor = room.Floor
	case floor == nil:
		return Location{}, Errorf(Invalid, "The project has no floor %.80q. Choose one on a plan.", placing.FloorID)
	case spot != nil:
		room = floor.RoomAt(*spot, 0)
	}
	return locationIn(floor, room, placing.Spot, ByPerson), nil
}

func locationIn(floor *PlanFloor, room *PlanRoom, spot *Vector, by Locator) Location {
	l := Location{FloorID: floor.ID, Floor: floor.Label, By: by}
	if room != nil {
		l.RoomID, l.Room, l.Zones = room.ID, room.Label, room.Zones
		if spot == nil && room.Drawn() {
			spot = new(room.Middle())
		}
	}
	if spot != nil {
		l.Spot = &Vector{X: roundTo(spot.X, 1e3), Y: roundTo(spot.Y, 1e3)}
	}
	return l
}

// A viewpoint may list thousands of elements, and a topic hundreds of viewpoints.
const (
	clueElements = 8
	// MaxClues is how many of a topic's viewpoints are looked at.
	MaxClues = 4
)

// Clue is what one viewpoint tells of where its topic is.
type Clue struct {
	Elements []string // GlobalIds
	Camera   *Camera
	Planes   []ClippingPlane
}

// CluesOf reads the first few of a topic's viewpoints.
func CluesOf(viewpoints []Viewpoint) (clues []Clue) {
	for _, v := range viewpoints[:min(len(viewpoints), MaxClues)] {
		clue := Clue{Camera: v.Camera, Planes: v.ClippingPlanes}
		add := func(components []Component) {
			for _, c := range components {
				if len(clue.Elements) == clueElements {
					return
				} else if c.IfcGUID != "" && len(c.IfcGUID) <= maxGlobalID && !slices.Contains(clue.Elements, c.IfcGUID) {
					clue.Elements = append(clue.Elements, c.IfcGUID)
				}
			}
		}
		// What is coloured beside a selection is mostly its surroundings.
		if add(v.Selection); clue.Elements == nil {
			for _, coloring := range v.Coloring {
				add(coloring.Components)
			}
		}
		if clue.Elements == nil && v.Visibility == nil {
			add(v.Listed)
		}
		clues = append(clues, clue)
	}
	return clues
}

// Locate finds a topic's place: where a person put it, if that place is still there; else by its
// elements, of which known has those that the models hold; else by its cameras.
func (p *Plans) Locate(placing *Placing, clues []Clue, known map[string]Whereabouts) Location {
	if placing != nil {
		for _, said := range []Placing{{RoomID: placing.RoomID, Spot: placing.Spot}, {FloorID: placing.FloorID, Spot: placing.Spot}} {
			if l, err := p.Place(said); err == nil {
				return l
			}
		}
	}
	for _, clue := range clues {
		if l := p.byElements(clue, known); l.By != "" {
			return l
		}
	}
	for _, clue := range clues {
		if l := p.byCamera(clue); l.By != "" {
			return l
		}
	}
	return Location{}
}

// PlanViewpoint looks straight down on a spot of a floor, cut as its plan is, with a cross on the spot.
func (f *PlanFloor) PlanViewpoint(spot Vector) Viewpoint {
	const arm = 0.3
	at := func(right, up, height float64) Vector {
		return f.Frame.ToModel(Vector{spot.X, spot.Y, f.Elevation}.along(Vector{right, up, height}.Turned(-f.ViewAngle), 1))
	}
	cut := f.CutHeight()
	return Viewpoint{
		Camera: &Camera{
			Orthogonal: true, Position: at(0, 0, cut+10), Direction: Vector{Z: -1},
			Up: Vector{Y: 1}.Turned(f.Frame.Rotation*radian - f.ViewAngle), ViewToWorldScale: PlanViewHeight, AspectRatio: 4.0 / 3,
		},
		Visibility: &Visibility{Default: true}, Hints: &ViewSetupHints{},
		ClippingPlanes: []ClippingPlane{{Location: at(0, 0, cut), Direction: Vector{Z: 1}}},
		Lines: []Line{
			{at(-arm, -arm, cut*0.95), at(arm, arm, cut*0.95)}, {at(-arm, arm, cut*0.95), at(arm, -arm, cut*0.95)},
		},
	}
}

// PlanViewHeight is how many metres of a plan a PlanViewpoint shows from bottom to top.
const PlanViewHeight = 9
