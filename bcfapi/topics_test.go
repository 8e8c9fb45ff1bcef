package bcfapi

import (
	"bytes"
	"fmt"
	"net/url"
	"strings"
	"testing"

	"bcfhub/domain"
	"bcfhub/importexport"
)

func TestTopicQueries(t *testing.T) {
	inBothVersions(t, func(h *hub, root string) {
		list := root + projectPath + "/topics"
		h.send("DELETE", root+topicPath, nil).is(200)
		h.get(list).is(200, `[]`)
		var created []answer
		for _, body := range []string{
			`{"title":"a","topic_status":"Open","labels":["Fire"],"assigned_to":"Editor@example.org","index":3}`,
			`{"title":"b","topic_status":"Closed","labels":["Fire safety","MEP"],"index":1,"description":"100% it's_ok?"}`,
			`{"title":"C","due_date":"2030-06-01"}`,
		} {
			created = append(created, h.send("POST", list, body).is(201))
		}
		h.send("POST", list+"/"+created[0].text("guid")+"/comments", `{"comment":"x"}`).is(201)
		for query, want := range map[string]string{
			"":                   "a b C",
			"page=2&$select=x":   "a b C",
			"$top=0":             "",
			"%24top=1&%24skip=1": "b",
			"$skip=9223372036854775807&$top=9223372036854775807": "",
			"$orderby=index desc":                                "a b C",
			"$orderby=index":                                     "C b a",
			"$orderby=modified_date":                             "b C a",
			"$orderby=priority desc":                             "C b a",
			"$filter=topic_status ne 'Open'":                     "b C",
			"$filter=topic_status eq null":                       "C",
			"$filter=not (index gt 1)":                           "b C",
			"$filter=topic_status in ('Open',null)":              "a C",
			"$filter=assigned_to eq 'editor@EXAMPLE.org'":        "a",
			"$filter=tolower(title) eq 'c' or title eq 'A'":      "C",
			"$filter=contains(labels,'Fire')":                    "a",
			"$filter=labels/any(l: startswith(l,'Fire'))":        "a b",
			"$filter=labels/any(l: l eq 'MEP' and index eq 1)":   "b",
			"$filter=labels/all(l: l eq 'Fire')":                 "a C",
			"$filter=endswith(description,'%25 it''s_ok?')":      "b",
			"$filter=contains(title,'%25')":                      "",
			"$filter=due_date eq 2030-06-01T02:00:00+02:00":      "C",
			"$filter=due_date lt '2030-06-02'":                   "C",
			"$filter=server_assigned_id eq '3'":                  "b",

			"$filter=guid eq " + strings.ToUpper(created[2].text("guid")):  "C",
			"$filter=modified_date gt " + created[1].text("creation_date"): "a C",
		} {
			if got := h.get(list + "?" + query).column("title"); got != want {
				h.Errorf("%s: got %q, want %q", query, got, want)
			}
		}
		h.send("GET", list+"?$filter=colour eq 'x'", nil).says(400, `position 1: "colour" is not a field`).says(400, "topic_status")
		h.get(list+"?$filter="+url.QueryEscape(strings.Repeat("title eq 'x' or ", 500)+"false")).is(200, `[]`)
	})
}

func TestPagesAreStableAndWhole(t *testing.T) {
	t.Parallel()
	h := newHub(t)
	for range 12 {
		h.send("POST", topics30, `{"title":"same"}`).is(201)
	}
	var pages []string
	for skip := 0; skip < 12; skip += 5 {
		pages = append(pages, h.get(fmt.Sprint(topics30, "?$orderby=title&$top=5&$skip=", skip)).column("server_assigned_id"))
	}
	const want = "1 2 3 4 5 6 7 8 9 10 11 12"
	if got := strings.Join(pages, " "); got != want {
		t.Errorf("pages: %s", got)
	}
	if got := h.get(topics30 + "?$orderby=server_assigned_id").column("server_assigned_id"); got != want {
		t.Errorf("by id: %s", got)
	}
	h.get("/bcf/3.0/projects?$skip=1").is(200, `[]`)
}

func TestBadWritesAreRefused(t *testing.T) {
	inBothVersions(t, func(h *hub, root string) {
		const topics, comments, references = projectPath + "/topics", topicPath + "/comments", topicPath + "/document_references"
		before := h.lastEvent()
		for _, c := range []struct {
			method, path, body string
			status             int
			words              string
		}{
			{"POST", topics, ``, 400, "no body"},
			{"POST", topics, `{"title":`, 400, "not JSON"},
			{"POST", topics, `{"title":"a"} x`, 400, "at byte 15"},
			{"POST", topics, `[]`, 400, "The body must be of type object"},
			{"POST", topics, "{\"title\":\"\xe4\"}", 400, "UTF-8"},
			{"POST", topics, `{"title":" "}`, 400, "title"},
			{"POST", topics, `{"title":"a\u0000"}`, 400, "NUL"},
			{"POST", topics, `{"title":"a","labels":"x"}`, 400, "labels must be of type array"},
			{"POST", topics, `{"title":"a","index":1.5}`, 400, "index must be of type integer"},
			{"POST", topics, `{"title":"a","due_date":"soon"}`, 400, `"soon" is not a date`},
			{"POST", topics, `{"title":"a","due_date":5}`, 400, "not a date"},
			{"POST", topics, `{"title":"a","guid":"x"}`, 400, "not a GUID"},
			{"POST", topics, `{"title":"a","guid":"` + strings.ToUpper(seedTopic) + `"}`, 409, "exists"},
			{"POST", topics, `{"title":"a","bim_snippet":{"snippet_type":"x"}}`, 400, "all of"},
			{"POST", topics, `{"title":"a","labels":[` + strings.Repeat(`0,`, maxValues) + `0]}`, 413, "values"},
			{"PUT", topicPath, `{}`, 400, "title"},
			{"PUT", projectPath, `{}`, 400, "name"},
			{"PUT", topicPath + "/files", `null`, 400, "no body"},
			{"PUT", topicPath + "/files", `{}`, 400, "array"},
			{"PUT", topicPath + "/related_topics", `[{}]`, 400, "related_topic_guid"},
			{"PUT", topicPath + "/related_topics", `[{"related_topic_guid":"x"}]`, 400, "not a GUID"},
			{"POST", comments, `{}`, 400, "text or a viewpoint"},
			{"POST", comments, `{"comment":" ","viewpoint_guid":"{viewpoint_guid}"}`, 400, "blank"},
			{"POST", comments, `{"comment":"a","viewpoint_guid":"{free}"}`, 400, "no viewpoint"},
			{"POST", comments, `{"comment":"a","guid":"{comment_guid}"}`, 409, "already"},
			{"POST", references, `{}`, 400, "either"},
			{"POST", references, `{"url":"a","document_guid":"{document_guid}"}`, 400, "not both"},
			{"POST", references, `{"document_guid":"{free}"}`, 400, "no document"},
			{"POST", references, `{"url":"a","guid":"{reference_guid}"}`, 409, "already"},
			{"POST", projectPath + "/documents?guid={document_guid}", `x`, 409, "exists"},
			{"POST", projectPath + "/documents?guid=x", `x`, 400, "not a GUID"},
			{"POST", projectPath + "/documents?filename=%00", `x`, 400, "NUL"},
		} {
			if a := h.send(c.method, root+c.path, c.body).says(c.status, c.words); strings.Contains(a.text("message"), "Fields") {
				h.Errorf("a Go name shows in %s", a.body)
			}
		}
		if h.lastEvent() != before {
			h.Error("the project changed")
		}
	})
}

func TestClientsHabitsAreAccepted(t *testing.T) {
	inBothVersions(t, func(h *hub, root string) {
		a := h.send("POST", root+projectPath+"/topics/", "\ufeff"+`{"guid":"00000000-0000-0000-0000-000000000000","title":"<b>ü</b>","vendor":{"x":1},
			"due_date":"0001-01-01T00:00:00","labels":[null,"a","a"],"reference_links":[""],"bim_snippet":{},"topic_status":"unheard of","index":null}`,
			"Content-Type", "application/x-www-form-urlencoded",
		).is(201, `{"title":"<b>ü</b>","due_date":null,"labels":["a"],"reference_links":[],"bim_snippet":null}`)
		at := root + projectPath + "/topics/"
		if want := h.url + h.fill(at) + a.text("guid"); a.header.Get("Location") != want || strings.HasPrefix(a.text("guid"), "00000000") {
			h.Errorf("Location is %s, want %s with a new GUID", a.header.Get("Location"), want)
		}
		h.get(strings.Replace(at, "{project_id}", strings.ToUpper(h.project), 1) + strings.ToUpper(a.text("guid")))
		h.get(root+projectPath+"/extensions").is(200, `{"topic_status":["Open","In Progress","Resolved","Closed","unheard of"]}`)
	})
}

func TestPutKeepsWhatTheVersionCannotSay(t *testing.T) {
	t.Parallel()
	h := newHub(t).seed()
	const reply21, reply30 = "/bcf/2.1" + topicPath + "/comments/{free}", topicAt + "/comments/{free}"
	h.send("POST", "/bcf/2.1"+topicPath+"/comments", `{"guid":"{free}","comment":"Yes","reply_to_comment_guid":"{comment_guid}"}`).is(201)
	h.send("PUT", reply30, `{"comment":"No"}`).is(200, `{"reply_to_comment_guid":null}`)
	h.get(reply21).is(200, h.fill(`{"comment":"No","reply_to_comment_guid":"{comment_guid}"}`))
	h.send("PUT", reply21, `{"comment":"No"}`).is(200, `{"reply_to_comment_guid":null}`)

	topic := h.get(topicAt).json().(object)
	topic["title"] = "Renamed"
	h.send("PUT", topicAt, topic).is(200)
	files := h.get(topicAt + "/files").json().([]any)
	files[0].(object)["file_name"] = "air.ifc"
	h.send("PUT", topicAt+"/files", files).is(200, `[{"filename":"air.ifc"}]`)
	got, err := h.store.Topic(t.Context(), h.actor, h.project, domain.ByGUID(seedTopic))
	h.ok(err)
	if got.Snippet.Content.IsZero() || got.Files[0].Content.IsZero() || !got.Files[0].Internal || len(got.Related) != 1 || len(got.DocumentRefs) != 1 {
		t.Errorf("lost something: %+v", got)
	}
}

// TestAuthorizationTellsTheTruth tries every action as every role, and compares with what was offered.
func TestAuthorizationTellsTheTruth(t *testing.T) {
	t.Parallel()
	base := newHub(t)
	const topic = `{"title":"t","assigned_to":%q,"topic_status":%q}`
	for _, who := range []struct {
		role        domain.Role
		own, reader bool
	}{{role: domain.Viewer}, {role: domain.Responder}, {role: domain.Responder, own: true}, {role: domain.Editor}, {role: domain.Coordinator}, {role: domain.Coordinator, reader: true}} {
		t.Run(fmt.Sprint(who), func(t *testing.T) {
			owner := base.inNewProject(t)
			h, assignee := owner.as(who.role).withKey(domain.Key{ReadOnly: who.reader}), ""
			author := owner
			if who.own {
				author, assignee = h, h.actor.User.Email
			}
			owner.send("POST", topics30, fmt.Sprintf(`{"guid":"{topic_guid}",`+topic[1:], assignee, "Open")).is(201)
			author.send("POST", topicAt+"/comments", `{"guid":"{comment_guid}","comment":"c"}`).is(201)
			author.send("POST", topicAt+"/viewpoints", `{"guid":"{viewpoint_guid}","perspective_camera":{camera}}`).is(201)
			for _, try := range [][5]string{
				{projectPath, "update", "PUT", "", `{"name":"n"}`},
				{projectPath, "createTopic", "POST", "/topics", `{"title":"t"}`},
				{projectPath, "createDocument", "POST", "/documents", `x`},
				{commentPath, "update", "PUT", "", `{"comment":"d"}`},
				{commentPath, "delete", "DELETE", "", ""},
				{viewpointPath, "delete", "DELETE", "", ""},
				{topicPath, "Closed", "PUT", "", fmt.Sprintf(topic, assignee, "Closed")},
				{topicPath, "update", "PUT", "", fmt.Sprintf(topic, assignee, "Resolved")},
				{topicPath, "updateBimSnippet", "PUT", "/snippet", `x`},
				{topicPath, "updateRelatedTopics", "PUT", "/related_topics", `[{"related_topic_guid":"{free}"}]`},
				{topicPath, "updateDocumentReferences", "POST", "/document_references", `{"url":"u"}`},
				{topicPath, "updateFiles", "PUT", "/files", `[{"filename":"f"}]`},
				{topicPath, "createComment", "POST", "/comments", `{"comment":"c"}`},
				{topicPath, "createViewpoint", "POST", "/viewpoints", `{"perspective_camera":{camera}}`},
				{topicPath, "delete", "DELETE", "", ""},
			} {
				entity, name := "/bcf/3.0"+try[0], try[1]
				offered := strings.Contains(jsonText(h.get(entity + withAuth).json().(object)["authorization"]), `"`+name+`"`)
				if a := h.send(try[2], entity+try[3], try[4]); offered && a.status > 201 || !offered && a.status != 403 {
					t.Errorf("%s on %s: offered %v, but status %d", name, try[0], offered, a.status)
				}
			}
		})
	}
}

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

func TestOfferedStatusesFollowTheWorkflow(t *testing.T) {
	t.Parallel()
	h := newHub(t).seed()
	settings := domain.Settings{States: []domain.State{{Name: "Approved", Status: "Closed", Category: domain.CategoryClosed, Role: domain.Coordinator}}}
	h.exec("UPDATE projects SET settings = '" + jsonText(settings) + "'")
	h.get(topicAt+withAuth).is(200, `{"authorization":{"topic_status":["Open","In Progress","Resolved","Closed"]}}`)
	editor := h.as(domain.Editor)
	editor.get(topicAt+withAuth).is(200, `{"authorization":{"topic_status":["Open","In Progress","Resolved"]}}`)
	editor.send("PUT", topicAt, `{"title":"t","topic_status":"Closed"}`).says(403, "Approved")
}
