// Package sheet writes topics as CSV and XLSX, and reads both as people save them.
package sheet

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"bcfhub/domain"
)

// What a column can be besides one of the project's Fields.
const (
	fieldNumber     = "number"    // the hub's
	fieldReference  = "reference" // another list's number
	fieldGUID       = "guid"
	fieldKey        = "key"
	fieldComment    = "comment"
	fieldDiscussion = "discussion"
	fieldAuthor     = "creation_author"
	fieldCreated    = "creation_date"
	fieldUpdated    = "modified_date"
)

type kind int

const (
	text kind = iota
	numeric
	date
	moment
)

// column is one column of the sheets that the hub writes.
type column struct {
	field, heading string
	kind           kind
	width          float64 // in characters
}

// columnsOf lists a project's columns. No two have the same heading, so each reads back as itself.
func columnsOf(p *domain.Project) []column {
	var own, custom []column
	for _, facet := range p.ReportColumns() {
		c := column{facet.Field, facet.Label, kindOf(p, facet.Field), 16}
		switch c.field {
		case "assigned_to", fieldAuthor:
			c.width = 26
		case "labels", "co_assignees":
			c.heading, c.width = c.heading+"s", 22
		}
		if strings.HasPrefix(c.field, domain.CustomPrefix) {
			custom = append(custom, c)
		} else {
			own = append(own, c)
		}
	}
	// A project that keeps its rooms in a field of its own goes on reading "Room" as that field.
	for i, c := range own {
		if slices.Contains([]string{"floor", "room", "zone"}, c.field) && slices.ContainsFunc(custom, func(d column) bool { return squeeze(d.heading) == squeeze(c.heading) }) {
			own[i].heading += " on the plan"
		}
	}
	first := []column{{fieldNumber, "Number", numeric, 10}, {"title", "Title", text, 42}}
	last := []column{
		{"description", "Description", text, 50}, {fieldDiscussion, "Discussion", text, 60}, {fieldComment, "New comment", text, 36},
		{fieldGUID, "GUID", text, 38}, {fieldKey, "Merge key", text, 15},
	}
	taken := map[string]bool{squeeze(snapshotHeading): true}
	for _, c := range append(append(first[:2:2], own...), last...) {
		taken[squeeze(c.heading)] = true
	}
	for i, c := range custom {
		if name := squeeze(c.heading); taken[name] || name == "" {
			custom[i].heading += " (" + c.field + ")"
		}
		taken[squeeze(custom[i].heading)] = true
	}
	return append(append(append(first, own...), custom...), last...)
}

func kindOf(p *domain.Project, field string) kind {
	custom, _ := p.CustomField(field)
	switch {
	case field == "due_date", custom.Kind == domain.CustomDate:
		return date
	case field == fieldCreated, field == fieldUpdated:
		return moment
	case custom.Kind == domain.CustomNumber:
		return numeric
	}
	return text
}

// grid yields the cells of a report, and notes those that had to be cut.
type grid struct {
	*domain.Report
	columns  []column
	warnings []domain.Warning
}

func newGrid(r *domain.Report) *grid { return &grid{Report: r, columns: columnsOf(r.Project)} }

// heading names the zone of a column of times. On the way back that tells where the sheet's days are.
func (g *grid) heading(c column) string {
	if c.kind == moment {
		return c.heading + " (" + g.Zone.String() + ")"
	}
	return domain.CellText(c.heading)
}

func (g *grid) cell(t *domain.Topic, c column) string {
	whole := domain.CellText(g.value(t, c.field))
	cut := domain.CutCell(whole)
	if cut != whole {
		g.warnings = append(g.warnings, domain.Warning{Topic: t.GUID, Message: fmt.Sprintf(
			"The %s of #%d is cut: a cell holds %d characters.", strings.ToLower(c.heading), t.Number, domain.MaxCell)})
	}
	return cut
}

func (g *grid) value(t *domain.Topic, field string) string {
	switch field {
	case fieldNumber:
		return strconv.FormatInt(t.Number, 10)
	case fieldGUID:
		return t.GUID
	case fieldKey:
		return g.Keys[t.Number]
	case fieldComment:
		return ""
	case "labels":
		return joinList(t.Labels)
	case "co_assignees":
		return joinList(t.CoAssignees)
	case fieldDiscussion:
		var entries []string
		for _, c := range t.Comments {
			by := cmp.Or(g.Name(c.Author), "Unknown author")
			if !c.Date.IsZero() {
				by += c.Date.In(g.Zone).Format(", 2 Jan 2006")
			}
			if said := strings.TrimSpace(c.Text); said != "" {
				entries = append(entries, by+": "+said)
			}
		}
		return strings.Join(entries, "\n")
	}
	return g.Value(t, field)
}
