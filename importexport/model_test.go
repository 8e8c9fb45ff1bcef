package importexport_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"os"
	"reflect"
	"strings"
	"sync"
	"testing"

	"bcfhub/db"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/importexport"
)

const (
	houseWall = "Wall000000000000000000"
	houseDesk = "Desk000000000000000000"
)

// modelHub is a project to which a test adds variants of one small model.
type modelHub struct {
	*testing.T
	store   *db.Store
	url     string
	project string
	house   string
}

func newModelHub(t *testing.T) modelHub {
	t.Parallel()
	h := modelHub{T: t, url: dbtest.URL(t)}
	h.store = dbtest.Open(t, h.url)
	project, err := h.store.CreateProject(t.Context(), domain.Operator(), "House")
	h.check(err)
	text, err := os.ReadFile("ifc/testdata/house.ifc")
	h.check(err)
	h.project, h.house = project.ID, string(text)
	return h
}

func (h modelHub) check(err error) {
	h.Helper()
	if err != nil {
		h.Fatal(err)
	}
}

func (h modelHub) equal(what string, got, want any) {
	h.Helper()
	if !reflect.DeepEqual(got, want) {
		h.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func (h modelHub) addAs(actor domain.Actor, name, discipline, text string) (importexport.ModelResult, error) {
	return importexport.AddModel(h.Context(), h.store, actor, h.project, importexport.ModelFile{Name: name, Discipline: discipline, Body: strings.NewReader(text)})
}

func (h modelHub) add(name, discipline, text string) importexport.ModelResult {
	h.Helper()
	result, err := h.addAs(domain.Operator(), name, discipline, text)
	h.check(err)
	return result
}

func (h modelHub) topic(title string, view domain.Viewpoint) *domain.Topic {
	h.Helper()
	view.GUID = domain.NewGUID()
	topic, err := h.store.CreateTopic(h.Context(), domain.Operator(), h.project, &domain.Topic{Title: title, Viewpoints: []domain.Viewpoint{view}})
	h.check(err)
	return topic
}

func (h modelHub) titles(field string, value any) string {
	h.Helper()
	topics, err := h.store.Topics(h.Context(), domain.Operator(), h.project, domain.Query{Filter: domain.Compare(field, domain.OpEq, value)})
	h.check(err)
	var titles []string
	for _, topic := range topics {
		titles = append(titles, topic.Title)
	}
	return strings.Join(titles, " ")
}

func (h modelHub) rows() (n int) {
	h.check(dbtest.SQL(h, h.url).QueryRowContext(h.Context(), `SELECT (SELECT count(*) FROM model_revisions)
		+ (SELECT count(*) FROM elements) + (SELECT count(*) FROM property_sets) + (SELECT count(*) FROM meshes)`).Scan(&n))
	return n
}

func (h modelHub) member(role domain.Role) domain.Actor {
	user, err := h.store.CreateUser(h.Context(), domain.Operator(), string(role)+"@example.org", "", "long enough", false)
	h.check(err)
	h.check(h.store.SetMember(h.Context(), domain.Operator(), h.project, user.Email, role))
	return domain.Actor{User: user, Source: domain.SourceWeb}
}

func TestModelRevisions(t *testing.T) {
	h, ctx, actor := newModelHub(t), t.Context(), domain.Operator()
	first := h.add(`C:\jobs\House.ifc`, "Architecture", h.house)
	h.equal("first", fmt.Sprint(first.Model.Name, first.Model.Latest().Number, first.Model.Latest().Elements), "House.ifc1 12")

	zipOf := func(text string) string {
		var out bytes.Buffer
		w := zip.NewWriter(&out)
		entry, _ := w.Create("inner.ifc")
		_, _ = io.WriteString(entry, text)
		h.check(w.Close())
		return out.String()
	}
	h.equal("the same text, zipped, is unchanged", h.add("house.IFCZIP", "", zipOf(h.house)).Unchanged, true)

	changed := strings.Replace(h.house, "'Door',", "'Gate',", 1)
	second := h.add("house.ifczip", "", zipOf(changed)).Model
	h.equal("second", fmt.Sprintln(second.ID, second.Name, second.Discipline, len(second.Revisions), second.Latest().Number),
		fmt.Sprintln(first.Model.ID, "house.ifczip", "Architecture", 2, 2))
	for revision, want := range map[int64]string{0: "Gate", first.Model.Latest().ID: "Door"} {
		door, err := h.store.Element(ctx, actor, h.project, revision, "Door000000000000000000")
		h.check(err)
		h.equal("the door", door.Name, want)
	}
	plain, err := h.store.Blobs().Open(ctx, second.Latest().PlainHash)
	h.check(err)
	text, _ := io.ReadAll(plain)
	h.check(plain.Close())
	h.equal("plain text", string(text), changed)

	before := h.rows()
	_, err = h.addAs(actor, "house.ifc", "", h.house[:2000])
	h.equal("a cut-off file", []any{domain.CodeOf(err), h.rows()}, []any{domain.Invalid, before})

	_, err = h.store.SetDiscipline(ctx, actor, h.project, second.ID, " Site ")
	h.check(err)
	_, err = h.store.PutMesh(ctx, actor, h.project, second.Latest().ID, 1, strings.NewReader("mesh"))
	h.check(err)
	h.check(h.store.DeleteModel(ctx, actor, h.project, second.ID))
	h.equal("rows left", h.rows(), 0)
	events, err := h.store.Events(ctx, actor, h.project, domain.Query{})
	h.check(err)
	var kinds []domain.EventKind
	for _, e := range events {
		kinds = append(kinds, e.Kind)
	}
	h.equal("log", kinds, []domain.EventKind{domain.ModelAdded, domain.ModelAdded, domain.ModelUpdated, domain.ModelDeleted})
}

func TestModelAddedTwiceAtOnce(t *testing.T) {
	h := newModelHub(t)
	var uploads sync.WaitGroup
	for range 4 {
		uploads.Go(func() {
			if _, err := h.addAs(domain.Operator(), "house.ifc", "", h.house); err != nil {
				t.Error(err)
			}
		})
	}
	uploads.Wait()
	h.equal("rows of one revision with 12 elements and 3 sets", h.rows(), 16)
}

func TestTopicsLinkToElements(t *testing.T) {
	h, ctx, actor := newModelHub(t), t.Context(), domain.Operator()
	wall, desk := []domain.Component{{IfcGUID: houseWall}}, []domain.Component{{IfcGUID: houseDesk}}
	h.topic("before", domain.Viewpoint{Selection: wall})
	model := h.add("House.ifc", "", h.house).Model
	h.topic("after", domain.Viewpoint{Coloring: []domain.Coloring{{Color: "FF0000", Components: append(desk, wall...)}}})
	hidden := h.topic("hidden", domain.Viewpoint{Visibility: &domain.Visibility{Default: true, Exceptions: wall}})
	gone := h.topic("deleted", domain.Viewpoint{Selection: wall})
	h.check(h.store.DeleteTopic(ctx, actor, h.project, domain.ByGUID(gone.GUID)))

	h.equal("model", h.titles("model", "house.ifc"), "before after")
	h.equal("no model", h.titles("model", nil), "hidden")
	h.equal("storey", h.titles("storey", "Attic"), "after")
	h.equal("class", h.titles("ifc_class", "IFCFURNITURE"), "after")
	h.equal("element", h.titles("element", houseWall), "before after")
	h.equal("element in another case", h.titles("element", strings.ToLower(houseWall)), "")

	detail, err := h.store.Element(ctx, actor, h.project, 0, houseWall)
	h.check(err)
	h.equal("wall", []any{detail.Class, detail.Storey, detail.ModelName, len(detail.Topics), detail.PropertySets[0].Properties[0]},
		[]any{"IfcWallStandardCase", "Ground", "House.ifc", 2, domain.Property{Name: "FireRating", Value: "EI 60"}})
	detail, err = h.store.Element(ctx, actor, h.project, 0, houseDesk)
	h.check(err)
	h.equal("desk", []any{detail.Name, len(detail.Parts), len(detail.PropertySets)}, []any{"Tab\tand \\N", 1, 0})
	detail, err = h.store.Element(ctx, actor, h.project, 0, detail.Parts[0].GlobalID)
	h.check(err)
	h.equal("whole", detail.PartOf.GlobalID, houseDesk)

	elements, err := h.store.Elements(ctx, actor, h.project, model.Latest().ID)
	h.check(err)
	h.equal("attic", elements[2], domain.Element{GlobalID: "Attic00000000000000000", StepID: 22, Class: "IfcBuildingStorey", Name: "Attic", Storey: "Attic", Elevation: new(2.7)})
	choices, err := h.store.ElementChoices(ctx, actor, h.project)
	h.check(err)
	h.equal("choices", []any{choices.Models, choices.Storeys, len(choices.Classes)}, []any{[]string{"House.ifc"}, []string{"Ground", "Attic"}, 11})
	wanted, err := h.store.TopicModels(ctx, actor, h.project, hidden)
	h.check(err)
	h.equal("models by a hidden element", wanted.Wanted, []domain.Model{model})

	h.add("House.ifc", "", strings.Replace(h.house, houseDesk, "Other00000000000000000", 1))
	h.equal("links follow the latest revision", h.titles("storey", "Attic"), "")
}

func TestModelPermissions(t *testing.T) {
	h, ctx := newModelHub(t), t.Context()
	responder, editor := h.member(domain.Responder), h.member(domain.Editor)
	result, err := h.addAs(editor, "house.ifc", "", h.house)
	h.check(err)
	model, revision := result.Model.ID, result.Model.Latest().ID
	other, err := h.store.CreateProject(ctx, responder, "Other")
	h.check(err)
	code := func(results ...any) domain.Code {
		err, _ := results[len(results)-1].(error)
		return domain.CodeOf(err)
	}
	for what, got := range map[string]domain.Code{
		"add":        code(h.addAs(responder, "b.ifc", "", h.house)),
		"discipline": code(h.store.SetDiscipline(ctx, responder, h.project, model, "Site")),
		"mesh":       code(h.store.PutMesh(ctx, responder, h.project, revision, 1, strings.NewReader("x"))),
		"delete":     code(h.store.DeleteModel(ctx, editor, h.project, model)),
	} {
		h.equal(what, got, domain.Forbidden)
	}
	for what, got := range map[string]domain.Code{
		"revision":   code(h.store.Revision(ctx, responder, other.ID, revision)),
		"elements":   code(h.store.Elements(ctx, responder, other.ID, revision)),
		"element":    code(h.store.Element(ctx, responder, other.ID, revision, houseWall)),
		"latest":     code(h.store.Element(ctx, responder, other.ID, 0, houseWall)),
		"mesh":       code(h.store.PutMesh(ctx, responder, other.ID, revision, 1, strings.NewReader("x"))),
		"discipline": code(h.store.SetDiscipline(ctx, responder, other.ID, model, "Site")),
		"delete":     code(h.store.DeleteModel(ctx, responder, other.ID, model)),
	} {
		h.equal(what+" by way of another project", got, domain.NotFound)
	}
	h.equal("no name", code(h.addAs(editor, ".ifc", "", h.house)), domain.Invalid)
	h.equal("NUL", code(h.store.Element(ctx, editor, h.project, 0, "\x00")), domain.NotFound)

	for _, content := range []string{"damaged", "made again"} {
		_, err = h.store.PutMesh(ctx, editor, h.project, revision, 1, strings.NewReader(content))
		h.check(err)
	}
	mesh, err := h.store.Mesh(ctx, responder, h.project, revision, 1)
	h.check(err)
	h.equal("mesh", mesh.Size, int64(len("made again")))
	h.equal("another format", code(h.store.Mesh(ctx, responder, h.project, revision, 2)), domain.NotFound)
}
