package ifc

import (
	"crypto/sha256"
	"fmt"
	"os"
	"testing"

	"bcfhub/internal/corpus"
)

// The expected values were read with another parser, web-ifc 0.0.81: every IfcProduct, the number
// of values in their own and their types' sets, and a digest of a line per product.
func TestCorpus(t *testing.T) {
	for _, want := range []struct {
		file, schema         string
		elements, properties int
		digest               string
	}{
		{"official/models/Architectural.ifc", "IFC2X3", 220, 1200, "98e0803195e9"},
		{"official/models/Estructura.ifc", "IFC2X3", 936, 0, "8a69fabaf96d"},
		{"official/models/IfcPile_01.ifc", "IFC2X3", 95, 1508, "9b2feb4f2990"},
		{"official/models/MEP.ifc", "IFC2X3", 27, 45, "ba77306f77ef"},
		{"revisions/TestV1.ifc", "IFC4", 76, 477, "086d1eb6d900"},
		{"revisions/TestV2.ifc", "IFC4", 80, 501, "3a7bcd57b4ab"},
		{"revisions/TestV3.ifc", "IFC4", 81, 511, "b04426307166"},
		{"revisions/TestV4.ifc", "IFC4", 76, 458, "bc81bad917d0"},
		{"schependomlaan/models/LINDEN - Kozijnen.ifcZIP", "IFC2X3", 1985, 109606, "d00d657b46a7"},
		{"schependomlaan/models/ROOT-Vebo.ifczip", "IFC2X3", 135, 6869, "bf0a6d85555d"},
		{"schependomlaan/models/ROOT-breedplaatvloeren.ifczip", "IFC2X3", 68, 3534, "3a8fea8ef48f"},
		{"schependomlaan/models/ROOT-houten kozijnen.ifczip", "IFC2X3", 239, 78923, "f01b69ea1410"},
		{"schependomlaan/models/ROOT-kalkzandsteen.ifczip", "IFC2X3", 142, 12640, "536e4171594f"},
		{"schependomlaan/models/ROOT-kanaalplaatvloer.ifczip", "IFC2X3", 53, 2938, "1dc512279d12"},
		{"schependomlaan/models/ROOT-kapconstructie_dakkapellen_platdak.ifczip", "IFC2X3", 147, 11114, "f96d268eed56"},
		{"schependomlaan/models/ROOT-lateien_en_geveldragers.ifczip", "IFC2X3", 47, 2808, "76322d87f041"},
		{"schependomlaan/models/ROOT-prefab_balkons.ifczip", "IFC2X3", 9, 208, "55cac558e35c"},
		{"schependomlaan/models/ROOT-prefab_trappen.ifczip", "IFC2X3", 15, 410, "3bee378e3fd5"},
		{"schependomlaan/models/ROOT-prefab_vloer_lifttop.ifczip", "IFC2X3", 6, 158, "549965dd88d2"},
		{"schependomlaan/models/ROOT-staal.ifczip", "IFC2X3", 85, 7167, "630f654dead7"},
		{"schependomlaan/models/ROOT-traphekken.ifczip", "IFC2X3", 20, 498, "17e5c9d711ff"},
	} {
		text, err := os.ReadFile(corpus.Path(t, "corpus/"+want.file))
		if err != nil {
			t.Fatal(err)
		}
		index, sets := mustRead(t, string(text))
		got, lines := want, sha256.New()
		got.schema, got.elements, got.properties = index.Header.Schema, len(index.Elements), 0
		for _, e := range index.Elements {
			_, _ = fmt.Fprintf(lines, "%s|%s|%s|%s|%s\n", e.GlobalID, e.Class, e.Name, e.Storey, e.Whole)
			for _, id := range e.Sets {
				got.properties += len(sets[id].Properties)
			}
		}
		if got.digest = fmt.Sprintf("%.6x", lines.Sum(nil)); got != want {
			t.Errorf("got  %v\nwant %v", got, want)
		}
	}
}
