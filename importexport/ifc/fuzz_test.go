package ifc

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf8"

	"bcfhub/domain"
)

// FuzzRead holds the reader to what the database relies on: a clear refusal, or clean text and
// unique, resolvable keys.
func FuzzRead(f *testing.F) {
	f.Add(house)
	f.Add(plainText(f, "testdata/shed.ifc"))
	f.Add(zipped("a.ifc", house))
	f.Add(houseWith(`#100=IFCWALL('\X4\0001F600\X0\',$,'\PE\\S\4\X\E9',$,$,$,$,'\S\'',$);`))
	f.Fuzz(func(t *testing.T, text string) {
		index, sets, err := readAll(text, Limits{Size: 1 << 20, Instance: 8192})
		if err != nil {
			if code := domain.CodeOf(err); code != domain.Invalid && code != domain.TooLarge {
				t.Fatalf("%s error: %v", code, err)
			}
			return
		}
		h := index.Header
		texts := []string{h.Schema, h.IfcProject, h.Application, h.SavedAs, h.Entry}
		ids := map[int64]bool{}
		for _, e := range index.Elements {
			if ids[e.StepID] || e.GlobalID == "" || e.Whole == e.GlobalID {
				t.Fatalf("bad keys: %+v", e)
			}
			ids[e.StepID] = true
			texts = append(texts, e.GlobalID, e.Class, e.Name, e.LongName, e.Tag, e.TypeName, e.Storey)
			for _, id := range e.Sets {
				if _, ok := sets[id]; !ok {
					t.Fatalf("set %d is not given", id)
				}
			}
		}
		for _, set := range sets {
			texts = append(texts, set.Name)
			for _, p := range set.Properties {
				texts = append(texts, p.Name, p.Value, p.Unit)
			}
		}
		for _, s := range texts {
			if !utf8.ValidString(s) || strings.Contains(s, "\x00") {
				t.Fatalf("bad text %q", s)
			}
		}
		plain, err := Open(strings.NewReader(text), int64(len(text)))
		if err != nil {
			t.Fatal(err)
		}
		if prints, err := Prints(plain, h.Metre, Limits{}); err != nil {
			t.Fatalf("indexed, but not printed: %v", err)
		} else {
			for p := range prints {
				var stored domain.ElementPrint
				changes := domain.ComparePrints([]domain.PrintPair{{Before: &domain.ElementPrint{X: alongX, Z: alongZ}, After: p}})
				if _, err := json.Marshal(changes); err != nil || stored.Unpack(p.Pack(nil)) != nil {
					t.Fatalf("bad print %+v: %v", p, err)
				}
			}
		}
		if _, err := json.Marshal([]any{h, index.Elements}); err != nil {
			t.Fatal(err)
		}
	})
}
