package bcfapi

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"bcfhub/internal/corpus"
)

// everything reads a project by the standard's routes alone, into the shape of the change feed.
func (h *hub) everything(version string) []any {
	list := "/bcf/" + version + projectPath + "/topics"
	topics := h.get(list).json().([]any)
	for _, row := range topics {
		topic := row.(object)
		at := list + "/" + topic["guid"].(string)
		for _, part := range []string{"comments", "viewpoints", "files", "related_topics", "document_references"} {
			topic[part] = h.get(at + "/" + part).json()
		}
		for _, row := range topic["viewpoints"].([]any) {
			viewpoint, parts := row.(object), object{}
			for _, part := range []string{"selection", "coloring", "visibility"} {
				parts[part] = h.get(at + "/viewpoints/" + viewpoint["guid"].(string) + "/" + part).json().(object)[part]
			}
			viewpoint["components"] = parts
		}
	}
	return topics
}

// without deletes properties from all objects in value.
func without(value any, names ...string) any {
	switch value := value.(type) {
	case object:
		for name, inner := range value {
			if without(inner, names...); slices.Contains(names, name) {
				delete(value, name)
			}
		}
	case []any:
		for _, inner := range value {
			without(inner, names...)
		}
	}
	return value
}

// common is what both versions say, and must say alike.
func (h *hub) common() any {
	h.Helper()
	only := []string{"server_assigned_id", "aspect_ratio", "reply_to_comment_guid"}
	old, current := without(h.everything("2.1"), only...), without(h.everything("3.0"), only...)
	if fault := differs(old, current, "") + differs(current, old, ""); fault != "" {
		h.Errorf("2.1 against 3.0: %s", fault)
	}
	return current
}

const (
	crossTopic = `"title":"Wand & <Tür>","description":"two\nlines","topic_type":"Clash","topic_status":"Open","priority":"High","stage":"Design",
		"assigned_to":"editor@example.org","due_date":"2030-01-02T03:04:05Z","index":4,"labels":["A","B"],"reference_links":["https://example.org/r"]`
	crossComponents = `{"selection":[{"ifc_guid":"0selected00000000000aA","originating_system":"CAD","authoring_tool_id":"7"}],
		"coloring":[{"color":"80FF0000","components":[{"ifc_guid":"0coloured00000000000aA"}]}],
		"visibility":{"default_visibility":false,"exceptions":[{"ifc_guid":"0shown00000000000000aA"}],
			"view_setup_hints":{"spaces_visible":true,"space_boundaries_visible":false,"openings_visible":true}}}`
	crossViewpoint = `"guid":"{viewpoint_guid}","perspective_camera":{camera},"components":` + crossComponents + `,
		"lines":[{"start_point":{"x":1,"y":2,"z":3},"end_point":{"x":4,"y":5,"z":6}}],
		"clipping_planes":[{"location":{"x":0,"y":0,"z":2.5},"direction":{"x":0,"y":0,"z":1}}]`
	crossComment = `{"guid":"{comment_guid}","comment":"See ü","viewpoint_guid":"{viewpoint_guid}"}`
	crossFiles   = `[{"ifc_project":"0project000000000000aA","filename":"a.ifc","date":"2029-01-01T00:00:00Z","reference":"https://example.org/a.ifc"}]`
	crossRelated = `[{"related_topic_guid":"{free}"}]`
	crossRef     = `{"guid":"{reference_guid}","url":"https://example.org/d","description":"Detail"}`

	crossWhole = `[{"guid":"{topic_guid}",` + crossTopic + `,"creation_author":"coordinator@example.org","comments":[` + crossComment + `],
		"viewpoints":[{` + crossViewpoint + `,"snapshot":{"snapshot_type":"png"}}],
		"files":` + crossFiles + `,"related_topics":` + crossRelated + `,"document_references":[` + crossRef + `]}]`

	crossMarkup = `<Markup>
		<Header><File IfcProject="0project000000000000aA"><Filename>a.ifc</Filename><Date>2029-01-01T01:00:00+01:00</Date><Reference>https://example.org/a.ifc</Reference></File></Header>
		<Topic Guid="{topic_guid}" TopicType="Clash" TopicStatus="Open"><ReferenceLink>https://example.org/r</ReferenceLink>
			<Title>Wand &amp; &lt;Tür></Title><Priority>High</Priority><Index>4</Index><Labels>A</Labels><Labels>B</Labels>
			<CreationDate>2020-01-01T00:00:00Z</CreationDate><CreationAuthor>coordinator@example.org</CreationAuthor>
			<DueDate>2030-01-02T03:04:05Z</DueDate><AssignedTo>editor@example.org</AssignedTo><Stage>Design</Stage><Description>two&#10;lines</Description>
			<DocumentReference Guid="{reference_guid}" isExternal="true"><ReferencedDocument>https://example.org/d</ReferencedDocument><Description>Detail</Description></DocumentReference>
			<RelatedTopic Guid="{free}"/></Topic>
		<Comment Guid="{comment_guid}"><Date>2020-01-02T00:00:00Z</Date><Author>a@example.org</Author><Comment>See ü</Comment><Viewpoint Guid="{viewpoint_guid}"/></Comment>
		<Viewpoints Guid="{viewpoint_guid}"><Viewpoint>viewpoint.bcfv</Viewpoint><Snapshot>snapshot.png</Snapshot></Viewpoints></Markup>`
	crossView = `<VisualizationInfo Guid="{viewpoint_guid}"><Components>
			<ViewSetupHints SpacesVisible="true" SpaceBoundariesVisible="false" OpeningsVisible="true"/>
			<Selection><Component IfcGuid="0selected00000000000aA"><OriginatingSystem>CAD</OriginatingSystem><AuthoringToolId>7</AuthoringToolId></Component></Selection>
			<Visibility DefaultVisibility="false"><Exceptions><Component IfcGuid="0shown00000000000000aA"/></Exceptions></Visibility>
			<Coloring><Color Color="80FF0000"><Component IfcGuid="0coloured00000000000aA"/></Color></Coloring></Components>
		<PerspectiveCamera><CameraViewPoint><X>1.5</X><Y>-2</Y><Z>3</Z></CameraViewPoint><CameraDirection><X>0</X><Y>1</Y><Z>0</Z></CameraDirection>
			<CameraUpVector><X>0</X><Y>0</Y><Z>1</Z></CameraUpVector><FieldOfView>70</FieldOfView></PerspectiveCamera>
		<Lines><Line><StartPoint><X>1</X><Y>2</Y><Z>3</Z></StartPoint><EndPoint><X>4</X><Y>5</Y><Z>6</Z></EndPoint></Line></Lines>
		<ClippingPlanes><ClippingPlane><Location><X>0</X><Y>0</Y><Z>2.5</Z></Location><Direction><X>0</X><Y>0</Y><Z>1</Z></Direction></ClippingPlane></ClippingPlanes>
		</VisualizationInfo>`

	importsAt = "/api/v1" + projectPath + "/imports"
)

// TestEachWayReadsTheOthers writes one topic by file, by 2.1 and by 3.0. Each time it reads it by
// both versions, and again after a trip through a file of each version.
func TestEachWayReadsTheOthers(t *testing.T) {
	t.Parallel()
	base := newHub(t)
	check := func(h *hub) {
		h.Helper()
		if fault := differs(h.common(), parseJSON(h.T, []byte(h.fill(crossWhole))), ""); fault != "" {
			h.Error(fault)
		}
		if got := h.get("/bcf/2.1" + viewpointPath + "/snapshot").body; string(got) != string(picture) {
			h.Error("the snapshot differs")
		}
	}
	for _, way := range []string{"file", "2.1", "3.0"} {
		t.Run(way, func(t *testing.T) {
			h := base.inNewProject(t)
			if root := "/bcf/" + way; way == "file" {
				h.send("POST", importsAt, h.archive(map[string]string{
					seedTopic + "/markup.bcf": h.fill(crossMarkup), seedTopic + "/viewpoint.bcfv": h.fill(crossView), seedTopic + "/snapshot.png": string(picture),
				})).is(201)
				// The date of the file is kept, and the import is what tools sync by.
				h.get(topics30+"?$filter=modified_date gt 2021-01-01").is(200, `[{"creation_date":"2020-01-01T00:00:00Z"}]`)
			} else {
				h.send("POST", root+projectPath+"/topics", `{"guid":"{topic_guid}",`+crossTopic+`}`).is(201)
				h.send("POST", root+topicPath+"/viewpoints", `{`+crossViewpoint+`,"snapshot":{"snapshot_type":"png","snapshot_data":"{picture}"}}`).is(201)
				h.send("POST", root+topicPath+"/comments", crossComment).is(201)
				h.send("PUT", root+topicPath+"/files", crossFiles).is(200)
				h.send("PUT", root+topicPath+"/related_topics", crossRelated).is(200)
				h.send("POST", root+topicPath+"/document_references", crossRef).is(201)
			}
			check(h)
			for _, format := range []string{"bcf-2.1", "bcf-3.0"} {
				other := h.inNewProject(t)
				other.send("POST", importsAt, h.get("/api/v1"+projectPath+"/export?format="+format).body).is(201)
				check(other)
			}
		})
	}
}

// TestPublicFilesThroughTheAPI checks that what real files bring fits the schemas, and that a
// client which puts back what it read changes nothing.
func TestPublicFilesThroughTheAPI(t *testing.T) {
	files, err := filepath.Glob(filepath.Join(corpus.Path(t, "corpus/official"), "*", "*.bcf*"))
	if err != nil || len(files) == 0 {
		t.Fatal("no files", err)
	}
	t.Parallel()
	base := newHub(t)
	for _, file := range files {
		t.Run(filepath.Base(filepath.Dir(file))+"/"+filepath.Base(file), func(t *testing.T) {
			h := base.inNewProject(t)
			content, err := os.ReadFile(file)
			h.ok(err)
			h.send("POST", importsAt, content).is(201)
			before := h.lastEvent()
			for _, v := range versions {
				for _, row := range h.everything(v.id) {
					putBack(h, v.id, row.(object))
				}
			}
			if h.lastEvent() != before {
				t.Error("putting back what was read changed the project")
			}
		})
	}
}

func putBack(h *hub, version string, topic object) {
	at := "/bcf/" + version + projectPath + "/topics/" + topic["guid"].(string)
	h.send("PUT", at, topic).is(200).conforms(version + "/" + topicSchema)
	for _, part := range []string{"files", "related_topics"} {
		h.send("PUT", at+"/"+part, topic[part]).is(200)
	}
	for part, schema := range map[string]string{"comments": commentSchema, "document_references": referenceSchema} {
		for _, item := range topic[part].([]any) {
			h.send("PUT", at+"/"+part+"/"+item.(object)["guid"].(string), item).is(200).conforms(version + "/" + schema)
		}
	}
	if len(topic["viewpoints"].([]any)) > 0 {
		h.get(at + "/viewpoints").conforms(version + "/" + viewpointSchema)
	}
}
