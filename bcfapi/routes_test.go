package bcfapi

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"bcfhub/domain"
)

// call is a good request to one route of a seeded project.
type call struct {
	role  domain.Role // the least that may make it; a viewer if not set
	query string
	body  string
	want  string // JSON that the reply holds, or the bytes of a file
	// after is a path to GET next, and the JSON that it holds. Without JSON, it must be gone.
	after, then string
	schema      string // the standard's, for the reply or each of its rows
}

const (
	topicSchema     = "Collaboration/Topic/topic_GET.json"
	commentSchema   = "Collaboration/Comment/comment_GET.json"
	viewpointSchema = "Collaboration/Viewpoint/viewpoint_GET.json"
	referenceSchema = "Collaboration/DocumentReference/document_reference_GET.json"
	documentSchema  = "Collaboration/Document/document_GET.json"
	fileSchema      = "Collaboration/File/file_GET.json"
	relatedSchema   = "Collaboration/RelatedTopic/related_topic_GET.json"
	projectSchema   = "Project/project_GET.json"

	withAuth = "?includeAuthorization=true"
)

// calls has a row for every BCF route, by its id.
var calls = map[string]call{
	"getAuth":        {want: `{"http_basic_supported":false,"supported_oauth2_flows":["authorization_code_grant"]}`, schema: "../2.1/Authentication/auth_GET.json"},
	"getCurrentUser": {want: `{"id":"viewer@example.org"}`, schema: "User/user_GET.json"},

	"listProjects":  {query: "?$top=1", want: `[{"name":"Depot"}]`, schema: projectSchema},
	"getProject":    {want: `{"project_id":"{project_id}","authorization":{"project_actions":[]}}`, schema: projectSchema},
	"updateProject": {role: domain.Coordinator, body: `{"name":"Yard"}`, want: `{"name":"Yard"}`, after: projectPath, then: `{"name":"Yard"}`, schema: projectSchema},
	"getExtensions": {schema: "Project/extensions_GET.json", want: `{"topic_label":["MEP"],"stage":[],"snippet_type":["clash"],
		"users":["coordinator@example.org","editor@example.org","responder@example.org","viewer@example.org"],
		"user_id_type":["coordinator@example.org","editor@example.org","responder@example.org","viewer@example.org"]}`},

	"listTopics": {query: withAuth, want: `[{"guid":"{topic_guid}","authorization":{"topic_actions":[],"topic_status":["Open"]}}]`, schema: topicSchema},
	"getTopic":   {want: `{"title":"Duct hits beam","creation_author":"coordinator@example.org","modified_date":null,"authorization":null}`, schema: topicSchema},
	"createTopic": {
		role: domain.Editor, query: withAuth, body: `{"guid":"{free}","title":"New","topic_status":"Odd","due_date":"2030-01-02T00:00:00+0100"}`, schema: topicSchema,
		want: `{"guid":"{free}","due_date":"2030-01-01T23:00:00Z","labels":[]}`, after: projectPath + "/topics/{free}", then: `{"topic_status":"Odd"}`,
	},
	"updateTopic": {
		role: domain.Editor, body: `{"title":"Moved","index":0}`, want: `{"title":"Moved","modified_author":"editor@example.org"}`, schema: topicSchema,
		after: topicPath, then: `{"index":0,"topic_status":null,"labels":[],"bim_snippet":null}`,
	},
	"deleteTopic": {role: domain.Coordinator, after: topicPath},
	"getSnippet":  {want: "the snippet"},
	"updateSnippet": {
		role: domain.Editor, query: "?filename=b.csv", body: "1;2", schema: topicSchema,
		want: `{"bim_snippet":{"snippet_type":"clash","is_external":false,"reference":"b.csv"}}`,
	},

	"listFilesInformation": {want: `[]`},
	"listFiles":            {want: `[{"filename":"ducts.ifc","file_name":"ducts.ifc"}]`, schema: fileSchema},
	"updateFiles": {
		role: domain.Editor, body: `[{"file_name":"a.ifc"},{"filename":"b.ifc"}]`, want: `[{},{}]`, schema: fileSchema,
		after: topicPath + "/files", then: `[{"filename":"a.ifc"},{"file_name":"b.ifc"}]`,
	},

	"listComments": {query: withAuth, want: `[{"comment":"Lower it?","authorization":{"comment_actions":[]}}]`, schema: commentSchema},
	"getComment":   {want: `{"guid":"{comment_guid}","topic_guid":"{topic_guid}"}`, schema: commentSchema},
	"createComment": {
		role: domain.Responder, body: `{"viewpoint_guid":"{viewpoint_guid}"}`, want: `{"comment":"","author":"responder@example.org"}`, schema: commentSchema,
		after: topicPath + "/comments", then: `[{},{"viewpoint_guid":"{viewpoint_guid}"}]`,
	},
	"updateComment": {
		role: domain.Coordinator, body: `{"comment":"Raise it"}`, want: `{"modified_author":"coordinator@example.org"}`, schema: commentSchema,
		after: commentPath, then: `{"comment":"Raise it"}`,
	},
	"deleteComment": {role: domain.Coordinator, after: commentPath},

	"listViewpoints": {query: withAuth, want: `[{"guid":"{viewpoint_guid}","snapshot":{"snapshot_type":"png"}}]`, schema: viewpointSchema},
	"getViewpoint":   {want: `{"perspective_camera":{"field_of_view":60},"bitmaps":[{"guid":"{bitmap_guid}","height":2}]}`, schema: viewpointSchema},
	"createViewpoint": {
		role: domain.Responder, body: `{"guid":"{free}","perspective_camera":{camera}}`, want: `{"perspective_camera":{camera},"snapshot":null}`, schema: viewpointSchema,
		after: topicPath + "/viewpoints/{free}/visibility", then: `{"visibility":{"default_visibility":true,"exceptions":[]}}`,
	},
	"deleteViewpoint": {role: domain.Coordinator, after: viewpointPath},
	"getSnapshot":     {want: string(picture)},
	"getBitmap":       {want: string(picture)},
	"getSelection":    {want: `{"selection":[{"ifc_guid":"0selected00000000000aA"}]}`, schema: "Collaboration/Viewpoint/selection_GET.json"},
	"getColoring":     {want: `{"coloring":[{"color":"FF0000","components":[{"authoring_tool_id":"17"}]}]}`, schema: "Collaboration/Viewpoint/coloring_GET.json"},
	"getVisibility": {
		want:   `{"visibility":{"default_visibility":true,"exceptions":[{"ifc_guid":"0hidden0000000000000aA"}],"view_setup_hints":{"spaces_visible":true,"openings_visible":false}}}`,
		schema: "Collaboration/Viewpoint/visibility_GET.json",
	},

	"listRelatedTopics": {want: `[{"related_topic_guid":"{free}"}]`, schema: relatedSchema},
	"updateRelatedTopics": {
		role: domain.Editor, body: `[{"related_topic_guid":"{comment_guid}"}]`, want: `[{}]`, schema: relatedSchema,
		after: topicPath + "/related_topics", then: `[{"related_topic_guid":"{comment_guid}"}]`,
	},

	"listDocumentReferences": {want: `[{"guid":"{reference_guid}","document_guid":"{document_guid}"}]`, schema: referenceSchema},
	"createDocumentReference": {
		role: domain.Editor, body: `{"url":"https://example.org/a"}`, want: `{"url":"https://example.org/a"}`, schema: referenceSchema,
		after: topicPath + "/document_references", then: `[{},{"url":"https://example.org/a"}]`,
	},
	"updateDocumentReference": {
		role: domain.Editor, body: `{"url":"https://example.org/b"}`, want: `{"guid":"{reference_guid}"}`, schema: referenceSchema,
		after: topicPath + "/document_references", then: `[{"url":"https://example.org/b","document_guid":null}]`,
	},
	"listDocuments": {want: `[{"guid":"{document_guid}","filename":"brief.txt"}]`, schema: documentSchema},
	"getDocument":   {want: "the brief"},
	"createDocument": {
		role: domain.Editor, query: "?guid={free}&filename=n.json", body: `{"a":1}`, want: `{"guid":"{free}","filename":"n.json"}`, schema: documentSchema,
		after: projectPath + "/documents/{free}", then: `{"a":1}`,
	},

	"listProjectTopicEvents":   topicEventsCall,
	"listTopicEvents":          topicEventsCall,
	"listProjectCommentEvents": commentEventsCall,
	"listCommentEvents":        commentEventsCall,
}

var (
	topicEventsCall = call{query: "?$top=2", schema: "Collaboration/Events/topic_event_GET.json", want: `[
		{"topic_guid":"{topic_guid}","actions":[{"type":"topic_created","value":null}]},
		{"author":"coordinator@example.org","events":[{"type":"title_updated","value":"Duct hits beam"}]}]`}
	commentEventsCall = call{schema: "Collaboration/Events/comment_event_GET.json", want: `[
		{"comment_guid":"{comment_guid}","actions":[{"type":"comment_created"}]},{"events":[{"type":"comment_text_updated","value":"Lower it?"}]}]`}
)

// eachCall runs test on every BCF route, in a seeded project: a fresh one if the route writes.
func eachCall(t *testing.T, test func(h *hub, r route, c call)) {
	t.Parallel()
	shared := newHub(t).seed()
	for _, r := range table {
		if r.version == nil {
			continue
		}
		t.Run(r.id, func(t *testing.T) {
			c, ok := calls[strings.TrimRight(r.id, "0123456789")]
			if !ok {
				t.Fatal("calls has no row for this route")
			}
			h := *shared
			if h.T = t; r.method != "GET" {
				h = *shared.inNewProject(t).seed()
			}
			c.role = cmp.Or(c.role, domain.Viewer)
			test(&h, r, c)
		})
	}
}

func TestEveryRoute(t *testing.T) {
	description := parseJSON(t, []byte(jsonText(describe("", "")))).(object)
	eachCall(t, func(h *hub, r route, c call) {
		if before := h.lastEvent(); r.method != "GET" {
			h.as(domain.Roles[slices.Index(domain.Roles, c.role)-1]).send(r.method, r.path+c.query, c.body).says(403, "role")
			h.withKey(domain.Key{ReadOnly: true}).send(r.method, r.path+c.query, c.body).says(403, "only read")
			if r.ifMatch {
				h.send(r.method, r.path+c.query, c.body, "If-Match", `"old"`).says(412, "changed")
			}
			if h.lastEvent() != before {
				h.Fatal("a refused request changed the project")
			}
		}
		a := h.as(c.role).send(r.method, r.path+c.query, c.body).is(cmp.Or(r.status, 200))
		if r.reply == nil || r.reply == (binary{}) {
			if string(a.body) != c.want {
				h.Errorf("got %q, want %q", a.body, c.want)
			}
		} else {
			a.is(a.status, h.fill(c.want))
			checkDescribed(description, r, a)
		}
		if r.method == "GET" {
			h.as(c.role).send("GET", r.path+c.query, nil, "If-None-Match", a.header.Get("ETag")).is(304)
		}
		if root := "/bcf/" + r.version.id; c.then != "" {
			h.get(root+c.after).is(200, h.fill(c.then))
		} else if c.after != "" {
			h.send("GET", root+c.after, nil).says(404, "has no")
		}
	})
}

// TestEveryRouteIsGuarded covers the whole table, so that a new route cannot be left open.
func TestEveryRouteIsGuarded(t *testing.T) {
	t.Parallel()
	h := newHub(t).seed()
	elsewhere := h.withKey(domain.Key{ProjectID: h.inNewProject(t).project})
	stranger := h.as(domain.Editor)
	h.ok(h.store.RemoveMember(h.Context(), h.actor, h.project, "editor@example.org"))
	for _, r := range table {
		if r.public {
			continue
		}
		if a := h.withToken("").send(r.method, r.path, nil).says(401, "Bearer"); !strings.HasPrefix(a.header.Get("WWW-Authenticate"), "Bearer") {
			t.Errorf("%s has no challenge", r.id)
		}
		if strings.Contains(r.path, "{project_id}") {
			stranger.send(r.method, r.path, nil).says(404, "no project")
			elsewhere.send(r.method, r.path, nil).says(404, "no project")
		}
	}
}

func TestEveryUnknownIDIsNotFound(t *testing.T) {
	eachCall(t, func(h *hub, r route, c call) {
		for _, name := range pathParameter.FindAllString(r.path, -1) {
			for _, id := range []string{freeGUID, "%00'%FF", "%20"} {
				h.send(r.method, strings.Replace(r.path, name, id, 1)+c.query, c.body).says(404, "")
			}
		}
	})
}
