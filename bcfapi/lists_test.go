package bcfapi

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const ownTopics = "/api/v1" + projectPath + "/topics"

func TestEveryListCanBePaged(t *testing.T) {
	for _, r := range table {
		_, isList := r.reply.(listOf)
		isList = isList || reflect.ValueOf(r.reply).Kind() == reflect.Slice
		if r.method == "GET" && isList && !slices.ContainsFunc(r.params, func(p param) bool { return p.name == "$skip" }) {
			t.Errorf("%s takes no $skip", r.id)
		}
	}
}

func TestAWebhooksLogIgnoresFilterAndOrder(t *testing.T) {
	t.Parallel()
	h := newHub(t)
	const webhooks = "/api/v1" + projectPath + "/webhooks"
	id := h.send("POST", webhooks, `{"url":"https://example.org/hook","events":["topic.created"]}`).is(201).text("webhook_id")
	h.get(webhooks+"/"+id+"/deliveries?$filter=state eq 'failed'&$orderby=created").is(200, `[]`)
}

func TestEveryRouteSelectsTopicsAlike(t *testing.T) {
	t.Parallel()
	h := newHub(t)
	h.send("POST", "/api/v1"+projectPath+"/settings/fields", `{"label":"Cost","kind":"number"}`).is(201)
	for n := 1; n <= 10; n++ {
		guid := h.send("POST", topics30, object{"title": fmt.Sprint("Topic", n)}).is(201).text("guid")
		h.send("PATCH", ownTopics+"/"+guid, object{"custom": object{"cost": n}}).is(200)
	}
	const query = "$filter=custom_cost gt 8&$orderby=server_assigned_id"
	for _, a := range []answer{
		h.get(topics30 + "?" + query), h.get(ownTopics + "?" + query), h.get("/api/v1" + projectPath + "/export?format=csv&" + query),
		h.send("POST", meetingsPath+"?"+query, `{"title":"Review"}`).is(201),
	} {
		if got := strings.Join(regexp.MustCompile(`Topic\d+`).FindAllString(string(a.body), -1), " "); got != "Topic9 Topic10" {
			t.Errorf("%s gives %s", a.what, got)
		}
	}
}
