package bcfapi

import (
	"testing"

	"bcfhub/domain"
)

func TestATopicsLocationIsFoundAndCorrected(t *testing.T) {
	t.Parallel()
	h := newHub(t).withDepot()
	const topics = "/bcf/3.0" + projectPath + "/topics"
	guid := h.send("POST", topics, object{"title": "Leak"}).is(201).text("guid")
	location := "/api/v1" + projectPath + "/topics/" + guid + "/location"
	h.get(location).is(200, `{"floor":"","room":"","zones":[]}`)
	h.send("POST", topics+"/"+guid+"/viewpoints", `{"orthogonal_camera":{"camera_view_point":{"x":12,"y":3,"z":20},
		"camera_direction":{"x":0,"y":0,"z":-1},"camera_up_vector":{"x":0,"y":1,"z":0},"view_to_world_scale":9,"aspect_ratio":1}}`).is(201)
	const found = `{"floor_id":"ground","room_id":"hall","room":"0.01 Café","zones":["Public"],"point":[12,3],"located_by":"viewpoint"}`
	h.get(location).is(200, found)
	h.get("/api/v1"+projectPath+"/topics?$filter=zone%20eq%20'Public'").is(200, `[{"title":"Leak"}]`)

	// Inside the column, which is a hole in the room.
	h.send("PUT", location, `{"floor_id":"ground","point":[5,3]}`).is(200, `{"floor":"Ground floor","room":"","located_by":"person"}`)
	events := h.lastEvent()
	h.send("PUT", location, `{"floor_id":"ground","point":[5,3]}`).is(200)
	h.send("PUT", location, `{"room_id":"attic"}`).says(400, `no room "attic"`)
	h.send("PUT", location, `{"floor_id":"ground","point":[5]}`).says(400, "two numbers")
	h.send("PUT", location, `{"floor_id":"ground","point":[5,1e300]}`).says(400, "1e9")
	h.as(domain.Responder).send("DELETE", location, nil).says(403, "editor")
	if h.get(location).is(200, `{"point":[5,3]}`); h.lastEvent() != events {
		t.Error("an event without a change")
	}
	h.send("DELETE", location, nil).is(200, found)
}
