package bcfapi

import (
	"testing"

	"bcfhub/domain"
)

func TestOwnFieldsSurviveBCFClients(t *testing.T) {
	t.Parallel()
	h := newHub(t)
	const settings, topics = "/api/v1" + projectPath + "/settings", "/api/v1" + projectPath + "/topics"
	h.send("POST", settings+"/fields", object{"label": "Cost", "kind": "number"}).is(201, `{"fields":[{"key":"cost"}]}`)
	h.send("POST", settings+"/fields", object{"label": "Trade", "kind": "choice", "choices": []object{{"name": "Steel"}}}).is(201)
	h.send("PUT", settings+"/workflow", object{"states": []object{
		{"was": "Open", "name": "Open", "category": "open"}, {"name": "Waiting", "category": "active", "status": "Open"},
	}}).is(200)
	create := func(title string) string {
		return h.send("POST", "/bcf/3.0"+projectPath+"/topics", object{"title": title, "topic_status": "Open"}).is(201).text("guid")
	}
	dear, cheap := create("Dear"), create("Cheap")
	own := `{"state":"Waiting","topic_status":"Open","discipline":"MEP","co_assignees":["mep@example.org"],"custom":{"cost":1200.5,"trade":"Steel"}}`
	h.send("PATCH", topics+"/"+dear, parseJSON(t, []byte(own))).is(200, own)
	h.send("PATCH", topics+"/"+cheap, object{"custom": object{"cost": 90}}).is(200)
	h.send("PATCH", topics+"/"+cheap, object{"custom": object{"trade": "Timber"}}).says(400, "Steel")
	h.send("PATCH", topics+"/"+cheap, object{"state": "Nowhere"}).says(400, "Waiting")

	for _, version := range []string{"2.1", "3.0"} {
		h.send("PUT", "/bcf/"+version+projectPath+"/topics/"+dear, object{"title": "Dear " + version, "topic_status": "Open"}).is(200)
		h.get(topics+"/"+dear).is(200, own)
	}
	h.get(topics+"?$orderby=custom_cost").is(200, `[{"title":"Cheap"},{"title":"Dear 3.0"}]`)
	h.get(topics+"?$filter=custom_cost%20gt%20100%20and%20custom_trade%20eq%20'Steel'").is(200, `[{"title":"Dear 3.0"}]`)

	h.send("PUT", settings+"/fields/trade", object{"label": "Trade", "choices": []object{{"was": "Steel", "name": "Metal"}}}).is(200)
	h.get(topics+"/"+dear).is(200, `{"custom":{"trade":"Metal"}}`)
}

func TestOwnFieldsHaveTheNumberAndTheTeams(t *testing.T) {
	t.Parallel()
	h := newHub(t).seed()
	const topic = "/api/v1" + topicPath
	h.get(topic).is(200, `{"number":1,"team_ids":[]}`)
	team := h.send("POST", "/api/v1"+projectPath+"/teams", `{"name":"Insiders"}`).is(201).text("team_id")
	restricted := `{"number":1,"team_ids":["` + team + `"]}`
	h.as(domain.Responder).send("PATCH", topic, restricted).is(403)
	h.send("PATCH", topic, `{"team_ids":["Insiders"]}`).says(400, "team")
	h.send("PATCH", topic, restricted).is(200, restricted)
	h.send("PATCH", topic, `{"discipline":"MEP"}`).is(200, restricted)
	h.get(changesAt).is(200, `{"topics":[`+restricted+`]}`)
	h.as(domain.Editor).send("GET", topic, nil).is(404)
	h.send("PATCH", topic, `{"team_ids":[]}`).is(200, `{"team_ids":[]}`)
	h.as(domain.Editor).get(topic)
}
