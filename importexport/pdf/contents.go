package pdf

import (
	"strconv"

	"bcfhub/domain"
)

// contents lists the topics. starts holds the page of each, counted from the first after the contents.
func (f *flow) contents(starts []int) {
	if len(f.Topics) == 0 {
		return
	}
	const row = 17
	columns := []struct {
		label string
		x, w  float64
	}{{"No.", 0, 34}, {"Title", 36, 202}, {"Status", 244, 66}, {"Assignee", 316, 88}, {"Due", 410, 60}}
	right := func(p *page, y float64, s style, text string) { p.text(left+width-f.fonts.width(text, s), y, s, text) }
	head := func() {
		for _, c := range columns {
			f.text(left+c.x, f.y, small, c.label)
		}
		right(f.page, f.y, small, "Page")
		f.y += row
	}
	f.newPage()
	f.anchor(f.y, "contents", "Contents")
	f.paragraphs(left, style{bold, 16, ink}, "Contents")
	f.y += 10
	head()

	type place struct {
		page *page
		y    float64
	}
	var places []place
	entry := style{regular, 8.5, ink}
	for _, t := range f.Topics {
		if f.y+row > bottom {
			f.newPage()
			head()
		}
		f.box(left, f.y-3.5, width, hairline, rule)
		styles := []style{entry.in(muted), entry, entry.in(f.stateColor(t.StateName())), entry, entry}
		if f.overdue(t) {
			styles[4].color = red
		}
		for i, text := range []string{number(t), t.Title, t.StateName(), f.Name(t.AssignedTo), day(f.Value(t, "due_date"))} {
			f.text(left+columns[i].x, f.y, styles[i], f.fonts.fit(f.fonts.line(text), entry, columns[i].w))
		}
		f.link(f.y-3, row, number(t))
		places = append(places, place{f.page, f.y})
		f.y += row
	}
	for i, at := range places {
		right(at.page, at.y, entry, strconv.Itoa(len(f.pages)+starts[i]))
	}
}

func number(t *domain.Topic) string { return "#" + strconv.FormatInt(t.Number, 10) }
