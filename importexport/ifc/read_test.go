package ifc

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	_ "embed"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"bcfhub/domain"
)

//go:embed testdata/house.ifc
var house string

// readAll reads a file and all its property sets.
func readAll(text string, limits Limits) (*domain.ModelIndex, map[int64]domain.PropertySet, error) {
	index, err := Read(strings.NewReader(text), int64(len(text)), limits)
	if err != nil {
		return nil, nil, err
	}
	sets := map[int64]domain.PropertySet{}
	for set, err := range index.Sets {
		if err != nil {
			return nil, nil, err
		}
		set.Properties = slices.Clone(set.Properties)
		sets[set.StepID] = set
	}
	return index, sets, nil
}

func mustRead(t testing.TB, text string) (*domain.ModelIndex, map[int64]domain.PropertySet) {
	t.Helper()
	index, sets, err := readAll(text, Limits{})
	if err != nil {
		t.Fatal(err)
	}
	return index, sets
}

func zipped(namesAndTexts ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for i := 0; i < len(namesAndTexts); i += 2 {
		entry, _ := w.Create(namesAndTexts[i])
		_, _ = io.WriteString(entry, namesAndTexts[i+1])
	}
	_ = w.Close()
	return out.String()
}

// houseWith adds lines at the start of the data section.
func houseWith(lines string) string {
	return strings.Replace(house, "DATA;\n", "DATA;\n"+lines+"\n", 1)
}

func TestHeader(t *testing.T) {
	index, _ := mustRead(t, house)
	want := domain.ModelHeader{
		Schema: "IFC4", IfcProject: "Project000000000000000", Date: time.Date(2026, 3, 4, 9, 20, 30, 0, time.UTC),
		Metre: 0.001, Application: "Modeller 3", SavedAs: "house.ifc", PlainSize: int64(len(house)), PlainHash: fmt.Sprintf("%x", sha256.Sum256([]byte(house))),
	}
	if index.Header != want {
		t.Errorf("got  %+v\nwant %+v", index.Header, want)
	}
}

func TestElements(t *testing.T) {
	index, _ := mustRead(t, house)
	want := []domain.Element{
		{GlobalID: "Building00000000000000", StepID: 20, Class: "IfcBuilding", Name: "House"},
		{GlobalID: "Ground0000000000000000", StepID: 21, Class: "IfcBuildingStorey", Name: "Ground", Storey: "Ground", Elevation: new(0.0)},
		{GlobalID: "Attic00000000000000000", StepID: 22, Class: "IfcBuildingStorey", Name: "Attic", Storey: "Attic", Elevation: new(2.7)},
		{GlobalID: "Space00000000000000000", StepID: 23, Class: "IfcSpace", Name: "1.01", LongName: "Study", Storey: "Attic"},
		{GlobalID: "Wall000000000000000000", StepID: 30, Class: "IfcWallStandardCase", Name: "Außenwand; it's /* thick */", Tag: "4711", TypeName: "Brick 300", Storey: "Ground", Sets: []int64{41, 44, 54}},
		{GlobalID: "Opening000000000000000", StepID: 31, Class: "IfcOpeningElement", Storey: "Ground"},
		{GlobalID: "Door000000000000000000", StepID: 32, Class: "IfcDoor", Name: "Door", Storey: "Ground"},
		{GlobalID: "Stair00000000000000000", StepID: 33, Class: "IfcStair", Name: "Stair", Storey: "Ground"},
		{GlobalID: "Flight0000000000000000", StepID: 34, Class: "IfcStairFlight", Name: "Flight", Storey: "Ground", Whole: "Stair00000000000000000"},
		{GlobalID: "Desk000000000000000000", StepID: 35, Class: "IfcFurniture", Name: "Tab\tand \\N", Storey: "Attic"},
		{GlobalID: "Port000000000000000000", StepID: 36, Class: "IfcDistributionPort", Storey: "Attic", Whole: "Desk000000000000000000"},
		{GlobalID: "Future0000000000000000", StepID: 37, Class: "IfcHoverpad", Name: "Pad", Storey: "Ground"},
	}
	if !reflect.DeepEqual(index.Elements, want) || index.Warnings != nil {
		t.Errorf("got  %s\nwant %s\nwarnings %q", domain.JSONText(index.Elements), domain.JSONText(want), index.Warnings)
	}
}

func TestPropertySets(t *testing.T) {
	_, sets := mustRead(t, house)
	var got []string
	for _, set := range domain.MergePropertySets([]domain.PropertySet{sets[41], sets[44], sets[54]}) {
		for _, p := range set.Properties {
			got = append(got, strings.TrimSpace(fmt.Sprint(set.Name[:4], " ", set.Quantities, " ", p.Name, ": ", p.Value, " ", p.Unit)))
		}
	}
	want := []string{
		"Pset false FireRating: EI 60", "Pset false ThermalTransmittance: 0.24 W/(m²·K)", "Pset false IsExternal: True",
		"Pset false Status: NEW, a,b", "Pset false Gap: 10 to 20 mm", "Pset false Layer / Thickness: 0.1 m",
		"Pset false Curve: 1: 10; 2: 20", "Pset false Serial: 12345678901234567", "Pset false Unset:",
		"Qto_ true Height: 2700 mm", "Qto_ true NetSideArea: 12.5 m²",
	}
	if !reflect.DeepEqual(got, want) || len(sets) != 3 {
		t.Errorf("%d sets\ngot  %q\nwant %q", len(sets), got, want)
	}
}

func TestFeet(t *testing.T) {
	index, sets := mustRead(t, strings.Replace(houseWith(`#100=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'FOOT',#101);
#101=IFCMEASUREWITHUNIT(IFCRATIOMEASURE(0.3048),#1);`), "((#2,#3", "((#100,#3", 1))
	if got, unit := *index.Elements[2].Elevation, sets[54].Properties[0].Unit; got != 822.96 || unit != "ft" {
		t.Errorf("2700 feet are %v m, in %q", got, unit)
	}
}

func TestAsPeopleSaveIt(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(house)
	want, wantSets := mustRead(t, house)
	for name, text := range map[string]string{
		"BOM":                "\xef\xbb\xbf" + house,
		"UTF-16":             utf16,
		"CRLF":               strings.ReplaceAll(house, "\n", "\r\n"),
		"one line":           strings.ReplaceAll(house, "\n", ""),
		"leading comment":    "\n\n/* saved */\n" + house,
		"no last semicolon":  strings.TrimSuffix(house, ";\n"),
		"padded":             house + "\x00\x00\x1a",
		"lower case":         strings.ReplaceAll(house, "IFCSTAIR(", "IfcStair ("),
		"IFC2X3":             strings.Replace(house, "'IFC4'", "'IFC2X3'", 1),
		"IFC4X3":             strings.Replace(house, "'IFC4'", "'IFC4X3_ADD2'", 1),
		"zipped":             zipped("house.ifc", house),
		"zipped on a Mac":    zipped("job/HOUSE.IFC", house, "__MACOSX/job/._HOUSE.IFC", "x", "job/brick.png", "x"),
		"instance > buffers": houseWith("#100=IFCCARTESIANPOINTLIST3D((" + strings.Repeat("(0.,0.,0.),", 100_000) + "(0.,0.,0.)));"),
	} {
		got, sets, err := readAll(text, Limits{})
		if err != nil || !reflect.DeepEqual(got.Elements, want.Elements) || !reflect.DeepEqual(sets, wantSets) {
			t.Errorf("%s reads differently: %v", name, err)
			continue
		}
		plain, _ := Open(strings.NewReader(text), int64(len(text)))
		content, _ := io.ReadAll(plain)
		if fmt.Sprintf("%x", sha256.Sum256(content)) != got.Header.PlainHash || !Sniff(strings.NewReader(text), int64(len(text))) {
			t.Errorf("%s: Open or Sniff disagrees with Read", name)
		}
	}
}

// Every byte of the file falls on the buffer's edge once.
func TestBufferEdges(t *testing.T) {
	text := houseWith(`#100=IFCWALL('Shift00000000000000000',$,'\S\'1; \S\''2',$,$,$,$,$,$);`)
	want, wantSets := mustRead(t, text)
	for size := 200; size < len(text); size++ {
		got, sets, err := readAll(text, Limits{Instance: size})
		if err != nil || !reflect.DeepEqual(got.Elements, want.Elements) || !reflect.DeepEqual(sets, wantSets) {
			t.Fatalf("with a buffer of %d bytes: %v", size, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	archive := zipped("a.ifc", house)
	unfolding := houseWith("#100=IFCPROPERTYSET('S',$,'S',$,(" + strings.Repeat("#42,", 2000) + "#42));#101=IFCRELDEFINESBYPROPERTIES('R',$,$,$,(#30),#100);")
	for _, c := range []struct {
		name, text string
		limits     Limits
		code       domain.Code
		message    string
	}{
		{"empty", "", Limits{}, domain.Invalid, "empty"},
		{"PDF", "%PDF-1.7", Limits{}, domain.Invalid, "not an IFC file"},
		{"ifcXML", `<?xml version="1.0"?><ifcXML>`, Limits{}, domain.Invalid, "ifcXML"},
		{"other STEP", strings.Replace(house, "'IFC4'", "'AUTOMOTIVE_DESIGN'", 1), Limits{}, domain.Invalid, "AUTOMOTIVE_DESIGN, not IFC"},
		{"old IFC", strings.Replace(house, "'IFC4'", "'IFC2X2_FINAL'", 1), Limits{}, domain.Invalid, "is IFC2X2_FINAL"},
		{"cut off", house[:strings.Index(house, "#3=")+9], Limits{}, domain.Invalid, "cut off at line 11"},
		{"damaged", houseWith("\nrubbish;"), Limits{}, domain.Invalid, `line 10: "rubbish"`},
		{"no elements", house[:strings.Index(house, "#20=")] + "ENDSEC;END-ISO-10303-21;", Limits{}, domain.Invalid, "no elements"},
		{"cut zip", archive[:len(archive)/2], Limits{}, domain.Invalid, "cut off or damaged"},
		{"flipped bit", archive[:500] + string([]byte{archive[500] ^ 1}) + archive[501:], Limits{}, domain.Invalid, "damaged"},
		{"BCF", zipped("bcf.version", "", "a.ifc", house), Limits{}, domain.Invalid, "BCF archive"},
		{"no model", zipped("a.txt", ""), Limits{}, domain.Invalid, "no .ifc file"},
		{"two models", zipped("a.ifc", house, "b.ifc", house), Limits{}, domain.Invalid, "2 .ifc files"},
		{"size", house, Limits{Size: 1000}, domain.TooLarge, "1000 bytes"},
		{"unzipped size", archive, Limits{Size: int64(len(archive)) + 1}, domain.TooLarge, "IFC text"},
		{"instance", houseWith("#100=IFCX('" + strings.Repeat("x", 600) + "');"), Limits{Instance: 500}, domain.TooLarge, "line 9"},
		{"elements", house, Limits{Elements: 11}, domain.TooLarge, "more than 11 elements"},
		{"unfolding sets", unfolding, Limits{Size: int64(len(unfolding))}, domain.TooLarge, "property sets"},
	} {
		_, _, err := readAll(c.text, c.limits)
		if domain.CodeOf(err) != c.code || !strings.Contains(err.Error(), c.message) {
			t.Errorf("%s: got %v, want %s with %q", c.name, err, c.code, c.message)
		}
	}
}

func TestEveryCutIsRefused(t *testing.T) {
	for n := range len(house) - len(";\n") {
		if _, _, err := readAll(house[:n], Limits{Instance: 8192}); domain.CodeOf(err) != domain.Invalid {
			t.Fatalf("cut after %d bytes: %v", n, err)
		}
	}
}

func TestFaultyRelations(t *testing.T) {
	index, sets := mustRead(t, houseWith(`#100=IFCRELAGGREGATES('R',$,$,$,#34,(#33));
#101=IFCWALL('Wall000000000000000000',$,$,$,$,$,$,$,$);
#102=IFCWALL($,$,$,$,$,$,$,$,$);
#103=IFCCOMPLEXPROPERTY('Loop',$,'',(#103,#103,#103,#103,#46));
#104=IFCPROPERTYSET('S',$,'S',$,(#103));
#105=IFCRELDEFINESBYPROPERTIES('R',$,$,$,(#30),#104);`))
	if stair, flight := index.Elements[7], index.Elements[8]; (stair.Whole == "") == (flight.Whole == "") || flight.Storey != "Ground" {
		t.Errorf("the circle is not cut once: %+v, %+v", stair, flight)
	}
	if n := len(sets[104].Properties); n == 0 || n > maxSetProperties || len(index.Warnings) != 3 {
		t.Errorf("%d properties, warnings %q", n, index.Warnings)
	}
}
