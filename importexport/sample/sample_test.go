package sample

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"bcfhub/domain"
	"bcfhub/importexport/ifc"
)

var someDay = time.Date(2030, 6, 15, 0, 0, 0, 0, time.UTC)

func TestFilesHoldTheBuilding(t *testing.T) {
	b := newBuilding()
	read := map[string]domain.Element{}
	for _, discipline := range []string{architecture, structure, services} {
		text := b.ifcFile(discipline, "a.ifc", someDay)
		index, err := ifc.Read(bytes.NewReader(text), int64(len(text)), ifc.Limits{})
		if err != nil || index.Warnings != nil {
			t.Fatal(discipline, err, index)
		}
		for _, e := range index.Elements {
			read[e.GlobalID] = e
		}
	}
	for _, e := range b.elements {
		got, whole := read[e.globalID()], ""
		if e.whole != nil {
			whole = e.whole.globalID()
		}
		if got.Class != "Ifc"+e.class || got.Name != e.name || got.Storey != e.storey.name || got.Whole != whole || len(got.Sets) != len(e.sets) {
			t.Errorf("%s reads back as %+v", e.name, got)
		}
	}
}

func overlap(a, b *element) bool {
	if _, near := a.bounds().shared(b.bounds()); !near {
		return false
	}
	for _, p := range a.pieces() {
		for _, q := range b.pieces() {
			if _, shared := slices.Concat(p.hulls()...).bounds().shared(slices.Concat(q.hulls()...).bounds()); shared {
				return true
			}
		}
	}
	return false
}

// Whoever runs a clash check on the sample should find its topics, and no more.
func TestClashesAreThoseOfTheTopics(t *testing.T) {
	b := newBuilding()
	known := map[[2]string]bool{{"Heating return 3", "Column C2-G"}: true} // painted in its twin's topic
	for _, s := range clashes {
		if known[s.clash] = true; !overlap(b.find(s.clash[0]), b.find(s.clash[1])) {
			t.Errorf("%q is no clash", s.title)
		}
	}
	for _, service := range b.elements {
		for _, other := range b.elements {
			solid := other.discipline == structure || classes("Wall", "Slab", "Door", "Window", "Furniture")(other)
			if service.discipline == services && solid && !known[[2]string{service.name, other.name}] && overlap(service, other) {
				t.Errorf("%s clashes with %s, and no topic says so", service.name, other.name)
			}
		}
	}
}

func TestViewpointsLookAtTheirElements(t *testing.T) {
	b := newBuilding()
	var picture layer
	for _, topic := range slices.Concat(b.topics(someDay), b.clearanceTopics(someDay)) {
		for _, v := range topic.Viewpoints {
			faces := b.faces(&v)
			picture.draw(newLens(v.Camera, 560, 350), faces, false)
			pixels := map[string]int{}
			for _, i := range picture.faces {
				if i > 0 {
					pixels[faces[i-1].element.name]++
				}
			}
			marked := v.Selection
			for _, coloring := range v.Coloring {
				if coloring.Color != ghost {
					marked = slices.Concat(marked, coloring.Components)
				}
			}
			for _, e := range b.elements {
				if slices.Contains(marked, domain.Component{IfcGUID: e.globalID()}) && pixels[e.name] < 100 {
					t.Errorf("%q shows %d pixels of %s", topic.Title, pixels[e.name], e.name)
				}
			}
			if len(pixels) < 10 {
				t.Errorf("%q shows only %v", topic.Title, pixels)
			}
		}
	}
}

func TestDatesLieAroundToday(t *testing.T) {
	overdue := 0
	for _, topic := range newBuilding().topics(someDay) {
		if !topic.Created.Before(someDay) || !topic.Modified.Before(someDay) || !strings.HasSuffix(topic.CreatedBy, "@example.org") {
			t.Errorf("%q: created %v by %s, modified %v", topic.Title, topic.Created, topic.CreatedBy, topic.Modified)
		}
		if !topic.Due.IsZero() && topic.Due.Before(someDay) {
			overdue++
		}
	}
	if overdue != 3 {
		t.Errorf("%d topics are overdue, want 3", overdue)
	}
}

// A 2 m cube, 10 m away, under a vertical field of view of 90°, is a tenth of the picture high.
func TestRasterFollowsTheCamera(t *testing.T) {
	cube := appendFaces(nil, nil, span(-1, 1, 10, 12, 0, 2).of(steel), nil, false)
	for want, camera := range map[[4]int]domain.Camera{
		{180, 80, 220, 120}: {FieldOfView: 2 * math.Atan(0.5) * 180 / math.Pi, Position: domain.Vector{Z: 1}},
		{190, 80, 210, 100}: {FieldOfView: 90},
		{150, 50, 200, 100}: {Orthogonal: true, ViewToWorldScale: 8, Position: domain.Vector{X: 1}},
	} {
		camera.Direction, camera.Up = north.vector(), up.vector()
		var picture layer
		picture.draw(newLens(&camera, 400, 200), cube, false)
		got := [4]int{400, 200, 0, 0}
		for i, face := range picture.faces {
			if x, y := i%400, i/400; face > 0 {
				got = [4]int{min(got[0], x), min(got[1], y), max(got[2], x+1), max(got[3], y+1)}
			}
		}
		if got != want {
			t.Errorf("%+v: the cube covers %v, want %v", camera, got, want)
		}
	}
}

func BenchmarkSnapshot(b *testing.B) {
	house := newBuilding()
	topics := house.topics(someDay)
	var p painter
	for i := 0; b.Loop(); i++ {
		p.paint(house, &topics[i%len(topics)].Viewpoints[0])
	}
}
