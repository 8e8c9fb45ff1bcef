package views

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/a-h/templ"

	"bcfhub/domain"
)

func init() {
	icons["chart"] = "M2.5 2.5v11h11M5.5 10.5v-3M8.5 10.5v-6M11.5 10.5v-4.5"
	projectLinks = append(projectLinks, link{order: 20, label: "Dashboard", icon: "chart", path: "dashboard"})
}

// bar is one bar of a chart, and the list of the topics that it counts.
type bar struct {
	label, href string
	class       string
	topics      int
}

// maxBars is how many values a chart shows. The list groups by all of them.
const maxBars = 8

var openOnly = url.Values{"category": {string(domain.CategoryOpen), string(domain.CategoryActive)}}

// drill links to the topic list with the dashboard's own filter, narrowed. It returns "" where the
// filter has none of the wanted values of a parameter, since no URL asks for two labels at once.
func drill(ctx context.Context, params url.Values, narrower ...url.Values) string {
	all := maps.Clone(params)
	delete(all, "by")
	for _, more := range narrower {
		for name, wanted := range more {
			if all[name] = narrowed(frame(ctx).Project, name, params[name], wanted); len(all[name]) == 0 {
				return ""
			}
		}
	}
	return withParams(here(ctx, "topics"), all)
}

// narrowed is what a parameter must say to ask for both what it has and what is wanted.
func narrowed(p *domain.Project, name string, has, wanted []string) []string {
	lower, upper := strings.HasSuffix(name, ".from"), strings.HasSuffix(name, ".to")
	if len(has) == 0 || name == "group" {
		return wanted
	} else if lower || upper {
		bound := strings.TrimSpace(has[0])
		if order := compareBounds(bound, wanted[0]); bound != "" && (lower && order > 0 || upper && order < 0) {
			return has
		}
		return wanted
	}
	if facet, _ := domain.FindFacet(p.Facets(), name); facet.OfPeople() {
		var names []string
		for _, person := range has {
			names = append(names, p.NamesMeant(person)...)
		}
		has = names
	}
	return slices.DeleteFunc(slices.Clone(wanted), func(value string) bool {
		return !slices.ContainsFunc(has, func(had string) bool { return strings.EqualFold(had, value) })
	})
}

// compareBounds orders two numbers, or two dates.
func compareBounds(a, b string) int {
	x, _ := strconv.ParseFloat(a, 64)
	if y, err := strconv.ParseFloat(b, 64); err == nil {
		return cmp.Compare(x, y)
	}
	return cmp.Compare(a, b)
}

// link is the attributes of the bar's anchor, which are none if no list holds just its topics.
func (b bar) link() templ.Attributes {
	if b.href == "" {
		return nil
	}
	return templ.Attributes{"href": b.href, "aria-label": b.label + ": " + count(b.topics, "topic")}
}

func between(param, from, to string) url.Values {
	values := url.Values{param + ".from": {from}, param + ".to": {to}}
	maps.DeleteFunc(values, func(_ string, bound []string) bool { return bound[0] == "" })
	return values
}

func stateBars(ctx context.Context, params url.Values, counts map[string]int) []bar {
	p := frame(ctx).Project
	names := p.StateNames()
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	var bars []bar
	for _, name := range names {
		if counts[name] > 0 {
			href := drill(ctx, params, url.Values{"status": {name}})
			bars = append(bars, bar{cmp.Or(name, "No status"), href, string(p.State(name).Category), counts[name]})
		}
	}
	return bars
}

func groupBars(ctx context.Context, params url.Values, g domain.FacetCounts) []bar {
	values := slices.SortedFunc(maps.Keys(g.Counts), func(a, b string) int {
		return cmp.Or(cmp.Compare(g.Counts[b], g.Counts[a]), cmp.Compare(a, b))
	})
	var bars []bar
	for _, value := range values[:min(len(values), maxBars)] {
		b := bar{value, drill(ctx, params, openOnly, url.Values{g.Facet.Param: {value}}), "", g.Counts[value]}
		if value == "" {
			b.label, b.class = "None", "closed"
		} else if g.Facet.OfPeople() {
			b.label = personName(ctx, value)
		}
		bars = append(bars, b)
	}
	return bars
}

// spanBars draws counts by domain.DaySpans. filter gets a span's first and last day, or -1 for no last.
func spanBars(counts []int, class string, filter func(first, last int) string) []bar {
	var bars []bar
	for i, first := range domain.DaySpans {
		last, label := -1, fmt.Sprintf("%d days or more", first)
		if i+1 < len(domain.DaySpans) {
			last = domain.DaySpans[i+1] - 1
			label = fmt.Sprintf("%d to %d days", first, last)
		}
		bars = append(bars, bar{label, filter(first, last), class, counts[i]})
	}
	return bars
}

func ageBars(ctx context.Context, params url.Values, counts []int) []bar {
	ago := func(days int) string { return today(ctx).AddDate(0, 0, -days).Format(time.DateOnly) }
	return spanBars(counts, "open", func(first, last int) string {
		from, to := ago(last), ago(first)
		if last < 0 {
			from = ""
		} else if first == 0 {
			to = ""
		}
		return drill(ctx, params, openOnly, between("created", from, to))
	})
}

func durationBars(ctx context.Context, params url.Values, counts []int) []bar {
	return spanBars(counts, "resolved", func(first, last int) string {
		to := strconv.Itoa(last)
		if last < 0 {
			to = ""
		}
		return drill(ctx, params, between("days", strconv.Itoa(first), to))
	})
}

func barShare(b bar, bars []bar) string {
	most := slices.MaxFunc(bars, func(a, b bar) int { return cmp.Compare(a.topics, b.topics) }).topics
	return percent(float64(b.topics) / float64(max(1, most)))
}

func percent(share float64) string { return fmt.Sprintf("%.2f%%", 100*share) }

// trend places periods on a chart whose width is the page's to choose: x is a share, y is in pixels.
type trend []domain.Period

const (
	trendTop    = 22
	trendFloor  = 200
	trendHeight = 226
	// trendPeriod keeps each of a period's two bars wide enough to press.
	trendPeriod = 62
)

func (t trend) x(period int, within float64) string {
	return percent((float64(period) + within) / float64(len(t)))
}

func (t trend) y(topics int) int {
	most := 1
	for _, p := range t {
		most = max(most, p.Raised, p.Settled, p.Open)
	}
	return trendFloor - topics*(trendFloor-trendTop)/most
}

func periodLabel(p domain.Period) string {
	switch days := p.Until.Sub(p.From).Hours() / 24; {
	case days < 8:
		return p.From.Format("2 Jan")
	case days < 32:
		return p.From.Format("Jan ’06")
	case days < 100:
		return fmt.Sprintf("Q%d %s", (p.From.Month()+2)/3, p.From.Format("’06"))
	}
	return p.From.Format("2006")
}

func periodURL(ctx context.Context, params url.Values, param string, p domain.Period) string {
	return drill(ctx, params, between(param, p.From.Format(time.DateOnly), p.Until.AddDate(0, 0, -1).Format(time.DateOnly)))
}

func medianDays(days *float64) string {
	if days == nil {
		return "–"
	}
	return count(int(*days+0.5), "day")
}
