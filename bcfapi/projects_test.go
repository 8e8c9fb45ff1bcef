package bcfapi

import (
	"bytes"
	"testing"

	"bcfhub/domain"
	"bcfhub/importexport"
)

func (h *hub) addModel() {
	const model = "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n#1=IFCPROJECT('0project000000000000aA',$,'P',$,$,$,$,$,$);\n" +
		"#2=IFCWALL('0wall000000000000000aA',$,'W',$,$,$,$,$,$);\nENDSEC;\nEND-ISO-10303-21;\n"
	_, err := importexport.AddModel(h.Context(), h.store, h.actor, h.project, importexport.ModelFile{Name: "walls.ifc", Body: bytes.NewReader([]byte(model))})
	h.ok(err)
}

func TestAnOfferedFileTiesATopicToItsModel(t *testing.T) {
	t.Parallel()
	h := newHub(t).seed()
	h.addModel()
	offer := h.get("/bcf/3.0"+projectPath+"/files_information").is(200, `[{"file":{"filename":"walls.ifc","ifc_project":"0project000000000000aA"}}]`)
	files := []any{offer.json().([]any)[0].(object)["file"]}
	h.send("PUT", topicAt+"/files", files).is(200, jsonText(files))
	topic, err := h.store.Topic(t.Context(), h.actor, h.project, domain.ByGUID(seedTopic))
	h.ok(err)
	if models, err := h.store.TopicModels(t.Context(), h.actor, h.project, topic); err != nil || len(models.Wanted) != 1 {
		t.Errorf("got %+v, %v", models, err)
	}
}

func TestProjectsAndMembers(t *testing.T) {
	t.Parallel()
	h := newHub(t).as(domain.Viewer)
	h.withKey(domain.Key{ProjectID: h.project}).send("POST", "/api/v1/projects", `{"name":"Mine"}`).says(403, "limited")
	h.send("POST", "/api/v1/projects", `{}`).says(400, "name")
	h.project = h.send("POST", "/api/v1/projects", `{"name":"Mine"}`).is(201).text("project_id")
	const members = "/api/v1" + projectPath + "/members"
	h.send("PUT", members+"/New+1%40example.org", `{"role":"editor"}`).is(200, `{"email":"new+1@example.org","role":"editor"}`)
	h.send("PUT", members+"/new+1@example.org", `{"role":"viewer"}`).is(200)
	h.send("PUT", members+"/new+1@example.org", `{"role":"boss"}`).says(400, "not a role")
	h.send("PUT", members+"/nobody", `{"role":"viewer"}`).says(400, "e-mail")
	h.get(members).is(200, `[{"email":"new+1@example.org","role":"viewer"},{"role":"coordinator"}]`)
	h.send("DELETE", members+"/new+1@example.org", nil).is(200)
	h.get(members).is(200, `[{"email":"viewer@example.org"}]`)
}
