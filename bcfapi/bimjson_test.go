package bcfapi

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bcfhub/domain"
	"bcfhub/internal/corpus"
)

const placesAt = "/api/v1" + projectPath + "/bimjson"

func (h *hub) sendPlaces(path string) answer {
	content, err := os.ReadFile(path)
	h.ok(err)
	return h.send("POST", placesAt, content)
}

func (h *hub) withDepot() *hub {
	h.sendPlaces("../importexport/bimjson/testdata/depot.json").is(201, `{"created":7,"warnings":[]}`)
	return h
}

func TestPlacesGoInAndOut(t *testing.T) {
	t.Parallel()
	h := newHub(t).withDepot()
	all, events := h.get(placesAt), h.lastEvent()
	if !strings.Contains(string(all.body), `"asset":12345678901234567890`) {
		t.Errorf("digits were lost: %s", all.body)
	}
	h.send("POST", placesAt, all.body).is(201, `{"unchanged":7}`)
	h.sendPlaces("../importexport/bimjson/testdata/depot.json").is(201, `{"unchanged":7}`)
	h.send("POST", placesAt, `{"features":[{"type":"Site","id":"new","geometry":null},{"type":"Site","id":"bad"}]}`).says(400, "$.features[1].geometry")
	h.as(domain.Responder).send("POST", placesAt, all.body).says(403, "editor")
	if h.send("GET", "/bimjson/sites/new", nil).is(404); h.lastEvent() != events {
		t.Error("an event without a change")
	}
	// 2 m east and 3 m north, by the radii of curvature there.
	h.get(placesAt+"?type=component&flavor=geojson").is(200, `{"features":[{"flavor":"geojson","geometry":{"angle":1.5}}]}`)
	world := h.get("/bimjson/components/pump?flavor=geojson")
	if !strings.Contains(string(world.body), "[5.850029") || !strings.Contains(string(world.body), ",51.840026") {
		t.Errorf("%s", world.body)
	}
	h.send("PUT", "/bimjson/components/pump", world.body, "If-Match", world.header.Get("ETag")).is(200, `{"geometry":{"coordinates":[2,3,0.5]}}`)
}

func TestTheAuthorsSamplesAreStoredInAnyOrder(t *testing.T) {
	paths, _ := filepath.Glob(corpus.Path(t, "corpus/bimjson") + "/*.json")
	t.Parallel()
	h := newHub(t)
	var last answer
	for _, path := range paths {
		last = h.sendPlaces(path).is(201, `{"created":1}`)
	}
	if n := strings.Count(string(last.body), "does not have yet"); n != 2 {
		t.Errorf("want the site and the building missing: %s", last.body)
	}
	h.send("POST", placesAt, h.get(placesAt+"?flavor=geojson&type=Zone").body).is(201, `{"unchanged":1}`)
	h.send("POST", placesAt, h.get(placesAt).body).is(201, `{"unchanged":9}`)
}

func TestPlacesAreFoundByRouteAndFilter(t *testing.T) {
	t.Parallel()
	h := newHub(t).withDepot()
	for path, id := range map[string]string{
		"sites/": "yard", "sites?installation=North Group": "yard", "sites?installation=South": "", "sites?name=%00'%FF": "",
		"buildings/depot/spaces/": "hall", "buildings/depot/spaces?floor_id=ground": "hall", "buildings/depot/spaces?floor_id=roof": "",
		"sites/yard/components?system_id=heating": "pump", "spaces?zone_id=public&height=3.2": "hall", "floors?is_ground_floor=false": "",
	} {
		want := `{"features":[{"id":"` + id + `"}]}`
		if id == "" {
			want = `{"features":[]}`
		}
		h.as(domain.Viewer).get("/bimjson/"+path).is(200, want)
	}
	h.get("/bimjson/buildings/depot/spaces/hall").is(200, `{"name":"Café","date_created":"2030-01-02T08:00:00-05:00"}`)
	h.get("/bimjson/attributes/Warranty").is(200, `{"type":"AttributeCollection","attributes":[{"properties":{"years":5}}]}`)
	h.send("POST", "/bimjson/floors", `{"id":"roof","geometry":null,"properties":{"building_id":"depot"}}`).is(201)
	for _, path := range []string{"floors/roof/spaces/hall", "buildings/shed/spaces", "sites/%00'%FF", "attributes/Space", "rooms"} {
		h.send("GET", "/bimjson/"+path, nil).says(404, "")
	}
	first := h.get("/bimjson/floors?limit=1").is(200, `{"features":[{"id":"ground"}]}`)
	next, _, _ := strings.Cut(strings.TrimPrefix(first.header.Get("Link"), "<"+h.url), ">")
	if h.get(next).is(200, `{"features":[{"id":"roof"}]}`).header.Get("Link") != "" {
		t.Error("the last page has a next")
	}
	h.send("GET", "/bimjson/floors?limit=0", nil).says(400, "limit")

	h.send("DELETE", "/bimjson/buildings/depot", nil).says(409, "cascade")
	h.get("/bimjson/components/pump")
	h.send("DELETE", "/bimjson/buildings/depot?cascade=true", nil).is(204)
	h.get(placesAt).is(200, `{"features":[{"id":"yard"}]}`)
}

func TestEveryPlaceTypeIsCreatedChangedAndDeleted(t *testing.T) {
	t.Parallel()
	h := newHub(t)
	viewer := h.as(domain.Viewer)
	for _, res := range placeResources {
		list := "/bimjson/" + strings.Replace(res.plural, "{attribute_type}", "Warranty", 1)
		const body = `{"id":"a/b \"c\" ?é","name":"Old\u0000","geometry":null}`
		viewer.send("POST", list, body).says(403, "editor")
		made := h.send("POST", list, body).is(201, body)
		one, tag := strings.TrimPrefix(made.header.Get("Location"), h.url), made.header.Get("ETag")
		h.send("POST", list, body).says(409, "already")
		viewer.send("GET", one, nil, "If-None-Match", tag).is(304)
		viewer.send("PUT", one, body).says(403, "editor")
		viewer.send("DELETE", one, nil).says(403, "editor")
		h.send("PUT", one, `{"id":"other","geometry":null}`).says(400, "cannot change")
		h.send("PUT", one, `{"name":"New","geometry":null}`, "If-Match", tag).is(200, `{"name":"New"}`)
		h.send("PUT", one, body, "If-Match", tag).says(412, "changed")
		h.send("DELETE", one, nil, "If-Match", tag).says(412, "changed")
		h.send("DELETE", one, nil).is(204)
		h.send("GET", one, nil).is(404)
	}
}

func TestPlacesStayInTheirProject(t *testing.T) {
	t.Parallel()
	h := newHub(t).withDepot()
	other := h.inNewProject(t)
	stranger := other.as(domain.Editor)
	h.ok(h.store.RemoveMember(h.Context(), h.actor, h.project, "editor@example.org"))
	for _, outsider := range []*hub{stranger, h.withKey(domain.Key{ProjectID: other.project})} {
		outsider.get("/bimjson/sites").is(200, `{"features":[]}`)
		outsider.send("POST", "/bimjson/zones?project_id="+h.project, `{}`).says(404, "no project")
		for _, method := range []string{"GET", "PUT", "DELETE"} {
			outsider.send(method, "/bimjson/zones/public", `{}`).is(404)
		}
	}
	h.send("POST", "/bimjson/zones", `{}`).says(400, "project_id")
	h.send("POST", "/bimjson/spaces", `{"geometry":null,"floorId":"ground"}`).is(201)
	other.withDepot()
	h.send("GET", "/bimjson/sites/yard", nil).says(409, "project_id")
	other.send("DELETE", "/bimjson/sites/yard?cascade=true&project_id={project_id}", nil).is(204)
	h.get("/bimjson/sites/yard/spaces").is(200, `{"features":[{},{}]}`)
}
