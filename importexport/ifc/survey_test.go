package ifc

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"bcfhub/domain"
)

//go:embed testdata/rooms.ifc
var depot string

func surveyOf(t testing.TB, text string) *domain.Survey {
	t.Helper()
	survey, err := ReadSurvey(t.Context(), strings.NewReader(text), int64(len(text)), Limits{})
	if err != nil {
		t.Fatal(err)
	}
	return survey
}

func depotWith(instances string) string {
	return strings.Replace(depot, "DATA;\n", "DATA;\n"+instances+"\n", 1)
}

func wantNear(t *testing.T, what string, tolerance float64, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance }) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func checkDepot(t *testing.T, survey *domain.Survey) {
	t.Helper()
	b := survey.Buildings[0]
	rooms := slices.Concat(b.Floors[0].Rooms, b.Floors[1].Rooms)
	for i, want := range []struct {
		name, kind string
		area       float64
		// The corners of its box, in the building's coordinates.
		box []float64
	}{
		{"Hall", "ComplexPolygon", 60 + 3.5*math.Pi, []float64{0, 0, 13, 6}},
		{"Apse", "ComplexPolygon", 2 * math.Pi, []float64{0, 10, 4, 12}},
		{"Mirror", "ComplexPolygon", 2 * math.Pi, []float64{0, -12, 4, -10}},
		{"Ell", "Polygon", 12, []float64{20, 0, 24, 4}},
		{"Store", "Polygon", 6, []float64{14, 0, 17, 2}},
		{"Attic", "Polygon", 20, []float64{0, 0, 5, 4}},
	} {
		room, box := rooms[i], domain.EmptyBox()
		if room.Name != want.name || room.Outline == nil || room.Outline.Type != want.kind {
			t.Fatalf("got %s, want %s as a %s", domain.JSONText(room), want.name, want.kind)
		}
		for _, p := range room.Outline.Straight().Positions() {
			box = box.With(b.Frame.ToLocal(p.Vector()))
		}
		wantNear(t, want.name+"'s area", 0.02, []float64{room.Outline.Area()}, want.area)
		wantNear(t, want.name+"'s box", 0.003, []float64{box.Low.X, box.Low.Y, box.High.X, box.High.Y}, want.box...)
	}
	if void := rooms[6]; void.Outline != nil || void.Number != "1.02" || survey.Zones[rooms[0].Zones[0]] != "Public" || survey.Warnings != nil {
		t.Errorf("got %s %v", domain.JSONText(survey), survey.Warnings)
	}
	wantNear(t, "levels and heights", 1e-6, []float64{b.Floors[0].Level, b.Floors[1].Level, rooms[0].Height, rooms[5].Level}, 0, 3, 2.8, 3)
	beam := survey.Whereabouts(820).Box
	wantNear(t, "beam", 1e-6, []float64{beam.Low.X, beam.Low.Y, beam.Low.Z, beam.High.X, beam.High.Y, beam.High.Z}, 88, 214.9, 2.5, 100, 215.1, 2.9)
	if lamp := survey.Whereabouts(840); !lamp.Box.Empty() || lamp.Place != "Void000000000000000000" {
		t.Errorf("lamp: %+v", lamp)
	}
}

func TestSurveyReadsEachKindOfRoom(t *testing.T) {
	checkDepot(t, surveyOf(t, depot))
	checkDepot(t, surveyOf(t, zipped("depot.ifc", depot)))
}

func TestSurveyOfMoreGeometryThanItsCacheHolds(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	var points strings.Builder
	for i := range 2 * cachedBlocks {
		fmt.Fprintf(&points, "#%d=IFCCARTESIANPOINTLIST3D((%s(0.,0.,0.)));\n", 1000+i, strings.Repeat("(1.,2.,3.),", 100+i%600))
	}
	checkDepot(t, surveyOf(t, depotWith(points.String())))
	checkDepot(t, surveyOf(t, strings.Replace(depot, "#400=", points.String()+"#400=", 1)))
	if left, _ := os.ReadDir(os.TempDir()); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestSurveyPutsTheBuildingOnEarth(t *testing.T) {
	b := surveyOf(t, depot).Buildings[0]
	wantNear(t, "frame", 1e-9, []float64{b.Frame.Offset.X, b.Frame.Offset.Y, b.Frame.Rotation}, 100, 200, 90)
	wantNear(t, "site", 1e-9, b.SitePoint, 151.25, -33.5, 12)
	// 200 m east and 100 m south, at 92.93 km and 110.91 km to a degree.
	wantNear(t, "building", 3e-7, b.Point, 151.25+200/92_926.0, -33.5-100/110_913.0, 12)

	// The building is at 691000, 5334000 of the map. PROJ 9.1.1 gives the point, and a convergence of 1.91218°.
	b = surveyOf(t, depotWith(`#900=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#901=IFCPROJECTEDCRS('EPSG:32632',$,$,$,$,$,#900);
		#902=IFCMAPCONVERSION(#7,#901,691200.,5333900.,500.,0.,1.,0.001);`)).Buildings[0]
	wantNear(t, "on the map", 2e-8, b.Point, 11.5670528741, 48.1305704162, 500)
	wantNear(t, "rotation", 0.002, []float64{b.Frame.Rotation}, -90+1.91218)
}

func TestSurveyEndsOnGeometryThatGoesRoundInCircles(t *testing.T) {
	survey := surveyOf(t, strings.Replace(depot, "#404=IFCCLOSEDSHELL((#405,", "#404=IFCCLOSEDSHELL((#403,#404,#403,#405,", 1))
	if len(survey.Warnings) != 1 || !strings.Contains(survey.Warnings[0], "refers to itself") {
		t.Errorf("got %q", survey.Warnings)
	}
	// The rooms and floors keep their names.
	if floors := survey.Buildings[0].Floors; len(floors) != 2 || len(floors[0].Rooms) != 5 || floors[1].Name != "Upper" {
		t.Errorf("got %s", domain.JSONText(survey))
	}
}

// FuzzSurvey holds the survey to what the database relies on: finite numbers, and places that can be drawn.
func FuzzSurvey(f *testing.F) {
	f.Add(depot)
	f.Add(house)
	f.Add(strings.ReplaceAll(depot, "000.", ".E306"))
	f.Add(strings.ReplaceAll(depot, "2800.", "1.E308"))
	f.Fuzz(func(t *testing.T, text string) {
		survey, err := ReadSurvey(t.Context(), strings.NewReader(text), int64(len(text)), Limits{Size: 1 << 20})
		if err != nil {
			return
		}
		var places []domain.PlaceObject
		for _, p := range domain.ModelledPlaces([]*domain.Survey{survey}, func(domain.PlaceType, string) bool { return false }) {
			places = append(places, p.PlaceObject)
		}
		if _, err := json.Marshal([]any{survey, places}); err != nil {
			t.Fatal(err)
		}
		for _, floor := range domain.NewPlans(places, nil).Floors {
			if _, err := json.Marshal(floor.PlanViewpoint(domain.Vector{})); err != nil {
				t.Fatal(err)
			}
		}
	})
}

// BenchmarkSurvey reads the places of the file that BCFHUB_BENCH_IFC names.
func BenchmarkSurvey(b *testing.B) {
	file, err := os.Open(os.Getenv("BCFHUB_BENCH_IFC"))
	if err != nil {
		b.Skip("set BCFHUB_BENCH_IFC to an IFC file")
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	for err == nil && b.Loop() {
		_, err = ReadSurvey(b.Context(), file, info.Size(), Limits{})
	}
	if err != nil {
		b.Fatal(err)
	}
}

func TestTheSurveyHasTheScaleOfTheIndex(t *testing.T) {
	const millimetre = "#1=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);"
	const measure = "#9001=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#9002=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(0.001),#9001);"
	for _, unit := range []string{
		"#1=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'mm',#9002);",
		"#1=IFCCONVERSIONBASEDUNITWITHOFFSET($,.LENGTHUNIT.,'mm',#9002,0.);",
	} {
		text := strings.Replace(depot, millimetre, measure+unit, 1)
		index, err := Read(strings.NewReader(text), int64(len(text)), Limits{})
		if err != nil || text == depot || index.Header.Metre != 0.001 {
			t.Fatalf("%s: %+v, %v", unit, index, err)
		}
		checkDepot(t, surveyOf(t, text))
	}
}
