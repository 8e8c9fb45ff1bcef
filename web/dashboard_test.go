package web

import (
	"html"
	"regexp"
	"strings"
	"testing"

	"bcfhub/domain"
)

func TestTheDashboardsLinksNarrowItsFilter(t *testing.T) {
	b := newPlainBrowser(t, domain.Editor)
	b.post("topics/bulk", "topic=1&topic=2&add_label=roof", 200)
	b.post("topics/bulk", "topic=2&topic=3&add_label=fire&set.state=Waiting&set.due_date=2001-01-01", 200)
	stair := &domain.Topic{Title: "Stair", Status: "Open"}
	_, err := b.store.CreateTopic(t.Context(), domain.Operator(), b.project, stair)
	b.check(err)
	b.post("topics/bulk", "topic=4&set.state=Closed", 200)
	bars := regexp.MustCompile(`aria-label="[^"]*: (\d+) topics?" href="([^"]+)"`)
	tiles := regexp.MustCompile(`class="card tile" href="([^"]+)"><span class="muted">[^<]*</span> ?<strong[^>]*>(\d+)<`)
	for _, filter := range []string{"category=active", "category=closed", "label=roof", "due=none", "assignee=me", "days.to=0&days.from=0", "created.from=2001-01-01"} {
		page := b.get("dashboard?by=label&" + filter)
		counts := map[string]string{}
		for _, bar := range bars.FindAllStringSubmatch(page, -1) {
			counts[bar[2]] = bar[1]
		}
		for _, tile := range tiles.FindAllStringSubmatch(page, -1) {
			counts[tile[1]] = tile[2]
		}
		if len(counts) < 10 {
			t.Errorf("%s has %d links", filter, len(counts))
		}
		for href, want := range counts {
			b.reads(b.get(html.UnescapeString(href)), "Topics "+want+" All")
		}
	}
	for filter, want := range map[string]string{
		"days.from=-5&days.to=10": "days.from=7&days.to=10",
		"assignee=me":             "assignee=member%40example.org&category=open&category=active",
	} {
		if page := html.UnescapeString(b.get("dashboard?" + filter)); !strings.Contains(page, "topics?"+want+`"`) {
			t.Errorf("%s does not lead to %s", filter, want)
		}
	}
}
