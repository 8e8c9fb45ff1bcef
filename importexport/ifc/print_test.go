package ifc

import (
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"bcfhub/domain"
	"bcfhub/importexport/ifc/ifctest"
	"bcfhub/internal/corpus"
)

func plainText(t testing.TB, path string) string {
	t.Helper()
	file, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	r, err := Open(strings.NewReader(string(file)), int64(len(file)))
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// printsOf takes each print through its stored form.
func printsOf(t testing.TB, text string) map[string]*domain.ElementPrint {
	t.Helper()
	index, err := Read(strings.NewReader(text), int64(len(text)), Limits{})
	if err != nil {
		t.Fatal(err)
	}
	prints, err := Prints(strings.NewReader(text), index.Header.Metre, Limits{})
	if err != nil {
		t.Fatal(err)
	}
	byID := map[string]*domain.ElementPrint{}
	for p := range prints {
		stored := &domain.ElementPrint{GlobalID: p.GlobalID}
		if err := stored.Unpack(p.Pack(nil)); err != nil || *stored != *p || byID[p.GlobalID] != nil {
			t.Fatalf("%+v is stored as %+v, or twice: %v", p, stored, err)
		}
		byID[p.GlobalID] = stored
	}
	return byID
}

func changesBetween(before, after map[string]*domain.ElementPrint) []domain.ElementChange {
	all := maps.Clone(before)
	maps.Copy(all, after)
	var pairs []domain.PrintPair
	for id := range all {
		pairs = append(pairs, domain.PrintPair{Before: before[id], After: after[id]})
	}
	return domain.ComparePrints(pairs)
}

func inWords(changes []domain.ElementChange) string {
	var lines []string
	for _, c := range changes {
		lines = append(lines, c.Label()+" "+c.Words())
	}
	slices.Sort(lines)
	return strings.Join(lines, "; ")
}

// edited replaces texts in turn, each of which must be there.
func edited(t *testing.T, text string, oldAndNew ...string) string {
	t.Helper()
	for pair := range slices.Chunk(oldAndNew, 2) {
		if !strings.Contains(text, pair[0]) {
			t.Fatalf("the model lacks %s", pair[0])
		}
		text = strings.Replace(text, pair[0], pair[1], 1)
	}
	return text
}

func TestOneKnownChange(t *testing.T) {
	shed := plainText(t, "testdata/shed.ifc")
	before := printsOf(t, shed)
	const more = "#110="
	for _, c := range []struct {
		name, want string
		edits      []string
	}{
		{"added", "Beam added", []string{more, "#200=IFCBEAM('Beam000000000000000000',$,'Beam',$,$,#10,#57,$,$);" + more}},
		{"removed", "Mat removed", []string{"#102=IFCCOVERING", "#102=IFCRELX"}},
		{"moved", "Opening moved 250 mm; Wall moved 250 mm", []string{"#22=IFCLOCALPLACEMENT(#10,#21)",
			"#200=IFCCARTESIANPOINT((1000.,250.,0.));#201=IFCAXIS2PLACEMENT3D(#200,$,$);#22=IFCLOCALPLACEMENT(#10,#201)"}},
		{"moved a little", "Column A moved 0.2 mm; Column B moved 0.2 mm", []string{"-2000.", "-2000.2"}},
		{"turned", "Column A turned 90°; Column B moved 1.41 m, turned 90°", []string{"(#59,$,$)", "(#59,#5,#6)"}},
		{"parent placement moved", "Joint moved 100 mm; Loft moved 100 mm; Plate moved 100 mm; Truss moved 100 mm", []string{"(0.,0.,3000.)", "(0.,0.,3100.)"}},
		{"storey moved under its elements", "Loft moved 100 mm", []string{"(0.,0.,3000.)", "(0.,0.,3100.)",
			"#70=IFCLOCALPLACEMENT(#14,#7)", "#200=IFCCARTESIANPOINT((0.,0.,-100.));#201=IFCAXIS2PLACEMENT3D(#200,$,$);#70=IFCLOCALPLACEMENT(#14,#201)"}},
		{"points moved", "Mat moved 40 mm", []string{"0.,10.)", "0.,50.)", "0.,10.)", "0.,50.)", "0.,10.)", "0.,50.)"}},
		{"grid moved", "Footing moved", []string{"6000.", "6500."}},
		{"one point moved", "Mat reshaped", []string{"8000.", "8001."}},
		{"face turned over", "Mat reshaped", []string{"(#90,#91,#92)", "(#90,#92,#91)"}},
		{"thicker", "Wall reshaped", []string{"4000.,200.", "4000.,240."}},
		{"opening moved", "Opening moved 100 mm; Wall reshaped", []string{"(500.,0.,900.)", "(600.,0.,900.)"}},
		{"opening gone", "Opening removed; Wall reshaped", []string{"#37=IFCOPENINGELEMENT", "#37=IFCRELX"}},
		{"mapped geometry", "Column A reshaped; Column B reshaped", []string{"$,150.", "$,175."}},
		{"mapping scaled", "Column A reshaped; Column B reshaped", []string{"#4,1.,$", "#4,1.001,$"}},
		{"mapping mirrored", "Column A reshaped; Column B reshaped", []string{"3D($,$,#4,1.,$)", "3D($,#200,#4,1.,$);#200=IFCDIRECTION((0.,-1.,0.))"}},
		{"mapping shifted", "Column A moved 500 mm; Column B moved 500 mm", []string{"$,$,#4,1.", "$,$,#73,1."}},
		{"part reshaped", "Joint parts changed; Plate reshaped; Truss parts changed", []string{"(300.,0.,0.)", "(350.,0.,0.)"}},
		{"triangle turned over", "Joint parts changed; Plate reshaped; Truss parts changed", []string{"(1,2,3)", "(1,3,2)"}},
		{"part moved", "Joint parts changed; Plate moved 20 mm; Truss parts changed", []string{"(0.,500.,0.)", "(0.,520.,0.)"}},
		{"part removed", "Joint parts changed; Plate removed; Truss parts changed", []string{"#80=IFCPLATE", "#80=IFCRELX"}},
		{"part renamed", "Gusset properties changed; Joint parts changed; Truss parts changed", []string{"'Plate',", "'Gusset',"}},
		{"property", "Column A properties changed; Wall properties changed", []string{"EI 60", "EI 90"}},
		{"type's property, overridden in one", "Column B properties changed", []string{"R 30", "R 90"}},
		{"type", "Column A properties changed; Column B properties changed", []string{"'Round'", "'Round 2'"}},
		{"class", "Mat properties changed", []string{"IFCCOVERING", "IFCSLAB"}},
		{"predefined type", "Wall properties changed", []string{".SOLIDWALL.", ".SHEAR."}},
		{"material", "Wall properties changed", []string{"'Brick'", "'Concrete'"}},
		{"type's classification", "Column A properties changed; Column B properties changed", []string{more,
			"#200=IFCCLASSIFICATIONREFERENCE($,'28.11',$,$);#201=IFCRELASSOCIATESCLASSIFICATION('R',$,$,$,(#53),#200);" + more}},
		{"other storey", "Mat properties changed", []string{"#63,#102", "#63", "(#71),#15", "(#71,#102),#15"}},
		{"storey renamed", "Attic properties changed", []string{"'Loft',", "'Attic',"}},
		{"GlobalId repeated", "Mat reshaped, properties changed", []string{more, "#200=IFCCOVERING('Mat0000000000000000000',#3,'Mat',$,$,#10,#101,$,$);#201=IFCRELNESTS('R',$,$,$,#11,(#200));" + more}},

		{"noise", "", []string{"4000.,200.", "3999.9999999999995,2.00000000001E2", "(7000.,0.,", "(7000.0000001,-1.E-13,", "MEASURE(2700.)", "MEASURE(2700.0000001)"}},
		{"defaults spelt out", "", []string{"#7=IFCAXIS2PLACEMENT3D(#4,$,$)", "#7=IFCAXIS2PLACEMENT3D(#4,#5,#200);#200=IFCDIRECTION((2.,0.,0.))", "#4,1.,$", "#4,$,#5"}},
		{"loop started elsewhere", "", []string{"(#90,#91,#92)", "(#91, #92, #90)"}},
		{"points listed in another order", "", []string{"((0.,0.,0.),(300.,0.,0.),(0.,300.,0.))", "((300.,0.,0.),(0.,0.,0.),(0.,300.,0.))", "(1,2,3)", "(1,3,2)"}},
		{"triangles as polygons, through PnIndex", "", []string{"IFCTRIANGULATEDFACESET(#76,$,$,((1,2,3)),$)", "IFCPOLYGONALFACESET(#76,$,(#200),(3,2,1));#200=IFCINDEXEDPOLYGONALFACE((3,2,1))"}},
		{"no longer mapped", "", []string{"SHAPE($,$,(#56))", "SHAPE($,$,(#49))"}},
		{"box and profile name", "", []string{"(#25,#29)", "(#25)", "'Plan'", "$"}},
		{"opening's GlobalId", "", []string{"Opening000000000000000", "Opening111111111111111"}},
	} {
		after := edited(t, shed, c.edits...)
		for _, text := range []string{after, ifctest.Reexport(after, 1)} {
			if got := inWords(changesBetween(before, printsOf(t, text))); got != c.want {
				t.Errorf("%s: got %q, want %q", c.name, got, c.want)
			}
		}
	}
}

func TestAnotherUnitIsTheSameGeometry(t *testing.T) {
	shed := plainText(t, "testdata/shed.ifc")
	inMetres := regexp.MustCompile(`\b\d{2,4}\.`).ReplaceAllStringFunc(edited(t, shed, ".MILLI.", "$"), func(mm string) string {
		n, _ := strconv.ParseFloat(mm, 64)
		return fmt.Sprintf("%.3f", n/1000)
	})
	// Values keep the file's units, so the height reads differently.
	if got := inWords(changesBetween(printsOf(t, shed), printsOf(t, inMetres))); got != "Column A properties changed; Wall properties changed" {
		t.Error(got)
	}
}

// Each of these would take for ever, or overflow the stack, if references were simply followed.
func TestTangledGeometryEnds(t *testing.T) {
	shed := plainText(t, "testdata/shed.ifc")
	for _, format := range []string{"#%d=IFCBOOLEANRESULT(.UNION.,#%d,#%[2]d);", "#%d=IFCLOCALPLACEMENT(#%d,#7);"} {
		for _, last := range []int{24, 1000} {
			var chain strings.Builder
			for id := 1000; id < 31_000; id++ {
				fmt.Fprintf(&chain, format, id, id+1)
			}
			fmt.Fprintf(&chain, format, 31_000, last)
			text := edited(t, shed, "'SweptSolid',(#24));", "'CSG',(#1000,#30990));"+chain.String(), "#22=IFCLOCALPLACEMENT(#10", "#22=IFCLOCALPLACEMENT(#1000")
			if got := inWords(changesBetween(printsOf(t, shed), printsOf(t, text))); !strings.Contains(got, "reshaped") || strings.Contains(got, "Column") {
				t.Errorf("%s to #%d: %s", format, last, got)
			}
		}
	}
}

func TestReexportsShowNoChange(t *testing.T) {
	var paths []string
	for _, pattern := range []string{"official/models/*.ifc", "revisions/*.ifc", "schependomlaan/models/*"} {
		found, _ := filepath.Glob(filepath.Join(corpus.Path(t, "corpus"), pattern))
		paths = append(paths, found...)
	}
	if len(paths) < 21 {
		t.Fatalf("only %d models", len(paths))
	}
	for i, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			text := plainText(t, path)
			before := printsOf(t, text)
			if changes := changesBetween(before, printsOf(t, ifctest.Reexport(text, uint64(i)))); len(changes) > 0 {
				t.Errorf("%d of %d changed: %.300s", len(changes), len(before), inWords(changes))
			}
		})
	}
}

// The expected values come from another reader, web-ifc 0.0.81: its GlobalIds, and the corners of
// its meshes in world coordinates, compared within 0.2 mm as they are and after a shift.
func TestRealRevisions(t *testing.T) {
	// The points at which this wall's flat face meets others moved along it, which web-ifc's meshes do not show.
	const recut = "1IbNOhCzf1gxiai4UkSprm"
	read := func(n int) map[string]*domain.ElementPrint {
		return printsOf(t, plainText(t, corpus.Path(t, fmt.Sprintf("corpus/revisions/TestV%d.ifc", n))))
	}
	for n, want := range map[int]string{
		2: "added 14 d3d0e62a, removed 10 d42ecb74, moved 5 e55a1c69, reshaped 25 a844f184",
		3: "added 9 09b6aa3e, removed 8 b5c031e0, moved 45 ca3618a1, reshaped 18 31faf313",
		4: "added 10 cf22c915, removed 15 3397c817, moved 2 150ddadd, reshaped 11 411f9149",
	} {
		ids := map[domain.ChangeKind][]string{}
		for _, c := range changesBetween(read(n-1), read(n)) {
			kind := c.Kinds[0]
			if c.Has(domain.Reshaped) {
				kind = domain.Reshaped
			}
			if n != 4 || c.GlobalID != recut {
				ids[kind] = append(ids[kind], c.GlobalID)
			}
		}
		var got []string
		for _, kind := range domain.ChangeKinds[:4] {
			slices.Sort(ids[kind])
			got = append(got, fmt.Sprintf("%s %d %.4x", kind, len(ids[kind]), sha256.Sum256([]byte(strings.Join(ids[kind], ",")))))
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("revision %d:\ngot  %s\nwant %s", n, strings.Join(got, ", "), want)
		}
	}
}
