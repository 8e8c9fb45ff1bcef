package pdf

import (
	"strings"

	"bcfhub/domain"
)

const fieldLeading = 13

// fieldLine is one printable line of a topic's fields.
type fieldLine struct {
	label, value string
	style        style
}

// fieldLines lists the fields that the topic has, with values that are w wide at most.
func (f *flow) fieldLines(t *domain.Topic, w float64) []fieldLine {
	const mostDerived = 3 // a topic may touch every storey and class of a model
	var lines []fieldLine
	for _, column := range f.Project.ReportColumns() {
		text, s := f.field(t, column.Field)
		values := f.fonts.wrap(text, s, w)
		if len(values) == 0 {
			continue
		}
		if _, derived := f.Derived[column.Field]; derived && len(values) > mostDerived {
			last := f.fonts.fit(values[mostDerived-1]+" "+values[mostDerived], s, w)
			values = append(values[:mostDerived-1], last)
		}
		labels := f.fonts.wrap(column.Label, small, labelWidth-4)
		for i := range max(len(labels), len(values)) {
			line := fieldLine{style: s}
			if i < len(labels) {
				line.label = labels[i]
			}
			if i < len(values) {
				line.value = values[i]
			}
			lines = append(lines, line)
		}
	}
	return lines
}

func (f *flow) field(t *domain.Topic, name string) (string, style) {
	value, s := f.Value(t, name), style{regular, 8.5, ink}
	custom, _ := f.Project.CustomField(name)
	switch {
	case name == "state":
		return value, style{bold, s.size, f.stateColor(value)}
	case name == "labels":
		return strings.Join(t.Labels, ", "), s
	case name == "assigned_to", name == "creation_author":
		return f.Name(value), s
	case name == "co_assignees":
		var names []string
		for _, person := range t.CoAssignees {
			names = append(names, f.Name(person))
		}
		return strings.Join(names, ", "), s
	case name == "due_date" && f.overdue(t):
		return day(value) + " (overdue)", s.in(red)
	case name == "due_date", name == "creation_date", name == "modified_date", custom.Kind == domain.CustomDate:
		return day(value), s
	}
	return value, s
}
