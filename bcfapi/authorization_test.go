package bcfapi

import (
	"fmt"
	"strings"
	"testing"

	"bcfhub/domain"
)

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
