package bcfxml

import (
	"strings"
	"time"

	"bcfhub/domain"
)

// dateLayouts holds the spellings that can mean one thing only; 01/02/2024 is not among them.
// time.Parse takes a fraction after any seconds field, and UTC where there is no zone, as BCF does.
var dateLayouts = func() []string {
	layouts := []string{time.RFC3339, "2006-01-02T15:04:05"}
	for _, day := range []string{"2006-1-2", "2006/1/2", "2.1.2006", "2 Jan 2006", "2-Jan-2006", "2 January 2006", "Jan 2, 2006", "January 2, 2006"} {
		for _, clock := range []string{"T15:04:05", "T15:04", " 15:04:05", " 15:04", " 3:04:05 PM", " 3:04 PM", ""} {
			for _, zone := range []string{"", "Z07:00", "Z0700", "Z07", " Z07:00", " Z0700", " UTC", " GMT"} {
				layouts = append(layouts, day+clock+zone)
			}
		}
	}
	return append(layouts, "20060102T150405Z0700", "20060102T150405", "20060102", time.RFC1123Z, "Mon, 02 Jan 2006 15:04:05 GMT")
}()

// parseDate returns the zero time for year 1, which .NET writes for "not set".
func parseDate(s string) (time.Time, bool) {
	if len(s) > 64 {
		return time.Time{}, false
	}
	s = strings.ToUpper(s)
	var nextDay time.Duration
	if before, after, found := strings.Cut(s, "T24:00:00"); found { // xs:dateTime's end of the day
		s, nextDay = before+"T00:00:00"+after, 24*time.Hour
	}
	for _, layout := range dateLayouts {
		if t, err := time.Parse(layout, s); err == nil {
			if t = domain.Instant(t.Add(nextDay)); !inCalendar(t) {
				return time.Time{}, true
			}
			return t, true
		}
	}
	return time.Time{}, false
}

func inCalendar(t time.Time) bool { return t.UTC().Year() > 1 && t.UTC().Year() <= 9999 }

func formatDate(t time.Time) string { return domain.Instant(t).Format(time.RFC3339Nano) }
