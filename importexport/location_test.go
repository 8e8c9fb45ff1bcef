package importexport_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bcfhub/db"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/internal/corpus"
)

func globalID(name string) string { return name + strings.Repeat("0", 22-len(name)) }

func about(names ...string) (view domain.Viewpoint) {
	for _, name := range names {
		view.Selection = append(view.Selection, domain.Component{IfcGUID: globalID(name)})
	}
	return view
}

func (h modelHub) file(path string) string {
	text, err := os.ReadFile(path)
	h.check(err)
	return string(text)
}

func (h modelHub) depot(replacements ...string) {
	h.Helper()
	h.add("Depot.ifc", "", strings.NewReplacer(replacements...).Replace(h.file("ifc/testdata/rooms.ifc")))
}

func (h modelHub) where(topic *domain.Topic) string {
	h.Helper()
	l, err := h.store.TopicLocation(h.Context(), domain.Operator(), h.project, domain.ByGUID(topic.GUID))
	h.check(err)
	return strings.TrimSpace(l.Label() + " " + string(l.By))
}

func (h modelHub) places(types ...domain.PlaceType) []domain.PlaceObject {
	h.Helper()
	places, err := h.store.Places(h.Context(), domain.Operator(), domain.PlaceQuery{ProjectID: h.project, Types: types})
	h.check(err)
	return places
}

func (h modelHub) names(types ...domain.PlaceType) string {
	var names []string
	for _, p := range h.places(types...) {
		names = append(names, p.Name)
	}
	return strings.Join(names, " ")
}

func (h modelHub) importPlaces(text string) domain.PlaceReport {
	h.Helper()
	var files importexport.PlaceFiles
	h.check(files.Add("places.json", strings.NewReader(text)))
	report, err := files.Store(h.Context(), h.store, domain.Operator(), h.project)
	h.check(err)
	return report
}

func (h modelHub) deleteModels() {
	models, err := h.store.Models(h.Context(), domain.Operator(), h.project)
	h.check(err)
	for _, m := range models {
		h.check(h.store.DeleteModel(h.Context(), domain.Operator(), h.project, m.ID))
	}
}

func TestTopicsFindTheirRoomsWhicheverComesFirst(t *testing.T) {
	h := newModelHub(t)
	// In the hall, 2 m from its corner.
	camera := domain.Viewpoint{Camera: &domain.Camera{Position: domain.Vector{X: 98, Y: 202, Z: 1.6}, Direction: domain.Vector{Y: 1}, Up: domain.Vector{Z: 1}, FieldOfView: 60}}
	early, seen := h.topic("early", about("Duct", "Beam")), h.topic("seen", camera)
	h.equal("without a model", h.where(early), "")
	h.depot()
	late, lamp := h.topic("late", about("Beam", "Duct")), h.topic("lamp", about("Lamp"))
	h.topic("lost", about("Unknown"))
	h.equal("places", []string{h.where(early), h.where(late), h.where(seen), h.where(lamp)},
		[]string{"Ground, Store elements", "Ground, Store elements", "Ground, 0.01 Hall viewpoint", "Upper, 1.02 Void elements"})
	h.equal("filters", []string{h.titles("floor", "Ground"), h.titles("room", "Store"), h.titles("zone", "Public"), h.titles("floor", nil)},
		[]string{"early seen late", "early late", "seen", "lost"})
	for field, want := range map[string]map[string]int{
		"floor": {"Ground": 3, "Upper": 1, "": 1}, "room": {"Store": 2, "0.01 Hall": 1, "1.02 Void": 1, "": 1}, "zone": {"Public": 1, "": 4},
	} {
		counts, err := h.store.TopicCounts(t.Context(), domain.Operator(), h.project, domain.Expr{}, field)
		h.check(err)
		h.equal("counts by "+field, counts, want)
	}

	_, err := h.store.PlaceTopic(t.Context(), domain.Operator(), h.project, domain.ByGUID(late.GUID), &domain.Placing{RoomID: globalID("Ell")})
	h.check(err)
	h.depot("(15000.,0.,2700.)", "(2000.,0.,2700.)")
	h.equal("the beam has moved", []string{h.where(early), h.where(late)}, []string{"Ground, 0.01 Hall elements", "Ground, 0.04 Ell person"})
	_, err = h.store.EditTopic(t.Context(), domain.Operator(), h.project, domain.ByGUID(seen.GUID), func(topic *domain.Topic) error {
		topic.Viewpoints = nil
		return nil
	})
	h.check(err)
	h.equal("without its viewpoint", h.where(seen), "")

	h.deleteModels()
	h.equal("without the model", []string{h.names(), h.where(early), h.where(late)}, []string{"", "", ""})
	h.depot()
	h.equal("with it again", h.where(late), "Ground, 0.04 Ell person")
}

func TestARevisionKeepsWhatPeopleChanged(t *testing.T) {
	h := newModelHub(t)
	h.depot()
	for _, flavor := range []string{"geojson", "local"} {
		collection, err := importexport.ExportPlaces(t.Context(), h.store, domain.Operator(), h.project, "", flavor)
		h.check(err)
		text, err := json.Marshal(collection)
		h.check(err)
		h.equal("arcs as "+flavor, bytes.Contains(text, []byte("ComplexPolygon")), flavor == "local")
		if flavor == "local" {
			h.equal("read back", h.importPlaces(string(text)), domain.PlaceReport{Unchanged: 12})
			h.importPlaces(strings.NewReplacer(`"name":"Hall"`, `"name":"Foyer"`, `"name":"Attic"`, `"name":"Loft"`).Replace(string(text)))
		}
	}
	h.check(h.store.DeletePlace(t.Context(), domain.Operator(), h.project, domain.SpacePlace, globalID("Apse"), false, nil))
	h.check(h.store.SetBuildingPosition(t.Context(), domain.Operator(), h.project, globalID("Building"),
		domain.BuildingPosition{Frame: domain.ModelFrame{Offset: domain.Vector{X: 100, Y: 200}, Rotation: 90}, Point: domain.Position{5, 52}}))

	// The hall shrinks, the apse and the ell are renamed, and both upper rooms go.
	h.depot("(0.,6000.)", "(0.,3000.)", "'Hall'", "'Lobby'", "'Apse'", "'Niche'", "'Ell'", "'Office'", "(#600,#700)", "()", "'Depot'", "'Works'")
	h.equal("rooms", h.names(domain.SpacePlace), "Loft Office Foyer Mirror Store")
	h.equal("the hall's area", math.Round(h.places(domain.SpacePlace)[2].Geometry.Area()), 56.0)
	building := h.places(domain.BuildingPlace)[0]
	h.equal("building", []any{building.Name, building.Geometry.Positions()[0]}, []any{"Works", domain.Position{5, 52, 12}})

	h.deleteModels()
	h.equal("what people changed, and what holds it", h.names(domain.PlaceLevels...), "Works Ground Upper Yard Loft Foyer")
}

func TestModelsOfOneBuildingShareItsFloors(t *testing.T) {
	h := newModelHub(t)
	copied := strings.NewReplacer("Building0", "BuildingX", "Ground0", "GroundX", "Upper0", "UpperX", "'Upper'", "'Level 1'", "(0.,0.,3000.)", "(0.,0.,2900.)",
		"(#100,#200,#300,#400,#500)", "()", "(#600,#700)", "()")
	h.add("Steel.ifc", "", copied.Replace(h.file("ifc/testdata/rooms.ifc")))
	topic := h.topic("placed", domain.Viewpoint{})
	_, err := h.store.PlaceTopic(t.Context(), domain.Operator(), h.project, domain.ByGUID(topic.GUID), &domain.Placing{FloorID: globalID("UpperX")})
	h.check(err)
	h.depot()
	h.equal("the model with rooms leads", h.names(domain.BuildingPlace, domain.FloorPlace), "Depot Ground Upper")
	h.equal("floors keep their ids", h.where(topic), "Upper person")
}

func TestAModelWithoutStoreysHasAFloorUntilAnotherBringsSome(t *testing.T) {
	h := newModelHub(t)
	h.add("Bare.ifc", "", strings.ReplaceAll(h.file("ifc/testdata/rooms.ifc"), "IFCBUILDINGSTOREY", "IFCGROUP"))
	clash := h.topic("clash", about("Duct", "Beam"))
	h.equal("alone", h.where(clash), "Ground level, Store elements")
	h.depot()
	h.equal("with storeys", []string{h.names(domain.FloorPlace), h.where(clash)}, []string{"Ground Upper", "Ground, Store elements"})
}

func TestABuildingsOffsetLaysItOnTheModels(t *testing.T) {
	h := newModelHub(t)
	h.importPlaces(h.file("bimjson/testdata/depot.json"))
	h.depot("(#100,#200,#300,#400,#500)", "()", "(15000.,0.,2700.)", "(11000.,0.,2700.)")
	clash := h.topic("clash", about("Duct", "Beam"))
	h.equal("apart", h.where(clash), "Depot: Ground elements")
	h.check(h.store.SetBuildingPosition(t.Context(), domain.Operator(), h.project, "depot",
		domain.BuildingPosition{Frame: domain.ModelFrame{Offset: domain.Vector{X: 100, Y: 200}, Rotation: 90}}))
	h.equal("in the round end of the room", h.where(clash), "Depot: Ground floor, 0.01 Café elements")
	h.equal("zone", h.titles("zone", "Public"), "clash")
}

func TestPlansHideRestrictedTopics(t *testing.T) {
	h := newModelHub(t)
	h.depot()
	editor := h.member(domain.Editor)
	team, err := h.store.SaveTeam(t.Context(), domain.Operator(), h.project, domain.Roster{Name: "Client"})
	h.check(err)
	secret := h.topic("secret", about("Duct", "Beam"))
	h.topic("plain", about("Duct", "Beam"))
	_, err = h.store.RestrictTopic(t.Context(), domain.Operator(), h.project, domain.ByGUID(secret.GUID), []string{team.ID})
	h.check(err)
	plan, err := h.store.FloorPlan(t.Context(), editor, h.project, domain.Placing{RoomID: globalID("Store")}, domain.Expr{})
	h.check(err)
	one := domain.PlaceTally{Topics: 1, Open: 1}
	h.equal("seen", []any{len(plan.Pins), len(plan.InRoom), plan.ByRoom[globalID("Store")], plan.OnFloor[globalID("Ground")]}, []any{1, 1, one, one})

	h.check(h.store.DeletePlace(t.Context(), editor, h.project, domain.SpacePlace, globalID("Store"), false, nil))
	h.equal("it follows the change of someone who cannot see it", h.where(secret), "Ground elements")
}

func TestSchependomlaanIsOneBuildingOfFiveFloors(t *testing.T) {
	folder := corpus.Path(t, "corpus/schependomlaan")
	h := newModelHub(t)
	// The first has GlobalIds of its own, and all its storeys at height 0.
	for _, name := range []string{"LINDEN - Kozijnen.ifcZIP", "ROOT-kalkzandsteen.ifczip", "ROOT-kanaalplaatvloer.ifczip", "ROOT-staal.ifczip"} {
		h.add(name, "", h.file(filepath.Join(folder, "models", name)))
	}
	plan, err := h.store.FloorPlan(t.Context(), domain.Operator(), h.project, domain.Placing{}, domain.Expr{})
	h.check(err)
	var floors []string
	for _, f := range plan.Plans.Floors {
		floors = append(floors, fmt.Sprint(f.Label, " ", f.Elevation))
	}
	h.equal("floors", floors, []string{"00 begane grond 0", "01 eerste verdieping 3", "02 tweede verdieping 6", "03 derde verdieping 9", "04 dak 12"})
	h.equal("position", h.places(domain.BuildingPlace)[0].Geometry.Positions(), []domain.Position{{5.3833333333, 52.15, 20}})
}

// BenchmarkLocate imports 10,000 topics into a project without plans and into one with, and then
// locates them all again.
func BenchmarkLocate(b *testing.B) {
	model, err := os.ReadFile("ifc/testdata/rooms.ifc")
	check := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	check(err)
	store, ctx, operator := dbtest.New(b), b.Context(), domain.Operator()
	for _, step := range []string{"import without plans", "import with plans", "locate again"} {
		b.Run(step, func(b *testing.B) {
			for range b.N {
				b.StopTimer()
				project, err := store.CreateProject(ctx, operator, step)
				check(err)
				archive := &domain.Archive{Version: "3.0"}
				for range 10_000 {
					view := about("Duct", "Beam")
					view.GUID = domain.NewGUID()
					archive.Topics = append(archive.Topics, &domain.Topic{GUID: domain.NewGUID(), Title: "Clash", Viewpoints: []domain.Viewpoint{view}})
				}
				addModel := func() {
					_, err := importexport.AddModel(ctx, store, operator, project.ID, importexport.ModelFile{Name: "Depot.ifc", Body: bytes.NewReader(model)})
					check(err)
				}
				addTopics := func() {
					_, err := store.Import(ctx, operator, project.ID, db.Import{Files: []db.ImportFile{{Name: "a.bcf", Archive: archive}}})
					check(err)
				}
				before, timed := func() {}, addTopics
				switch step {
				case "import with plans":
					before = addModel
				case "locate again":
					before, timed = addTopics, addModel
				}
				before()
				b.StartTimer()
				timed()
			}
		})
	}
}
