package pdf

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"bcfhub/domain"
)

var categoryColors = map[domain.Category]color{
	domain.CategoryOpen: accent, domain.CategoryActive: amber, domain.CategoryResolved: green, domain.CategoryClosed: muted,
}

func (d *document) stateColor(name string) color {
	return categoryColors[d.Project.State(name).Category]
}

func (d *document) overdue(t *domain.Topic) bool {
	return d.Project.Overdue(t, domain.Day(d.At.In(d.Zone)))
}

func (f *flow) cover() {
	f.newPage()
	f.box(0, 0, pageWidth, 10, accent)
	f.y = 84
	f.paragraphs(left, heading.in(accent), f.Project.Name)
	f.paragraphs(left, display, f.title)
	f.y += 2
	f.paragraphs(left, plain.in(muted), "As of "+f.At.In(f.Zone).Format("2 January 2006, 15:04")+" ("+f.Zone.String()+")")
	if f.Introduction != "" {
		f.y += 18
		f.paragraphs(left, style{regular, 10.5, ink}, withoutMarkup(f.Introduction))
	}
	f.figures()

	f.section("Selection")
	if len(f.Filter) == 0 {
		f.paragraphs(left, plain, "All topics.")
	}
	for _, condition := range f.Filter {
		f.need(plain.leading())
		f.text(left, f.y, plain, "•")
		f.paragraphs(left+10, plain, condition)
	}
	if len(f.Topics) == 0 {
		f.y += 10
		f.paragraphs(left, strong, "No topic matches.")
		return
	}
	f.breakdowns()
}

func (f *flow) figures() {
	var unsettled, overdue int
	for _, t := range f.Topics {
		if !f.Project.State(t.StateName()).Category.Settled() {
			unsettled++
		}
		if f.overdue(t) {
			overdue++
		}
	}
	const gap, height = 9, 58
	const each = (width - 3*gap) / 4
	f.y += 24
	f.need(height)
	labels := []string{"Topics", "Open or in progress", "Overdue", "Resolved or closed"}
	for i, n := range []int{len(f.Topics), unsettled, overdue, len(f.Topics) - unsettled} {
		x, figure := left+float64(i)*(each+gap), style{bold, 20, ink}
		if labels[i] == "Overdue" && n > 0 {
			figure.color = red
		}
		f.box(x, f.y, each, height, shade)
		f.text(x+12, f.y+9, figure, strconv.Itoa(n))
		f.text(x+12, f.y+38, small, labels[i])
	}
	f.y += height
}

type bar struct {
	label string
	count int
	color color
}

// breakdowns draws the counts by four fields, two abreast. One that no topic has is left out.
func (f *flow) breakdowns() {
	type chart struct {
		title string
		bars  []bar
	}
	var charts []chart
	for _, by := range [][2]string{{"state", "status"}, {"priority", "priority"}, {"assigned_to", "assignee"}, {"discipline", "discipline"}, {"topic_type", "type"}, {"creation_author", "author"}} {
		if bars := f.bars(by[0]); bars != nil && len(charts) < 4 {
			charts = append(charts, chart{"By " + by[1], bars})
		}
	}
	const gap, row = 30, 16
	const each = (width - gap) / 2
	for pair := range slices.Chunk(charts, 2) {
		height := 24 + row*float64(max(len(pair[0].bars), len(pair[len(pair)-1].bars)))
		f.y += 20
		f.need(height)
		for i, c := range pair {
			x := left + float64(i)*(each+gap)
			f.text(x, f.y, heading, c.title)
			for j, b := range c.bars {
				y, count := f.y+24+row*float64(j), strconv.Itoa(b.count)
				f.text(x, y, plain, f.fonts.fit(f.fonts.line(b.label), plain, 116))
				f.box(x+122, y+2.5, each-150, 8, shade)
				f.box(x+122, y+2.5, max(1, (each-150)*float64(b.count)/float64(len(f.Topics))), 8, b.color)
				f.text(x+each-f.fonts.width(count, plain), y, plain, count)
			}
		}
		f.y += height
	}
}

func (f *flow) bars(field string) []bar {
	const most = 8
	counts := map[string]int{}
	for _, t := range f.Topics {
		value := f.Value(t, field)
		if field == "assigned_to" || field == "creation_author" {
			value = f.Name(value)
		}
		counts[value]++
	}
	unset := counts[""]
	if delete(counts, ""); len(counts) == 0 {
		return nil
	}
	order := map[string][]string{"state": f.Project.StateNames(), "priority": f.Project.Extensions.Priorities}[field]
	values := slices.SortedFunc(maps.Keys(counts), func(a, b string) int {
		return cmp.Or(slices.Index(order, a)-slices.Index(order, b), counts[b]-counts[a], cmp.Compare(a, b))
	})
	var bars []bar
	for i, value := range values {
		switch {
		case i > most:
			bars[most].label = fmt.Sprintf("%d others", len(values)-most)
			bars[most].count += counts[value]
		case field == "state":
			bars = append(bars, bar{value, counts[value], f.stateColor(value)})
		default:
			bars = append(bars, bar{value, counts[value], accent})
		}
	}
	if unset > 0 {
		bars = append(bars, bar{"Not set", unset, rule})
	}
	return bars
}
