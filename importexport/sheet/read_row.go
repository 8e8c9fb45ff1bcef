package sheet

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"bcfhub/domain"
)

// cellError is what a spreadsheet shows for a formula that failed, or in a column that is too narrow.
var cellError = regexp.MustCompile(`^#(N/A|[A-Z/0]{3,8}[!?]|#{3,})$`)

func (r *reading) readTopics(result *Result, ids *identities) {
	rows := map[string]int{}
	var numbers []string
	for _, c := range r.Columns {
		if kindOf(r.project, c.Field) == numeric {
			numbers = append(numbers, c.Field)
		}
	}
	if len(r.records) == 0 {
		r.warn(0, "The sheet has no rows under its headings.")
	}
	for _, rec := range r.records {
		if r.separator != 0 && (record{cells: rec.cells[min(len(rec.cells), len(r.header.cells)):]}).filled() > 0 {
			r.warn(rec.row, "This row is left out: it has more cells than there are headings. Put text that holds %q in quotation marks.", string(r.separator))
			continue
		}
		t := &domain.Topic{GUID: ids.guid(rec), ServerAssignedID: brief(r.cell(rec, fieldReference))}
		if t.GUID == "" {
			continue
		}
		if first, twice := rows[t.GUID]; twice {
			r.warn(rec.row, "This row is left out: it means the same topic as row %d. For a new topic, clear its number and GUID.", first)
			continue
		}
		r.meant = ids.byGUID[t.GUID]
		row := &domain.Row{Key: strings.ToLower(r.cell(rec, fieldKey)), Numbers: numbers, Zone: r.zone.String()}
		for _, field := range r.Fields { // in one order, however the columns stand
			if !r.has(field[0]) {
				continue
			}
			if merged, err := r.set(t, field[0], rec); err != nil {
				r.warn(rec.row, "Column %s is left out. %v", letter(r.at[field[0]]), err)
			} else if merged {
				row.Fields = append(row.Fields, field[0])
			}
		}
		rows[t.GUID], result.Rows[t.GUID], result.Archive.Topics = rec.row, row, append(result.Archive.Topics, t)
	}
}

// set gives the topic a cell's value, and tells whether that is a field to merge.
func (r *reading) set(t *domain.Topic, name string, rec record) (bool, error) {
	if r.separator != 0 && r.at[name] >= len(rec.cells) {
		return false, nil // a row that stops short says nothing of the rest
	}
	value, err := r.value(name, rec)
	if err != nil {
		return false, err
	}
	switch name {
	case fieldAuthor:
		t.CreatedBy = value
	case fieldCreated:
		t.Created, _ = time.Parse(time.RFC3339, value) // none, if the cell is empty
	case fieldComment:
		if value != "" {
			t.Comments = []domain.Comment{{GUID: derivedGUID(t.GUID, value), Text: value}}
		}
	case "labels":
		for _, label := range splitList(value, false) {
			if label = ownSpelling(label, r.project.Extensions.Labels); !slices.Contains(t.Labels, label) {
				t.Labels = append(t.Labels, label)
			}
		}
		return true, nil
	case "co_assignees":
		t.CoAssignees = splitList(value, true)
		return true, nil
	}
	field, ok := r.project.Field(name)
	if !ok || value == "" && (name == "title" || name == "state") { // a topic keeps these two
		return false, nil
	}
	return true, field.Set(t, value)
}

// value reads a cell into the text form of its field.
func (r *reading) value(name string, rec record) (string, error) {
	cell := r.cell(rec, name)
	custom, isCustom := r.project.CustomField(name)
	switch k := kindOf(r.project, name); {
	case cell == "":
		return "", nil
	case cellError.MatchString(cell) && !r.holds(name, cell):
		return "", domain.Errorf(domain.Invalid, "It holds the spreadsheet's error %s.", cell)
	case k == date, k == moment:
		return r.dateValue(k, rec.typed(r.at[name]))
	case k == numeric:
		number, err := r.numberValue(rec, r.at[name])
		return number, cmp.Or(err, custom.Check(number))
	case isCustom:
		cell = ownSpelling(cell, custom.Choices)
		return cell, custom.Check(cell)
	case name == "title" && r.cell(rec, fieldKey) == "":
		cell = strings.Join(strings.Fields(cell), " ") // it was wrapped to fit its cell
	case name == "state":
		cell = ownSpelling(cell, r.project.StateNames())
	case name != "labels" && r.project.List(name) != nil:
		cell = ownSpelling(cell, *r.project.List(name))
	}
	if slices.Contains([]string{"description", fieldComment, "labels", "co_assignees"}, name) {
		return cell, domain.CheckText("It", cell, domain.MaxText)
	}
	return cell, domain.CheckText("It", cell, domain.MaxValue)
}

// holds tells whether the topic that the row means has this very value.
func (r *reading) holds(name, value string) bool {
	field, ok := r.project.Field(name)
	return ok && r.meant != nil && field.Get(r.meant) == value
}

func (r *reading) dateValue(k kind, cell string) (string, error) {
	at, ok := readDate(cell, r.dates, r.date1904, r.zone)
	if !ok && r.dates == "" { // then each cell proves its own order
		at, ok = readDate(cell, monthFirst, r.date1904, r.zone)
	}
	switch {
	case !ok:
		return "", domain.Errorf(domain.Invalid, "%q is not a date. Write it like 2030-12-31.", brief(cell))
	case k == moment:
		return at.UTC().Format(time.RFC3339), nil
	}
	return at.Format(time.DateOnly), nil
}

func (r *reading) numberValue(rec record, i int) (string, error) {
	if number, stored := storedNumber(cellAt(rec.raw, i)); stored {
		return strconv.FormatFloat(number, 'f', -1, 64), nil
	}
	for _, decimal := range []string{decimalPoint, decimalComma} {
		if number, ok := readNumber(rec.typed(i), cmp.Or(r.decimal, decimal)); ok {
			return number, nil
		}
	}
	return "", domain.Errorf(domain.Invalid, "%q is not a number. Write it like -1234.5, without a unit.", brief(rec.typed(i)))
}

// ownSpelling returns the one of the project's values that differs from value only in case,
// accents, spaces or a full stop, or else value.
func ownSpelling(value string, own []string) string {
	for _, form := range []func(string) string{domain.CellText, looseValue} {
		wanted := form(value)
		if i := slices.IndexFunc(own, func(o string) bool { return form(o) == wanted }); i >= 0 {
			return own[i]
		}
	}
	return value
}

// looseValue keeps the punctuation inside a value: level -1 is not level 1.
func looseValue(value string) string {
	return strings.ReplaceAll(strings.TrimSuffix(domain.Fold(value), "."), " ", "")
}
