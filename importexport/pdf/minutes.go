package pdf

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"bcfhub/domain"
)

// minuteX is where a minute's text starts, to the right of its topic's number.
const minuteX = left + 36

// minutes takes the place of the cover: who met when, and what became of each topic.
func (f *flow) minutes() {
	m := f.Minutes
	kind := "Minutes"
	if m.Running() {
		kind = "Minutes so far"
	}
	f.newPage()
	f.box(0, 0, pageWidth, 10, accent)
	f.y = 72
	f.paragraphs(left, heading.in(accent), f.Project.Name+" · "+kind)
	f.paragraphs(left, style{bold, 22, ink}, f.title)
	f.y += 2
	f.paragraphs(left, plain.in(muted), m.Span(f.Zone)+" ("+f.Zone.String()+")")
	f.running = f.fonts.fit(f.fonts.line(kind+": "+f.title), small, width)

	names := make([]string, len(m.Attendees))
	for i, person := range m.Attendees {
		names[i] = f.Name(person)
	}
	f.section("Attendees")
	f.paragraphs(left, plain, strings.Join(names, ", "))
	if notes := strings.TrimSpace(f.Introduction + "\n\n" + m.Notes); notes != "" {
		f.section("Notes")
		f.paragraphs(left, plain, withoutMarkup(notes))
	}

	f.section("Decisions and changes")
	if len(m.Items) == 0 {
		f.paragraphs(left, plain, "No topic was shown or changed.")
	}
	for _, item := range m.Items {
		f.minute(item)
	}
	if len(m.Left) > 0 {
		f.section("Not reached")
	}
	for _, item := range m.Left {
		f.need(plain.leading())
		f.text(left, f.y, plain.in(muted), fmt.Sprintf("#%d", item.Number))
		f.paragraphs(minuteX, plain, cmp.Or(f.fonts.line(item.Title), "Untitled"))
	}
	if len(f.Topics) > 0 {
		f.y += 16
		f.paragraphs(left, small, "The pages that follow show each topic that was touched in full, as of "+f.At.In(f.Zone).Format("2 January 2006, 15:04")+".")
	}
	f.running = ""
}

func (f *flow) minute(item domain.Minute) {
	t := item.Topic
	f.need(60)
	f.box(left, f.y, width, hairline, rule)
	f.y += 7
	f.text(left, f.y, strong.in(muted), number(t))
	// A link needs its target, and the topic may have been deleted since the minutes were read.
	if slices.ContainsFunc(f.Topics, func(listed *domain.Topic) bool { return listed.Number == t.Number }) {
		f.link(f.y, strong.leading(), number(t))
	}
	f.paragraphs(minuteX, strong, cmp.Or(f.fonts.line(t.Title), "Untitled"))
	outcome := []string{t.StateName(), f.Name(t.AssignedTo)}
	if due := f.Value(t, "due_date"); due != "" {
		outcome = append(outcome, "due "+day(due))
	}
	if item.Raised {
		outcome = append(outcome, "raised in the meeting")
	}
	f.paragraphs(minuteX, plain.in(muted), strings.Join(slices.DeleteFunc(outcome, func(part string) bool { return part == "" }), " · "))
	for _, r := range item.Decisions {
		f.remark(style{bold, small.size, accent}, "Decision, recorded by "+f.Name(r.Author), r.Text)
	}
	if len(item.Changes) > 0 {
		f.y += 4
	}
	for _, c := range item.Changes {
		label, became := f.Project.Word(c, f.Name, f.Zone)
		f.paragraphs(minuteX, plain, "• "+label+": "+became)
	}
	for _, r := range item.Comments {
		f.remark(small, f.Name(r.Author)+" commented", r.Text)
	}
	f.y += 7
}

func (f *flow) remark(s style, label, text string) {
	f.y += 4
	f.need(s.leading() + plain.leading())
	f.paragraphs(minuteX, s, label)
	f.paragraphs(minuteX, plain, withoutMarkup(text))
}
