package domain

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// Row is what a merge must know of a topic that comes from a sheet. Unlike a BCF file, a sheet
// has no dates to go by, but it can name the export that it stems from.
type Row struct {
	// Fields names those that the row speaks of. "state" stands for state and status together.
	Fields []string
	// Numbers names the custom fields in which 1.50 is 1.5.
	Numbers []string
	// Key is the RowKey that the row bears, if any.
	Key string
	// Zone names where the sheet's days are.
	Zone string
	// Author is who imports the sheet.
	Author string
}

// ancestors returns the states that the entering file can descend from: no BCF file is made from
// a sheet or a report, and the other way round.
func (m Merge) ancestors() []FileState {
	return slices.DeleteFunc(slices.Clone(m.States), func(s FileState) bool {
		return s.Version == FormatPDF || IsBCF(s.Version) != IsBCF(m.File.Version)
	})
}

// entering is the file's topic. A row's gets the date and author that the sheet does not give.
func (m Merge) entering() *Topic {
	t := m.File.Topic.Clone()
	if m.File.Row == nil {
		return t
	}
	if t.Created.IsZero() {
		t.Created = m.File.At
	}
	if t.CreatedBy == "" {
		t.CreatedBy = m.File.Row.Author
	}
	for i := range t.Comments {
		t.Comments[i].Date, t.Comments[i].Author = m.File.At, m.File.Row.Author
	}
	return t
}

// mergeRow merges a row into the hub's topic. docs/reports.md gives the rules.
func (m Merge) mergeRow() (*Topic, []MergeConflict) {
	file, result := m.entering(), m.Hub.Clone()
	var conflicts []MergeConflict
	for _, name := range m.File.Row.Fields {
		take, doubt := m.decideRow(name)
		if name == "state" && take {
			result.State, result.Status = file.State, file.Status
		} else if take {
			cell{field: name}.copy(result, file)
		}
		if doubt == "" {
			continue
		}
		c := cell{field: name}
		if name == "state" && file.Status != m.Hub.Status {
			c.field = "topic_status"
		}
		conflict := m.conflict(doubt, c, c.get(m.Hub), c.get(file))
		conflict.FileStands = take
		conflicts = append(conflicts, conflict)
	}
	for _, c := range file.Comments {
		if result.Comment(c.GUID) == nil && !m.deletedByPerson(CommentDeleted, c.GUID) {
			result.Comments = append(result.Comments, c)
		}
	}
	for _, e := range Diff(m.Hub, result) {
		if e.Kind == TopicUpdated {
			result.Stamp(e, m.File.Row.Author, m.File.At)
		}
	}
	return result, conflicts
}

// decideRow tells whether the row's value of a field stands, and why that is in doubt, if it is.
func (m Merge) decideRow(name string) (take bool, doubt ConflictReason) {
	value := m.File.Row.reader(name)
	theirs, ours := value(m.File.Topic), value(m.Hub)
	base, named := m.rowBase()
	switch {
	case theirs == ours:
		return false, ""
	case base == nil: // with nothing to compare, an empty cell is one that nobody filled in
		return theirs != "", ""
	case !base.Out && value(base.Topic) == "" && !m.editedSince(name, base.At): // that sheet may have lacked the column
		return theirs != "", ""
	case theirs == value(base.Topic) && base.Out && !named:
		return false, BaseUnclear
	case theirs == value(base.Topic):
		return false, ""
	case ours == value(base.Topic):
		return true, ""
	}
	// The hub's value may come from this same sheet, or from another copy of it.
	last := m.States[len(m.States)-1]
	for _, s := range m.States {
		if !s.Out {
			last = s
		}
	}
	return !last.Out && value(last.Topic) == ours, BothChanged
}

// editedSince tells whether a person or tool has set the field after that time.
func (m Merge) editedSince(name string, at time.Time) bool {
	return slices.ContainsFunc(m.Events, func(e Event) bool {
		return e.At.After(at) && slices.ContainsFunc(e.Changes, func(c Change) bool {
			return c.Field == name || name == "state" && c.Field == "topic_status"
		})
	})
}

// rowBase is the export that the row names, or else the topic's latest sheet.
func (m Merge) rowBase() (base *FileState, named bool) {
	digest, keyed := strings.CutPrefix(m.File.Row.Key, "k")
	for i, s := range m.States {
		if base = &m.States[i]; keyed && digest != "" && s.Out && strings.HasPrefix(s.Digest, digest) {
			return base, true
		}
	}
	return base, false
}

// reader returns a field's value less all that a sheet would blur.
func (r *Row) reader(name string) func(*Topic) string {
	field, _ := FieldByName(name)
	list := func(entries []string) string { return strings.Join(distinct(entries, CellText), "\x00") }
	return func(t *Topic) string {
		switch name {
		case "state":
			return CellText(t.StateName())
		case "labels":
			return list(t.Labels)
		case "co_assignees":
			return strings.ToLower(list(t.CoAssignees))
		case "assigned_to":
			return strings.ToLower(CellText(t.AssignedTo))
		case "due_date":
			return dueDay(t.Due, ZoneNamed(r.Zone))
		}
		if number, err := strconv.ParseFloat(field.Get(t), 64); err == nil && slices.Contains(r.Numbers, name) {
			return strconv.FormatFloat(number, 'g', 15, 64) // the digits that a spreadsheet keeps
		}
		return CutCell(CellText(field.Get(t)))
	}
}
