package web

import (
	"regexp"
	"strings"
	"testing"

	"bcfhub/domain"
)

func TestAnExportTellsAZoneOfTheBuildingFromATimeZone(t *testing.T) {
	b := newPlainBrowser(t, domain.Editor)
	if file := b.get("export?format=csv&zone=Workplaces"); !strings.Contains(file, "Title") || strings.Contains(file, "Duct") {
		t.Errorf("a zone without topics exports as %s", file)
	}
	if file := b.get("export?format=csv&time_zone=Europe/Oslo"); !strings.Contains(file, "Duct") {
		t.Errorf("in another time zone the export is %s", file)
	}
	b.send("GET", "export?format=csv&time_zone=Workplaces", "", "", 400)
}

func TestAnExportHoldsWhatItsListShows(t *testing.T) {
	b := newPlainBrowser(t, domain.Editor)
	for filter, want := range map[string]string{"topic=1&topic=2": "Duct Beam", "topic=1&topic=2&assignee=": "Beam", "topic=%233": "Pipe"} {
		titles := regexp.MustCompile("Duct|Beam|Pipe").FindAllString(b.get("export?format=csv&"+filter), -1)
		if got := strings.Join(titles, " "); got != want {
			t.Errorf("%s exports %q, want %q", filter, got, want)
		}
	}
	b.send("GET", "export?format=csv&topic=x", "", "", 400)
}
