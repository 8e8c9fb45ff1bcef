package pdf

import (
	"cmp"
	"slices"
	"strconv"

	"bcfhub/domain"
)

const contentsRow, titleX = 17, 36.0

var entry = style{regular, 8.5, ink}

// contentsColumn stands to the right of the titles.
type contentsColumn struct {
	label string
	x, w  float64
	cell  func(*domain.Topic) (string, color)
}

// contentsColumns returns those that some topic fills, and the width that they leave the titles.
func (f *flow) contentsColumns() (columns []contentsColumn, titleWidth float64) {
	columns = slices.DeleteFunc([]contentsColumn{
		{label: "Status", w: 66, cell: func(t *domain.Topic) (string, color) { return t.StateName(), f.stateColor(t.StateName()) }},
		{label: "Assignee", w: 88, cell: func(t *domain.Topic) (string, color) { return f.Name(t.AssignedTo), ink }},
		{label: "Due", w: 56, cell: func(t *domain.Topic) (string, color) {
			return day(f.Value(t, "due_date")), map[bool]color{false: ink, true: red}[f.overdue(t)]
		}},
	}, func(c contentsColumn) bool {
		return !slices.ContainsFunc(f.Topics, func(t *domain.Topic) bool { text, _ := c.cell(t); return text != "" })
	})
	x := width - 22
	for i := range slices.Backward(columns) {
		columns[i].x = x - columns[i].w
		x = columns[i].x - 6
	}
	return columns, x - titleX
}

// contents lists the topics. starts holds the page of each, counted from the first after the contents.
func (f *flow) contents(starts []int) {
	if len(f.Topics) == 0 {
		return
	}
	columns, titleWidth := f.contentsColumns()
	right := func(p *page, y float64, s style, text string) { p.text(left+width-f.fonts.width(text, s), y, s, text) }
	head := func() {
		for _, c := range append([]contentsColumn{{label: "No."}, {label: "Title", x: titleX}}, columns...) {
			f.text(left+c.x, f.y, small, c.label)
		}
		right(f.page, f.y, small, "Page")
		f.y += contentsRow
	}
	f.newPage()
	f.anchor(f.y, "contents", "Contents")
	f.paragraphs(left, style{bold, 16, ink}, "Contents")
	f.y += 10
	head()

	titles := map[string]int{"": 1}
	for _, t := range f.Topics {
		titles[t.Title]++
	}
	pages, ys := make([]*page, len(f.Topics)), make([]float64, len(f.Topics))
	for i, t := range f.Topics {
		if f.y+contentsRow > bottom {
			f.newPage()
			head()
		}
		f.box(left, f.y-3.5, width, hairline, rule)
		f.text(left, f.y, entry.in(muted), number(t))
		f.entryTitle(t, titleWidth, titles[t.Title] > 1)
		for _, c := range columns {
			text, tint := c.cell(t)
			f.text(left+c.x, f.y, entry.in(tint), f.fonts.fit(f.fonts.line(text), entry, c.w))
		}
		f.link(f.y-3, contentsRow, number(t))
		pages[i], ys[i] = f.page, f.y
		f.y += contentsRow
	}
	for i, p := range pages {
		right(p, ys[i], entry, strconv.Itoa(len(f.pages)+starts[i]))
	}
}

// entryTitle adds a topic's first words to a title that does not tell it apart, as many tools give all the same.
func (f *flow) entryTitle(t *domain.Topic, w float64, common bool) {
	title := f.fonts.fit(cmp.Or(f.fonts.line(t.Title), "Untitled"), entry, w)
	f.text(left+titleX, f.y, entry, title)
	if used := f.fonts.width(title, entry) + 6; common && w-used > 90 {
		words := t.Description
		for _, c := range t.Comments {
			words = cmp.Or(words, c.Text)
		}
		f.text(left+titleX+used, f.y, entry.in(muted), f.fonts.fit(f.fonts.line(withoutMarkup(words)), entry, w-used))
	}
}

func number(t *domain.Topic) string { return "#" + strconv.FormatInt(t.Number, 10) }
