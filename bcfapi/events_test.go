package bcfapi

import (
	"fmt"
	"strings"
	"testing"
)

func (a answer) actions() string {
	return strings.Join(each(a.json().([]any), func(e any) string {
		action := e.(object)["actions"].([]any)[0].(object)
		return strings.TrimSuffix(fmt.Sprint(action["type"], "=", action["value"]), "=<nil>")
	}), " ")
}

func TestEvents(t *testing.T) {
	t.Parallel()
	h := newHub(t).seed()
	const topic30, topic21 = topics30 + "/{free}", "/bcf/2.1" + projectPath + "/topics/{free}"
	long := strings.Repeat("ü", 130)
	h.send("POST", topics30, `{"guid":"{free}","title":"a","description":"d","topic_status":"Open","topic_type":"Issue","priority":"Low",
		"stage":"s1","assigned_to":"x@example.org","due_date":"2030-01-01","labels":["l1","l2"],"index":1}`).is(201)
	h.send("PUT", topic30, `{"title":"`+long+`","topic_status":"Closed","topic_type":"Issue","stage":"s2","labels":["l2","l3"]}`).is(200)
	h.send("PUT", topic30, `{"title":"`+long+`","topic_type":"Issue"}`).is(200)
	h.send("POST", "/bcf/2.1"+topicPath+"/comments", `{"guid":"{free}","comment":"c","viewpoint_guid":"{viewpoint_guid}","reply_to_comment_guid":"{comment_guid}"}`).is(201)
	h.as("coordinator").send("PUT", "/bcf/2.1"+topicPath+"/comments/{free}", `{"comment":"e"}`).is(200)

	for path, want := range map[string]string{
		topic30 + "/events": "topic_created title_updated=a description_updated=d status_updated=Open type_updated=Issue priority_updated=Low stage_added=s1 " +
			"assigned_to_updated=x@example.org due_date_updated=2030-01-01T00:00:00Z label_added=l1 label_added=l2 " +
			"title_updated=" + long[:256] + " description_removed status_updated=Closed priority_removed stage_updated=s2 assigned_to_removed due_date_removed " +
			"label_added=l3 label_removed=l1 status_updated stage_removed=s2 label_removed=l2 label_removed=l3",
		topic30 + "/events?$orderby=date desc&$skip=1&$top=2":                                                 "label_removed=l2 stage_removed=s2",
		topic21 + "/events?$filter=startswith(type,'stage')":                                                  "",
		topics30 + "/events?$filter=type eq 'label_added'":                                                    "label_added=MEP label_added=l1 label_added=l2 label_added=l3",
		topics30 + "/events?$filter=author eq 'viewer@example.org' or date lt 2001-01-01":                     "",
		topics30 + "/events?$filter=type eq 'status_updated' and topic_guid eq " + strings.ToUpper(seedTopic): "status_updated=Open",
		topicAt + "/comments/{free}/events":                                                                   "comment_created comment_text_updated=c viewpoint_updated=" + seedViewpoint + " comment_text_updated=e viewpoint_removed",
		"/bcf/2.1" + projectPath + "/topics/comments/events?$filter=contains(type,'reply')":                   "reply_to_comment_updated=" + seedComment + " reply_to_comment_removed",
	} {
		if got := h.get(path).actions(); got != want {
			t.Errorf("%s:\n got %s\nwant %s", path, got, want)
		}
	}
	h.send("DELETE", topicAt, nil).is(200)
	h.get(topics30+"/comments/events").is(200, `[]`)
}
