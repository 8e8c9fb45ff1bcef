package bcfapi

import (
	"strings"
	"testing"

	"bcfhub/domain"
)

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
