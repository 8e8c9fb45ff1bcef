package domain

import (
	"net/url"
	"strings"
	"testing"
	"time"
)

func TestDescribe(t *testing.T) {
	p := &Project{Extensions: DefaultExtensions(), Access: Access{Email: "site@example.org"}}
	for query, want := range map[string]string{
		"":                          "",
		"status=Open&status=Closed": "Status is “Open” or “Closed”",
		"label=&q=duct":             "Text contains “duct”; Label is not set",
		"assignee=me":               "Assignee is “site@example.org”",
		"topic=3&topic=4&topic=9":   "Number is 3, 4 or 9",
		"due=overdue":               "Due date is before 1 Jun 2030; Status is not “Resolved” or “Closed”",
		"created.from=2030-01-31":   "Created is on or after 31 Jan 2030",
	} {
		params, _ := url.ParseQuery(query)
		filter, err := ParseTopicFilter(params, FilterContext{Project: p, Today: time.Date(2030, 6, 1, 0, 0, 0, 0, time.UTC)})
		if got := strings.Join(p.Describe(filter, time.UTC), "; "); err != nil || got != want {
			t.Errorf("%s: got %q, %v; want %q", query, got, err, want)
		}
	}
}
