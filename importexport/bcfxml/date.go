package bcfxml

import (
	"cmp"
	"regexp"
	"strings"
	"time"

	"bcfhub/domain"
)

// dayLayouts holds the spellings that can mean one thing only; 01/02/2024 is not among them.
var dayLayouts = []string{
	"2006-1-2", "2006/1/2", "2.1.2006", "20060102", "2 Jan 2006", "2-Jan-2006", "2 January 2006", "Jan 2, 2006", "January 2, 2006", "Mon, 2 Jan 2006",
}

// time.Parse takes a fraction after any seconds field, and UTC where there is no zone, as BCF does.
var (
	clockLayouts = []string{"15:04:05", "15:04", "150405", "3:04:05 PM", "3:04 PM"}
	zoneLayouts  = []string{"", "Z07:00", "Z0700", "Z07", "UTC", "GMT"}
	dateParts    = regexp.MustCompile(`^(\d{4}[-/]\d\d?[-/]\d\d?|.{8,}?)(?:[T ](\d\d?:[\d:.,]+(?: [AP]M)?|\d{6}))? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$`)
)

// parseDate returns the zero time for year 1, which .NET writes for "not set".
func parseDate(s string) (time.Time, bool) {
	t, err := time.Parse(time.RFC3339, s)
	ok := err == nil
	if !ok && len(s) <= 64 {
		t, ok = parseLooseDate(strings.ToUpper(s))
	}
	if !ok || !inCalendar(t) {
		return time.Time{}, ok
	}
	return domain.Instant(t), true
}

func parseLooseDate(s string) (time.Time, bool) {
	if day, ok := parseAny(dayLayouts, s); ok { // or the "-2024" of 15-Apr-2024 would pass for a zone
		return day, true
	}
	parts := dateParts.FindStringSubmatch(s)
	if parts == nil {
		return time.Time{}, false
	}
	clockText := cmp.Or(parts[2], "00:00")
	var extra time.Duration
	if rest, found := strings.CutPrefix(clockText, "24:"); found && strings.Trim(rest, "0:.") == "" { // xs:dateTime's end of the day
		clockText, extra = "00:00", 24*time.Hour
	}
	day, okDay := parseAny(dayLayouts, parts[1])
	clock, okClock := parseAny(clockLayouts, clockText)
	zone, okZone := parseAny(zoneLayouts, parts[3])
	_, offset := zone.Zone()
	sinceMidnight := clock.Sub(time.Date(0, 1, 1, 0, 0, 0, 0, time.UTC))
	return day.Add(sinceMidnight + extra - time.Duration(offset)*time.Second), okDay && okClock && okZone
}

func parseAny(layouts []string, s string) (time.Time, bool) {
	for _, layout := range layouts {
		if t, err := time.Parse(layout, s); err == nil {
			return t, true
		}
	}
	return time.Time{}, false
}

func inCalendar(t time.Time) bool { return t.UTC().Year() > 1 && t.UTC().Year() <= 9999 }

func formatDate(t time.Time) string { return domain.Instant(t).Format(time.RFC3339Nano) }
