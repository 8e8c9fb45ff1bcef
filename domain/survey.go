package domain

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// Survey is what one model says of places, in the models' coordinates.
type Survey struct {
	Buildings []SurveyedBuilding `json:"buildings"`
	// Storeyless tells that the model has no storeys, and that its one floor is made up.
	Storeyless bool `json:"storeyless,omitempty"`
	// Zones holds names by GlobalId.
	Zones map[string]string `json:"zones,omitempty"`
	// Elements are sorted by StepID.
	Elements []Whereabouts `json:"-"`
	Warnings []string      `json:"-"`
}

// Whereabouts is where an element is.
type Whereabouts struct {
	StepID int64
	// Place is the GlobalId of the space or storey that the element is, or is in. It may be "".
	Place string
	// Box is empty for an element whose shape is not known.
	Box Box
}

// SurveyedBuilding is an IfcBuilding with its site. Points are in WGS84, or nil.
type SurveyedBuilding struct {
	ID, Name         string
	SiteID, SiteName string
	Point, SitePoint Position
	Frame            ModelFrame
	// Axis is the angle from the models' x axis to the building's, in radians.
	Axis   float64
	Floors []SurveyedFloor
}

// SurveyedFloor is an IfcBuildingStorey.
type SurveyedFloor struct {
	ID, Name string
	Level    float64
	// Guessed tells that the model gave no usable Level, so that it comes from the elements.
	Guessed bool
	// Slabs is the union of the floor slabs, and Hull the corners around all elements.
	Slabs *Geometry
	Hull  []Position
	Rooms []SurveyedRoom
}

// SurveyedRoom is an IfcSpace.
type SurveyedRoom struct {
	ID, Number, Name string
	Outline          *Geometry
	Level, Height    float64
	Zones            []string
}

// Whereabouts finds an element by its StepID. The survey may be nil.
func (s *Survey) Whereabouts(stepID int64) Whereabouts {
	if s != nil {
		if i, ok := slices.BinarySearchFunc(s.Elements, stepID, func(w Whereabouts, id int64) int { return cmp.Compare(w.StepID, id) }); ok {
			return s.Elements[i]
		}
	}
	return Whereabouts{Box: EmptyBox()}
}

// ModelledPlace is a place as the models give it.
type ModelledPlace struct {
	PlaceObject
	// Aliases are all GlobalIds by which the models know it.
	Aliases []string `json:"aliases,omitempty"`
}

// How far apart, in metres, two models may put one thing.
const (
	sameBuilding     = 5
	sameFloor        = 0.5
	sameGuessedFloor = 1.5
)

// joinedBuilding and joinedFloor are one place that several models hold. The first to name it leads.
type joinedBuilding struct {
	SurveyedBuilding
	aliases []string
	floors  []*joinedFloor
	extent  Box
	// last is the model that was last joined in: two places of one model are never one.
	last *Survey
}

type joinedFloor struct {
	SurveyedFloor
	aliases []string
	last    *Survey
}

// ModelledPlaces joins the surveys of a project's models, oldest model first, into places. The
// disciplines' files each hold the building and its storeys, often under GlobalIds of their own.
// known tells the ids that places have already, which they keep.
func ModelledPlaces(surveys []*Survey, known func(PlaceType, string) bool) []ModelledPlace {
	surveys = slices.Clone(surveys)
	if slices.ContainsFunc(surveys, func(s *Survey) bool { return !s.Storeyless && len(s.Buildings) > 0 }) {
		surveys = slices.DeleteFunc(surveys, func(s *Survey) bool { return s.Storeyless })
	}
	slices.SortStableFunc(surveys, func(a, b *Survey) int { return b.authority() - a.authority() })
	var buildings []*joinedBuilding
	zones := map[string]string{}
	for _, s := range surveys {
		for id, name := range s.Zones {
			zones[id] = cmp.Or(zones[id], name)
		}
		for _, b := range s.Buildings {
			buildings = joinBuilding(buildings, s, b)
		}
	}
	list := placeList{known: known, seen: map[[2]string]bool{}, zones: zones}
	for _, b := range buildings {
		list.addBuilding(b)
	}
	return list.places
}

// authority is highest for a model with rooms, which is the architect's, and lowest for one whose
// levels had to be guessed.
func (s *Survey) authority() (rank int) {
	for _, b := range s.Buildings {
		for _, f := range b.Floors {
			if rank += 2 * len(f.Rooms); f.Guessed {
				rank--
			}
		}
	}
	return min(max(rank, -1), 1)
}

func joinBuilding(all []*joinedBuilding, s *Survey, b SurveyedBuilding) []*joinedBuilding {
	extent := EmptyBox()
	for _, f := range b.Floors {
		extent = extent.Union(boxOf(f.Hull))
	}
	i := slices.IndexFunc(all, func(j *joinedBuilding) bool { return slices.Contains(j.aliases, b.ID) })
	if i < 0 {
		i = slices.IndexFunc(all, func(j *joinedBuilding) bool {
			return j.last != s && (extent.Empty() || j.extent.Empty() || !j.extent.Grown(sameBuilding).shared(extent).Empty())
		})
	}
	if i < 0 {
		i, all = len(all), append(all, &joinedBuilding{SurveyedBuilding: b, extent: extent})
	}
	j := all[i]
	if j.Point == nil && b.Point != nil {
		j.Point, j.SitePoint, j.Frame = b.Point, b.SitePoint, b.Frame
	}
	j.aliases, j.extent, j.last = append(j.aliases, b.ID), j.extent.Union(extent), s
	for _, f := range b.Floors {
		j.joinFloor(s, f)
	}
	return all
}

func (b *joinedBuilding) joinFloor(s *Survey, f SurveyedFloor) {
	var match *joinedFloor
	least := math.Inf(1)
	for _, j := range b.floors {
		gap, allowed := math.Abs(j.Level-f.Level), sameFloor
		if f.Guessed || j.Guessed || strings.EqualFold(j.Name, f.Name) {
			allowed = sameGuessedFloor
		}
		if slices.Contains(j.aliases, f.ID) {
			match = j
			break
		} else if (j.last != s || f.Guessed) && gap <= allowed && gap < least {
			match, least = j, gap
		}
	}
	if match == nil {
		b.floors = append(b.floors, &joinedFloor{f, []string{f.ID}, s})
		return
	}
	match.aliases, match.last = append(match.aliases, f.ID), s
	match.Hull = ConvexHull(slices.Concat(match.Hull, f.Hull))
	if f.Slabs != nil && (match.Slabs == nil || f.Slabs.Area() > match.Slabs.Area()) {
		match.Slabs = f.Slabs
	}
	// Services models often copy the architect's rooms under new GlobalIds.
	numbers := map[string]bool{}
	for _, r := range match.Rooms {
		numbers[r.Number] = r.Number != ""
	}
	match.Rooms = slices.Concat(match.Rooms, slices.DeleteFunc(slices.Clone(f.Rooms), func(r SurveyedRoom) bool { return numbers[r.Number] }))
}
