package bcfapi

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"bcfhub/db"
	"bcfhub/domain"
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

// TestEveryAdvertisedFieldCanBeQueried joins each field to each construct that the parser allows on it.
func TestEveryAdvertisedFieldCanBeQueried(t *testing.T) {
	t.Parallel()
	h := newHub(t).seed()
	const text = "F eq 'a?' or F gt '' or F ne null or F in ('a',null) or contains(F,'%5C') or startswith(tolower(F),'') or not endswith(F,'''')"
	filters := map[domain.Kind]string{
		domain.KindText:   text,
		domain.KindList:   text + " or F/any() or F/all(x: x eq null or tolower(x) lt 'b')",
		domain.KindNumber: "F eq 9223372036854775807 or F le -1 or F eq null or F in (1,null)",
		domain.KindTime:   "F ge 0001-01-01 or F lt 9999-12-31T23:59:59Z or F eq null or F in (2030-01-01,null)",
	}
	for path, fields := range map[string]map[string]domain.Kind{
		topics30: db.TopicQueryFields(), topicAt + "/comments": db.CommentQueryFields(),
		topics30 + "/events": db.TopicEventQueryFields(), topics30 + "/comments/events": db.CommentEventQueryFields(),
	} {
		for name, kind := range fields {
			query := "?$filter=" + strings.ReplaceAll(filters[kind], "F", name)
			if kind != domain.KindList {
				query += "&$orderby=" + name + " desc"
			}
			// The Store may refuse an operator that does not suit a field, but must never break.
			if a := h.send("GET", path+query, nil); a.status != 200 && (a.status != 400 || strings.Contains(a.text("message"), "position")) {
				t.Errorf("%s: %d %s", name, a.status, a.body)
			}
		}
	}
}
