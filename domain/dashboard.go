package domain

import "time"

// Dashboard sums up the topics of a filter.
type Dashboard struct {
	Total, Open, Overdue int
	// MedianDays is the median time from creation to settling, or nil if nothing is settled.
	MedianDays *float64
	Periods    []Period
	// Ages counts open topics, and Durations settled ones, for each of DaySpans.
	Ages, Durations []int
	// States counts all topics by state. Groups counts the open ones by each of some facets.
	States map[string]int
	Groups []FacetCounts
}

// FacetCounts counts topics by the values of a facet, with "" for none.
type FacetCounts struct {
	Facet  Facet
	Counts map[string]int
}

// Period is a week, month, quarter or year of a project.
type Period struct {
	From, Until     time.Time // Until is the next one's From
	Raised, Settled int
	// Open is the number at the period's end.
	Open int
}

// DaySpans are the first days of the spans into which ages and durations are sorted.
var DaySpans = []int{0, 3, 7, 14, 30, 90}

const maxPeriods = 18

// Periods cuts the time from first to now into calendar periods in now's zone, the shortest kind
// of which a chart has room for. What lies further back than that many years is left out.
func Periods(first, now time.Time) []Period {
	year, month, day := now.Date()
	date := func(m time.Month, d int) time.Time { return time.Date(year, m, d, 0, 0, 0, 0, now.Location()) }
	monday := day - (int(now.Weekday())+6)%7
	var start func(back int) time.Time
	for _, start = range []func(int) time.Time{
		func(back int) time.Time { return date(month, monday-7*back) },
		func(back int) time.Time { return date(month-time.Month(back), 1) },
		func(back int) time.Time { return date(month-(month-1)%3-time.Month(3*back), 1) },
		func(back int) time.Time { return date(time.January-time.Month(12*back), 1) },
	} {
		if !start(maxPeriods - 1).After(first) {
			break
		}
	}
	back := 5 // a young project still gets a time axis
	for back < maxPeriods-1 && start(back).After(first) {
		back++
	}
	var periods []Period
	for ; back >= 0; back-- {
		periods = append(periods, Period{From: start(back), Until: start(back - 1)})
	}
	return periods
}
