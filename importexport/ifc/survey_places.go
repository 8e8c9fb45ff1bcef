package ifc

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"bcfhub/domain"
)

// The most places that one model gives. Real ones stay far below.
const (
	maxStoreys = 1000
	maxSpaces  = 50_000
	maxSlabs   = 500 // pieces of a storey's outline
)

// level collects what is on a storey.
type level struct {
	hull    []domain.Position
	settled int // the size of the hull when it was last worked out
	bottoms []float32
	slabs   []int32
}

func (s *surveyor) level(storey int32) *level {
	if s.levels[storey] == nil {
		s.levels[storey] = &level{}
	}
	return s.levels[storey]
}

func (l *level) add(i int32, r role, corners [8]vec, box domain.Box) {
	if l.bottoms = append(l.bottoms, float32(box.Low.Z)); r == roleSlab {
		l.slabs = append(l.slabs, i)
	}
	for _, c := range corners {
		if !l.holds(c) {
			l.hull = append(l.hull, domain.Position{c[0], c[1]})
		}
	}
	if len(l.hull) > 2*l.settled+64 {
		l.hull = domain.ConvexHull(l.hull)
		l.settled = len(l.hull)
	}
}

// holds spares most corners a place in the list. It does not try a hull of very many sides.
func (l *level) holds(c vec) bool {
	if l.settled < 3 || l.settled > 64 {
		return false
	}
	for i, a := range l.hull[:l.settled] {
		if side(a, l.hull[(i+1)%l.settled], c[:]) < -1e-6 {
			return false
		}
	}
	return true
}

// names reads a site, building, storey or space.
func (s *surveyor) names(i int32) (globalID, name, longName string) {
	if i < 0 {
		return "", "", ""
	}
	_, a := s.get(s.products[i].id)
	return placeID(a[0]), strings.TrimSpace(a[2].name()), strings.TrimSpace(a[7].name())
}

func placeID(globalID value) string { return strings.TrimSpace(globalID.decoded(200)) }

func (s *surveyor) buildings() (all []domain.SurveyedBuilding) {
	rooms := s.rooms()
	if l := s.level(-1); len(s.roots["BUILDINGSTOREY"]) == 0 && len(l.bottoms) > 0 {
		b := s.building(int32(slices.IndexFunc(s.products, func(p product) bool { return p.role == roleBuilding })))
		b.Floors = []domain.SurveyedFloor{{ID: b.ID, Name: "Ground level", Level: usual(l.bottoms), Guessed: true, Hull: domain.ConvexHull(l.hull), Rooms: rooms[-1]}}
		s.result.Storeyless = true
		return []domain.SurveyedBuilding{b}
	}
	index, bottoms, storeys := map[int32]int{}, map[string][]float32{}, 0
	for i, p := range s.products {
		if p.role != roleStorey {
			continue
		}
		if storeys++; storeys > maxStoreys {
			s.result.Warnings = append(s.result.Warnings, fmt.Sprintf("Only the first %d storeys get a plan.", maxStoreys))
			break
		}
		building := s.above(int32(i), roleBuilding)
		if _, known := index[building]; !known {
			index[building], all = len(all), append(all, s.building(building))
		}
		if f := s.floor(int32(i), building); f.ID != "" {
			f.Rooms, bottoms[f.ID] = rooms[int32(i)], s.level(int32(i)).bottoms
			all[index[building]].Floors = append(all[index[building]].Floors, f)
		}
	}
	for i := range all {
		all[i].Floors = withLevels(all[i].Floors, bottoms)
	}
	return all
}

func (s *surveyor) floor(storey, building int32) domain.SurveyedFloor {
	id, name, longName := s.names(storey)
	l := s.level(storey)
	f := domain.SurveyedFloor{ID: id, Name: cmp.Or(name, longName, "Unnamed storey"), Hull: domain.ConvexHull(l.hull)}
	placement, _ := s.placement(s.products[storey].placement, 0)
	base := s.placementOf(building).origin[2]
	// Some writers place every storey at the building's origin, and state only its elevation.
	if f.Level = placement.origin[2]; math.Abs(f.Level-base) < 1e-6 || s.products[storey].placement == 0 {
		_, a := s.get(s.products[storey].id)
		f.Level = base + a[9].real()*s.metre
		// Others state it above sea level. The elements tell which.
		if len(l.bottoms) > 0 && math.Abs(usual(l.bottoms)-base) < math.Abs(usual(l.bottoms)-f.Level) {
			f.Level = base
		}
	}
	if !(vec{f.Level}).sane() {
		f.Level = 0
	}
	var patches []patch
	for i := 0; i < len(l.slabs) && len(patches) <= maxSlabs; i++ {
		patches = append(patches, s.patchesOf(s.products[l.slabs[i]].shape, s.placementOf(l.slabs[i]))...)
	}
	if len(patches) > 0 && len(patches) <= maxSlabs {
		f.Slabs = s.outline(patches)
	}
	return f
}

// usual is the height at which a storey's lower elements begin.
func usual(bottoms []float32) float64 {
	slices.Sort(bottoms)
	return math.Round(float64(bottoms[len(bottoms)/8])*100) / 100
}

// withLevels mends a model that puts all its storeys at one height, as steel detailing tools do.
func withLevels(floors []domain.SurveyedFloor, bottoms map[string][]float32) []domain.SurveyedFloor {
	if len(floors) < 2 || slices.ContainsFunc(floors, func(f domain.SurveyedFloor) bool { return f.Level != floors[0].Level }) {
		return floors
	}
	var kept []domain.SurveyedFloor
	for _, f := range floors {
		if heights := bottoms[f.ID]; len(heights) > 0 {
			f.Level, f.Guessed = usual(heights), true
			kept = append(kept, f)
		}
	}
	if kept == nil {
		return floors
	}
	slices.SortStableFunc(kept, func(a, b domain.SurveyedFloor) int { return cmp.Compare(a.Level, b.Level) })
	return kept
}

func (s *surveyor) placementOf(i int32) affine {
	if i >= 0 {
		if m, _ := s.placement(s.products[i].placement, 0); m.origin.sane() && m.x.sane() {
			return m
		}
	}
	return scaling(1)
}

// rooms lists the spaces by their storeys.
func (s *surveyor) rooms() map[int32][]domain.SurveyedRoom {
	rooms, zones := map[int32][]domain.SurveyedRoom{}, s.zones()
	count, loose := 0, 0
	for i, p := range s.products {
		if p.role != roleSpace || s.ctx.Err() != nil {
			continue
		}
		if count++; count > maxSpaces {
			s.result.Warnings = append(s.result.Warnings, fmt.Sprintf("Only the first %d spaces are on the plans.", maxSpaces))
			break
		}
		// IFC has a room's number in Name and its name in LongName.
		id, number, name := s.names(int32(i))
		if name == "" {
			number, name = "", number
		}
		room := domain.SurveyedRoom{ID: id, Number: number, Name: name, Zones: zones[p.id]}
		if box := s.result.Elements[i].Box; !box.Empty() && s.budget > 0 {
			room.Level, room.Height = box.Low.Z, box.High.Z-box.Low.Z
			room.Outline = s.outline(s.patchesOf(p.shape, s.placementOf(int32(i))))
		}
		if storey := s.above(int32(i), roleStorey); storey < 0 && len(s.roots["BUILDINGSTOREY"]) > 0 {
			loose++
		} else if id != "" {
			rooms[storey] = append(rooms[storey], room)
		}
	}
	if loose > 0 {
		s.result.Warnings = append(s.result.Warnings, fmt.Sprintf("Spaces that are on no storey: %d. They are on no plan.", loose))
	}
	return rooms
}

// zones notes the zones' names, and returns their GlobalIds by the instances that are in them.
func (s *surveyor) zones() map[uint32][]string {
	const mostPerSpace = 50
	of := map[uint32][]string{}
	s.result.Zones = map[string]string{}
	for _, relation := range s.roots["RELASSIGNSTOGROUP"] {
		if s.budget < 0 {
			break
		}
		_, a := s.get(relation)
		keyword, zone := s.get(a[6].ref())
		id := placeID(zone[0])
		if keyword != "ZONE" || id == "" {
			continue
		}
		s.result.Zones[id] = cmp.Or(strings.TrimSpace(zone[2].name()), strings.TrimSpace(zone[5].name()), "Unnamed zone")
		for member := range a[4].refs() {
			if len(of[member]) < mostPerSpace && s.find(member) >= 0 && !slices.Contains(of[member], id) {
				of[member] = append(of[member], id)
			}
		}
	}
	return of
}
