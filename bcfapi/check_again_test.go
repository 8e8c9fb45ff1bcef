package bcfapi

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"bcfhub/domain"
)

func TestCheckAgain(t *testing.T) {
	t.Parallel()
	h := newHub(t)
	const root = "/api/v1/projects/{project_id}"
	shed, err := os.ReadFile("../importexport/ifc/testdata/shed.ifc")
	h.ok(err)
	team, err := h.store.SaveTeam(h.Context(), domain.Operator(), h.project, domain.Roster{Name: "Insiders"})
	h.ok(err)
	about := func(status, globalID string, teams ...string) string {
		topic, err := h.store.CreateTopic(h.Context(), domain.Operator(), h.project, &domain.Topic{
			Title: "Topic", Status: status, Own: domain.Own{RestrictedTo: teams},
			Viewpoints: []domain.Viewpoint{{Selection: []domain.Component{{IfcGUID: globalID}}}},
		})
		h.ok(err)
		return topic.GUID
	}
	wall, mat, hidden := about("Open", "Wall000000000000000000"), about("Resolved", "Mat0000000000000000000"), about("Open", "Wall000000000000000000", team.ID)
	editor := h.as(domain.Editor)
	flagged := func(h *hub, want ...string) {
		t.Helper()
		if got := h.get(root + "/check-again").column("topic_guid"); got != strings.Join(want, " ") {
			t.Fatalf("flagged: %s, want %s", got, want)
		}
	}

	modelID := editor.send("POST", root+"/models?filename=Shed.ifc", shed).is(201, `{"name": "Shed.ifc"}`).json().(object)["model_id"]
	model := fmt.Sprint(root, "/models/", modelID)
	editor.get(root+"/elements/Wall000000000000000000").is(200, jsonText(object{"model_id": modelID, "model": "Shed.ifc", "topic_guids": []string{wall}}))
	flagged(h)
	h.send("GET", model+"/changes", nil).says(404, "only one revision")
	revised := strings.NewReplacer("(1000.,0.,0.)", "(1000.,250.,0.)", "'Brick'", "'Timber'").Replace(string(shed))
	editor.send("POST", root+"/models?filename=Shed.ifc", []byte(revised)).is(201, `{"revision": 2, "changes": {"elements": 3, "moved": 3, "properties": 1}}`)
	flagged(editor, wall, mat)
	flagged(h, wall, mat, hidden)

	const moved = `{"global_id": "Wall000000000000000000", "kinds": ["moved", "properties"], "distance": 0.25,
		"values": [{"name": "Material", "old": "Brick", "new": "Timber"}]}`
	h.get(model+"/revisions").is(200, `[{"revision": 2, "changes": {"moved": 3}}, {"revision": 1}]`)
	h.get(model+"/changes?kind=moved&$skip=2&$top=5").is(200, `{"from": 1, "to": 2, "total": 3, "elements": [`+moved+`]}`)
	h.get(model+"/revisions?$skip=1").is(200, `[{"revision": 1}]`)
	h.get(root+"/models?$skip=1").is(200, `[]`)
	h.get(root+"/check-again?$skip=1&$top=1").is(200, `[{"topic_guid": "`+mat+`"}]`)
	h.get(model+"/changes?kind=added").is(200, `{"total": 0, "elements": []}`)
	for query, words := range map[string]string{"to=3": "revisions 1 to 2", "from=2": "revisions 1 to 2", "$top=-1": "whole number", "kind=bent": "no kind"} {
		h.send("GET", model+"/changes?"+query, nil).says(400, words)
	}
	h.get(root+"/topics?$filter=check_again/any(c: c eq 'unchanged')").is(200, `[{"guid": "`+mat+`"}]`)
	h.get(root+"/topics/"+wall+"/check").is(200,
		`{"flagged": true, "raised_against": [{"revision": 1}], "checks": [{"reason": "changed", "from": 1, "to": 2, "elements": [`+moved+`]}]}`)

	answer := func(h *hub, guid, verdict string) answer {
		return h.send("POST", root+"/topics/"+guid+"/check", `{"verdict": "`+verdict+`"}`)
	}
	answer(h.as(domain.Responder), wall, "confirm").is(403)
	answer(editor, hidden, "confirm").is(404)
	answer(editor, wall, "confirm").is(200, `{"topic_status": "Resolved"}`)
	answer(editor, wall, "reopen").says(409, "not in Check again")
	answer(editor, mat, "reopen").is(200, `{"topic_status": "Open"}`)
	flagged(h, hidden)
}
