package bimjson

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"bcfhub/domain"
	"bcfhub/internal/corpus"
)

func file(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func read(t *testing.T, text string) []domain.PlaceObject {
	t.Helper()
	places, _, err := Read(strings.NewReader(text), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return places
}

func written(t *testing.T, value any) string {
	t.Helper()
	text, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// facts lists every value with its path, blind only to how the two forms spell and place a member.
func facts(t *testing.T, text string) map[string]bool {
	var root any
	if err := json.Unmarshal([]byte(text), &root); err != nil {
		t.Fatal(err)
	}
	all := map[string]bool{}
	var add func(path string, value any)
	add = func(path string, value any) {
		switch v := value.(type) {
		case object:
			for name, member := range v {
				if name == "properties" && strings.Count(path, "/") == 2 {
					add(path, member)
				} else {
					add(path+"/"+strings.ToLower(strings.ReplaceAll(name, "_", "")), member)
				}
			}
		case []any:
			for i, item := range v {
				add(fmt.Sprint(path, "/", i), item)
			}
		default:
			all[strings.TrimSuffix(fmt.Sprintf("%s %T %v", path, v, v), "Z")] = true
		}
	}
	add("", root)
	return all
}

func roundTrip(t *testing.T, text string) {
	t.Helper()
	out := written(t, Collection("", read(t, text), domain.LocalFlavor))
	if strings.Contains(text, "AttributeCollection") {
		out = written(t, Collection(read(t, text)[0].Type, read(t, text), domain.LocalFlavor))
	}
	kept := facts(t, out)
	for fact := range facts(t, text) {
		if !kept[fact] {
			t.Errorf("lost %s", fact)
		}
	}
	if first, again := written(t, read(t, text)), written(t, read(t, out)); again != first {
		t.Errorf("read\n%s\nthen\n%s", first, again)
	}
	if name := regexp.MustCompile(`"[a-z]+(Id|Created|Y|Number)"`).FindString(out); name != "" {
		t.Errorf("%s is not the text's spelling", name)
	}
}

func TestNothingIsLost(t *testing.T) {
	text := file(t, "testdata/depot.json")
	roundTrip(t, text)
	if out := written(t, Object(&read(t, text)[0], "")); !strings.Contains(out, `"properties":{"featureType":"Component","asset":12345678901234567890,`) {
		t.Error(out)
	}
}

func TestTheAuthorsSamplesLoseNothing(t *testing.T) {
	paths, _ := filepath.Glob(corpus.Path(t, "corpus/bimjson") + "/*.json")
	if len(paths) != 9 {
		t.Fatalf("%d samples", len(paths))
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) { roundTrip(t, file(t, path)) })
	}
}

func space(geometry string) string {
	return `{"type":"FeatureCollection","features":[{"type":"Feature","id":"a","properties":{"featureType":"Space"},"geometry":` + geometry + `}]}`
}

func TestTheTextsExamplesLoseNothing(t *testing.T) {
	examples := regexp.MustCompile(`(?s)\n\t"geometry": (\{.*?\n\t\})`).FindAllStringSubmatch(file(t, corpus.Path(t, "spec/bimjson-0.2.md")), -1)
	if len(examples) != 2 {
		t.Fatalf("%d examples", len(examples))
	}
	for _, example := range examples {
		roundTrip(t, space(example[1]))
	}
	if ring := read(t, space(examples[1][1]))[0].Geometry.Parts[0][0]; ring.Edge(ring.Arcs[0]) != 6 || !ring.Fits(ring.Arcs[0]) || !ring.Fits(ring.Arcs[1]) {
		t.Error("the arcs are on the wrong edges")
	}
}

func TestGeoJSONComesBackAsTheSameRoom(t *testing.T) {
	hall := read(t, file(t, "testdata/depot.json"))[1]
	unplaced := written(t, Object(&hall, domain.GeoJSONFlavor))
	if !strings.Contains(unplaced, `"geometry":null`) || written(t, read(t, unplaced)[0].Geometry) != written(t, hall.Geometry) {
		t.Errorf("without a building: %s", unplaced)
	}
	hall.Origin = domain.Position{5.85, 51.84, 12}
	out := written(t, Object(&hall, domain.GeoJSONFlavor))
	if !strings.Contains(out, `{"type":"Polygon","coordinates":[[[5.85,51.84,12],`) || strings.Contains(out, "arcs") {
		t.Errorf("not plain GeoJSON: %.400s", out)
	}
	for _, text := range []string{out, strings.Replace(out, `"flavor":"geojson",`, "", 1)} {
		back := read(t, text)[0]
		back.Origin = hall.Origin
		g, _ := back.Shape(domain.LocalFlavor)
		if want := 60 + 3.5*math.Pi; math.Abs(g.Area()-want) > 0.02 || fmt.Sprint(g.Positions()[1]) != "[10 0 0]" {
			t.Errorf("area %v, want %v; corner %v", g.Area(), want, g.Positions()[1])
		}
	}
}

func TestEncodingsReadAlike(t *testing.T) {
	text := file(t, "testdata/depot.json")
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	for _, variant := range []string{"\ufeff" + text, wide} {
		if written(t, read(t, variant)) != written(t, read(t, text)) {
			t.Errorf("%.8q reads differently", variant)
		}
	}
}

func TestFaultsNameTheirPath(t *testing.T) {
	const g = "$.features[0].geometry"
	curved := func(arcs string) string {
		return space(`{"type":"ComplexPolygon","coordinates":[[0,0],[2,0],[0,0]],"arcs":[` + arcs + `]}`)
	}
	for _, c := range [][2]string{
		{space(`{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1],[0,1]]]}`), g + ".coordinates[0]: the ring is open"},
		{space(`{"type":"Polygon","coordinates":[[]]}`), g + ".coordinates[0]: this needs"},
		{space(`{"type":"point","coordinates":[0,"1,5"]}`), g + ".coordinates[1]: this must be a number"},
		{space(`{"type":"Point","coordinates":[0,1e999]}`), g + ".coordinates[1]: this must be a number"},
		{space(`{"type":"Point","coordinates":[0,NaN]}`), g + ".coordinates[1]: this is not JSON"},
		{space(`{"type":"line_string","coordinates":[[0,0],[1]]}`), g + ".coordinates[1]: a position"},
		{space(`{"type":"Blob"}`), g + ".type:"},
		{curved(`{"center":[1,0],"start_index":3}`), g + ".arcs[0].start_index:"},
		{curved(`{"center":[1,0],"start_index":0,"is_anticlockwise":[]}`), g + ".arcs[0].is_anticlockwise:"},
		{curved(`{"center":[1,0],"start_index":0},{"center":[1,1],"start_index":0}`), g + ".arcs[1].start_index: another"},
		{`{"type":"Building","id":"a","geometry":{"type":"Point","coordinates":[47,-122]}}`, "$.geometry.coordinates: 47, -122 is not on earth"},
		{`{"type":"Space","id":"a","geometry":null,"properties":{"height":"high"}}`, "$.properties.height:"},
		{`{"type":"Zone","id":"a","properties":{"dateCreated":"1/2/2030"}}`, "$.properties.date_created:"},
		{`{"attributes":[{"type":"Zone","id":1},{"type":"Zone","id":"1"}]}`, "$.attributes[1].id: $.attributes[0]"},
		{`{"attributes":[{"type":"Zone"}]}`, "$.attributes[0].id:"},
		{`{"features":[`, "cut off"},
		{`{"name":"Caf` + "\xe9" + `"}`, "UTF-8"},
	} {
		if places, _, err := Read(strings.NewReader(c[0]), Options{}); places != nil || domain.CodeOf(err) != domain.Invalid || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%s: got %v, want %s", c[0], err, c[1])
		}
	}
}
