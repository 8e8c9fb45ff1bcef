package domain

import (
	"fmt"
	"testing"
)

func TestMatchModels(t *testing.T) {
	model := func(id int64, name, entry, project string) Model {
		return Model{ID: id, Name: name, Revisions: []Revision{{ID: id, ModelHeader: ModelHeader{Entry: entry, IfcProject: project}}}}
	}
	models := []Model{model(1, "Façade.ifc", "", "own"), model(2, "Steel.ifczip", "export.ifc", "shared"), model(3, "Steel old.ifc", "export.ifc", "shared")}
	for _, c := range []struct {
		name  string
		files []HeaderFile
		holds map[int64][]string
		want  string
	}{
		{"nothing", nil, nil, "[] []"},
		{"path, case and ending", []HeaderFile{{Filename: `C:\job\STEEL.ifc`}, {Filename: "Ducts.ifc"}}, nil, "[2] [Ducts.ifc]"},
		{"decomposed accent", []HeaderFile{{Filename: "Fac\u0327ade.ifc"}}, nil, "[1] []"},
		{"URL", []HeaderFile{{Reference: "https://example.org/m/Steel%20old.ifc?v=2"}}, nil, "[3] []"},
		{"an IfcProject that one model has", []HeaderFile{{Filename: "ARK", IfcProject: "own"}}, nil, "[1] [ARK]"},
		{"one that several have", []HeaderFile{{Filename: "ARK", IfcProject: "shared"}}, nil, "[] [ARK]"},
		{"id from the API", []HeaderFile{{Reference: "1"}}, nil, "[1] []"},
		{"a shared inner name is settled by elements", []HeaderFile{{Filename: "export.ifc"}}, map[int64][]string{3: {"a"}}, "[3] []"},
		{"a copy is not loaded too", []HeaderFile{{Filename: "Steel.ifc"}}, map[int64][]string{1: {"b"}, 2: {"a"}, 3: {"a"}}, "[2 1] []"},
		{"the fewest that cover", nil, map[int64][]string{1: {"a"}, 2: {"a", "b"}, 3: {"b"}}, "[2] []"},
		{"the newer of equals", nil, map[int64][]string{2: {"a"}, 3: {"a"}}, "[3] []"},
	} {
		match := MatchModels(c.files, models, c.holds)
		var ids []int64
		for _, m := range match.Wanted {
			ids = append(ids, m.ID)
		}
		if got := fmt.Sprint(ids, match.Absent); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}
