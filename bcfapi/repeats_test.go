package bcfapi

import (
	"fmt"
	"strings"
	"testing"

	"bcfhub/domain"
)

const ownRoot = "/api/v1" + projectPath

func repeatGUID(n int) string { return fmt.Sprintf("00000000-0000-4000-8000-%012d", n) }

func clashFields(n int) string {
	return fmt.Sprintf(`"guid":"%s","title":"Clash %d","topic_status":"Open"`, repeatGUID(n), n)
}

// The checker gives the parts of every topic the same GUIDs, which BCF allows.
func clashView(n int, elements ...string) string {
	selection := each(elements, func(id string) string { return `{"ifc_guid":"` + id + `"}` })
	return fmt.Sprintf(`{"guid":"%s","components":{"selection":[%s]},"perspective_camera":{"camera_view_point":{"x":%d,"y":0,"z":0},
		"camera_direction":{"x":1,"y":0,"z":0},"camera_up_vector":{"x":0,"y":0,"z":1},"field_of_view":60}}`, repeatGUID(98), strings.Join(selection, ","), n)
}

func clashComment(n int) string {
	return fmt.Sprintf(`{"guid":"%s","comment":"Run %d","viewpoint_guid":"%s"}`, repeatGUID(99), n, repeatGUID(98))
}

// pushClash uploads a topic as a checker does, and returns its path.
func (h *hub) pushClash(root string, n int, elements ...string) string {
	h.Helper()
	path := root + projectPath + "/topics/" + repeatGUID(n)
	h.send("POST", root+projectPath+"/topics", "{"+clashFields(n)+"}").is(201)
	h.send("POST", path+"/viewpoints", clashView(n, elements...)).is(201, `{"guid":"`+repeatGUID(98)+`"}`)
	h.send("POST", path+"/comments", clashComment(n)).is(201, clashComment(n))
	h.send("POST", path+"/document_references", fmt.Sprintf(`{"url":"https://example.org/%d"}`, n)).is(201)
	return path
}

func pairOf(topic, earlier int) string {
	return fmt.Sprintf(`{"pairs":[{"topic_guid":"%s","earlier_topic_guid":"%s"}]}`, repeatGUID(topic), repeatGUID(earlier))
}

func TestAToolSyncsAMergedTopic(t *testing.T) {
	t.Parallel()
	shared := newHub(t)
	for _, v := range versions {
		t.Run(v.id, func(t *testing.T) {
			h, root := shared.inNewProject(t), "/bcf/"+v.id
			kept, merged := h.pushClash(root, 1, "duct", "beam"), h.pushClash(root, 2, "beam", "duct")
			h.send("PUT", kept, `{"title":"Accepted clash","topic_status":"Closed","labels":["Steel"]}`).is(200)
			h.send("PUT", kept+"/files", `[{"filename":"steel.ifc"}]`).is(200)
			h.send("PUT", kept+"/related_topics", `[{"related_topic_guid":"`+repeatGUID(7)+`"}]`).is(200)
			h.get(ownRoot+"/topics/"+repeatGUID(2)+"/repeats").is(200,
				`[{"topic":{"number":2},"earlier":{"number":1,"state":"Closed"},"earlier_settled":true,"elements":[{"global_id":"beam"},{"global_id":"duct"}]}]`)
			cursor := h.get(ownRoot + "/changes").text("cursor")
			h.as(domain.Editor).send("POST", ownRoot+"/merges", pairOf(2, 1)).is(201, `[{"topic":{"number":2},"into":{"number":1}}]`)

			isKept := `{"guid":"` + repeatGUID(1) + `","title":"Accepted clash","topic_status":"Closed","labels":["Steel"]}`
			h.get(ownRoot+"/changes?cursor="+cursor).is(200,
				fmt.Sprintf(`{"topics":[%s],"deleted_topic_guids":["%s"],"merged_topic_guids":{"%[2]s":"%s"}}`, isKept, repeatGUID(2), repeatGUID(1)))
			h.get(root+projectPath+"/topics").is(200, "["+isKept+"]")
			h.get(merged).is(200, isKept)
			for _, r := range table {
				if r.method == "GET" && strings.HasPrefix(r.path, root+topicPath) && !strings.Contains(r.path, "{bitmap_guid}") && r.reply != (binary{}) {
					h.get(strings.NewReplacer("{topic_guid}", repeatGUID(2), "{comment_guid}", repeatGUID(99), "{viewpoint_guid}", repeatGUID(98)).Replace(r.path))
				}
			}
			for n, path := range map[int]string{1: kept, 2: merged} {
				h.get(path+"/comments/"+repeatGUID(99)).is(200, clashComment(n))
				h.get(path+"/comments/"+repeatGUID(99)+"/events?$filter=type eq 'comment_text_updated'").is(200, fmt.Sprintf(`[{"actions":[{"value":"Run %d"}]}]`, n))
				h.get(path+"/viewpoints/"+repeatGUID(98)).is(200, fmt.Sprintf(`{"perspective_camera":{"camera_view_point":{"x":%d}}}`, n))
			}

			// All that a tool may do with its old copy changes nothing.
			event := h.lastEvent()
			h.pushClash(root, 2, "beam", "duct")
			h.send("POST", merged+"/comments", `{"comment":"Run 2"}`).is(201, clashComment(2))
			h.send("PUT", merged, "{"+clashFields(2)+"}").is(200, isKept)
			h.send("PUT", merged+"/files", `[]`).is(200, `[{"filename":"steel.ifc"}]`)
			h.send("PUT", merged+"/related_topics", `[]`).is(200, `[{}]`)
			h.send("DELETE", merged, nil).is(200)
			h.as(domain.Editor).send("DELETE", merged, nil).says(403, "role")
			h.as(domain.Responder).send("POST", root+projectPath+"/topics", "{"+clashFields(2)+"}").says(403, "role")
			h.send("POST", root+projectPath+"/topics", "{"+clashFields(1)+"}").says(409, "exists")
			if h.lastEvent() != event {
				t.Error("the old copy changed the project")
			}

			// What it changes lands, and nothing else.
			h.send("PUT", merged, "{"+clashFields(2)+`,"priority":"High","labels":["Ducts"]}`).is(200)
			h.send("POST", merged+"/comments", `{"comment":"Late"}`).is(201)
			h.send("PUT", merged+"/comments/"+repeatGUID(99), `{"comment":"Run 2, edited"}`).is(200, `{"comment":"Run 2, edited"}`)
			h.get(kept).is(200, `{"title":"Accepted clash","topic_status":"Closed","priority":"High","labels":["Steel","Ducts"]}`)
			h.get(kept+"/comments").is(200, `[{"comment":"Run 1"},{"comment":"Run 2, edited"},{},{"comment":"Late"}]`)

			// A tool that has read the kept topic means what it sends.
			h.send("PUT", merged, `{"title":"Accepted clash","topic_status":"Open","priority":"High","labels":["Steel","Ducts"]}`).is(200, `{"topic_status":"Open"}`)

			h.send("DELETE", ownRoot+"/topics/"+repeatGUID(2)+"/merge", nil).is(200, `{"number":2,"title":"Clash 2"}`)
			h.get(merged).is(200, `{"guid":"`+repeatGUID(2)+`","priority":"High","labels":["Ducts"]}`)
			h.get(merged+"/comments").is(200, `[{"comment":"Run 2, edited"},{"comment":"Late"}]`)
			h.get(kept+"/comments").is(200, "["+clashComment(1)+"]")
			h.get(kept+"/viewpoints").is(200, `[{}]`)
			h.get(kept+"/document_references").is(200, `[{"url":"https://example.org/1"}]`)
			h.get(ownRoot+"/changes?cursor="+cursor).is(200, `{"topics":[{},{}],"deleted_topic_guids":[]}`)
		})
	}
}

func TestAToolThatMissedEditsBeforeTheMerge(t *testing.T) {
	t.Parallel()
	h := newHub(t)
	kept, merged := h.pushClash("/bcf/3.0", 1, "duct"), h.pushClash("/bcf/3.0", 2, "duct")
	h.send("PUT", kept, `{"title":"Accepted clash","topic_status":"Closed"}`).is(200)
	h.as(domain.Editor).send("PUT", merged, `{"title":"Seen before?","topic_status":"In Progress","labels":["Doubt"]}`).is(200)
	h.send("POST", ownRoot+"/merges", pairOf(2, 1)).is(201)
	h.send("PUT", merged, "{"+clashFields(2)+"}").is(200, `{"title":"Accepted clash","topic_status":"Closed","labels":["Doubt"]}`)
	for _, status := range []string{"Resolved", "Open"} {
		h.send("PUT", merged, `{"title":"Clash 2","topic_status":"`+status+`"}`).is(200, `{"title":"Accepted clash","topic_status":"`+status+`"}`)
	}
}

func TestAnsweringRepeats(t *testing.T) {
	t.Parallel()
	h := newHub(t)
	for n := 1; n <= 3; n++ {
		h.pushClash("/bcf/3.0", n, "duct", "beam")
	}
	h.get(ownRoot+"/repeats?$skip=1").is(200, `[{"topic":{"number":3},"earlier":{"number":1},"earlier_settled":false,"element_count":2}]`)
	dismissal := ownRoot + "/topics/" + repeatGUID(2) + "/dismissal"
	h.send("PUT", dismissal, nil).is(200)
	h.send("POST", ownRoot+"/repeats/links", pairOf(3, 1)).is(200)
	h.get(ownRoot+"/repeats").is(200, `[]`)
	h.send("DELETE", dismissal, nil).is(200)
	h.get(ownRoot+"/repeats").is(200, `[{"topic":{"number":2}}]`)

	h.as(domain.Responder).send("POST", ownRoot+"/merges", pairOf(2, 1)).says(403, "role")
	h.send("POST", ownRoot+"/merges", `{}`).says(400, "at least one")
	h.send("POST", ownRoot+"/merges", `{"pairs":[{}]}`).says(400, "topic_guid")
	h.send("POST", ownRoot+"/merges", `{"pairs":[{"topic_guid":"\u0000","earlier_topic_guid":"x"}]}`).says(404, "no topic")
	h.send("POST", ownRoot+"/merges", map[string]any{"pairs": each(make([]int, 1001), func(int) repeatPair { return repeatPair{"a", "b"} })}).says(413, "1000")
	h.send("GET", ownRoot+"/repeats?import_id=x", nil).says(400, "import_id")
	h.send("DELETE", ownRoot+"/topics/"+repeatGUID(2)+"/merge", nil).says(404, "no merged topic")

	h.send("POST", ownRoot+"/merges", pairOf(3, 1)).is(201)
	h.get(ownRoot+"/merges").is(200, `[{"topic":{"topic_guid":"`+repeatGUID(3)+`","number":3},"into":{"number":1},"author":"coordinator@example.org"}]`)
	related := "/bcf/3.0" + projectPath + "/topics/" + repeatGUID(1) + "/related_topics"
	h.get(related).is(200, `[]`)
	h.send("DELETE", ownRoot+"/topics/"+repeatGUID(3)+"/merge", nil).is(200)
	h.get(related).is(200, `[{"related_topic_guid":"`+repeatGUID(3)+`"}]`)
}

func TestAGroupIsAnsweredAsOne(t *testing.T) {
	t.Parallel()
	h := newHub(t)
	for n := 1; n <= 4; n++ {
		h.pushClash("/bcf/3.0", n, "du$ct", "lagging", fmt.Sprint("beam", n))
	}
	h.pushClash("/bcf/3.0", 5, append(strings.Split("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ", ""), "du$ct")...)
	h.get(ownRoot+"/groups").is(200, `[{"element":{"global_id":"du$ct"},"size":4,"assignees":[""],"topics":[{"number":1},{},{},{"number":4}]}]`)

	answers := ownRoot + "/groups/du$ct/answers"
	h.as(domain.Responder).send("POST", answers, `{"assigned_to":"x"}`).says(403, "role")
	h.send("POST", answers, `{"assigned_to":"responder@example.org","except":[4]}`).is(201, `{"changed":3}`)
	h.send("POST", answers, `{"state":"Resloved"}`).says(400, "no state")
	answer := h.as(domain.Responder).send("POST", answers, `{"state":"Resolved","comment":"The duct moves"}`).is(201, `{"changed":3,"skipped":[{"number":4}]}`)
	h.get(ownRoot+"/groups").is(200, `[]`)
	h.get(ownRoot+"/groups/du$ct").is(200, `{"size":1,"topics":[{"number":4}]}`)
	h.send("DELETE", answers+"/"+answer.text("answer_id"), nil).is(200, `{"changed":3}`)
	h.get(ownRoot+"/groups").is(200, `[{"size":4,"assignees":["","responder@example.org"]}]`)
	h.get(ownRoot+"/groups/none").is(200, `{"size":0,"assignees":[],"topics":[]}`)
}
