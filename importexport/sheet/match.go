package sheet

import (
	"maps"
	"slices"
	"strings"
	"time"

	"bcfhub/domain"
)

// findHeader takes the headings, and what stands above them, off the table.
func (r *reading) findHeader() error {
	at, _ := r.known.header(r.records)
	if row := r.Chosen.HeaderRow; row != 0 {
		if at = slices.IndexFunc(r.records, func(rec record) bool { return rec.row == row }); at < 0 {
			return domain.Errorf(domain.Invalid, "Row %d is empty. Name the row that has the headings.", row)
		}
	}
	r.header, r.records = r.records[at], r.records[at+1:]
	r.HeaderRow = r.header.row
	if len(r.records) > MaxRows {
		return errTooManyRows()
	}
	if len(r.records) > 0 && r.isLegend(r.records[0]) {
		r.warn(r.records[0].row, "This row is left out: it seems to explain the headings.")
		r.records = r.records[1:]
	}
	// Lists that were printed, or pasted together, repeat their headings.
	r.records = slices.DeleteFunc(r.records, func(rec record) bool { return slices.Equal(rec.cells, r.header.cells) })
	return nil
}

// isLegend recognises a row of units or formats, such as "(text)" and "[days]".
func (r *reading) isLegend(rec record) bool {
	return !slices.ContainsFunc(rec.cells, func(cell string) bool {
		return strings.Trim(remark.ReplaceAllString(strings.TrimSpace(cell), ""), "-–— ") != ""
	})
}

// matchColumns gives each field one column: the chosen one, or else the first with the hub's own
// heading, or else the first with a usual one.
func (r *reading) matchColumns() error {
	r.listColumns()
	for _, name := range slices.Sorted(maps.Keys(r.Chosen.Columns)) {
		if err := r.choose(name, r.Chosen.Columns[name]); err != nil {
			return err
		}
	}
	_, r.numbersChosen = r.at[fieldNumber]
	for _, wantExact := range []bool{true, false} {
		for i, c := range r.Columns {
			field, exact := r.known.field(c.Heading)
			if _, taken := r.at[field]; c.Field == "" && field != "" && exact == wantExact && !taken {
				r.assign(i, field)
			}
		}
	}
	var unknown []string
	for i, c := range r.Columns {
		if c.Field == "" && c.Sample != "" {
			unknown = append(unknown, strings.TrimSpace(c.Letter+" "+c.Heading))
		}
		if c.Field == "" {
			r.assign(i, domain.IgnoreColumn)
		}
		r.noteZone(c.Heading)
	}
	if len(unknown) > 0 {
		r.warn(0, "These columns match no field, and are left out: %s.", strings.Join(unknown, ", "))
	}
	return nil
}

func (r *reading) listColumns() {
	samples := make([]string, maxColumns)
	for _, rec := range r.records {
		for i, cell := range rec.cells {
			if samples[i] == "" && cell != "" {
				samples[i] = brief(cellAt(rec.cells, i))
			}
		}
	}
	for i, sample := range samples {
		if heading := brief(cellAt(r.header.cells, i)); heading != "" || sample != "" {
			r.Columns, r.places = append(r.Columns, domain.SheetColumn{Letter: letter(i), Heading: cellAt(r.header.cells, i), Sample: sample}), append(r.places, i)
		}
	}
}

// brief is the start of a text, on one line.
func brief(text string) string {
	const most = 60
	runes := []rune(strings.Join(strings.Fields(text), " "))
	if len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return string(runes)
}

func (r *reading) assign(column int, field string) {
	if r.Columns[column].Field = field; field != domain.IgnoreColumn {
		r.at[field] = r.places[column]
	}
}

func (r *reading) choose(column, name string) error {
	i := -1
	if !r.byLetter() {
		i = slices.IndexFunc(r.Columns, func(c domain.SheetColumn) bool { return squeeze(c.Heading) == squeeze(column) })
	}
	if i < 0 {
		i = slices.IndexFunc(r.Columns, func(c domain.SheetColumn) bool { return strings.EqualFold(c.Letter, column) })
	}
	if i < 0 {
		return domain.Errorf(domain.Invalid, "The sheet has no column %.60q. Name one by its heading or its letter.", column)
	}
	names := []string{domain.IgnoreColumn}
	for _, f := range r.Fields {
		names = append(names, f[0])
	}
	field := name
	if !slices.Contains(names, field) {
		field, _ = r.known.field(name)
	}
	if field == "" {
		return domain.Errorf(domain.Invalid, "%.60q is not a field. Use one of: %s.", name, strings.Join(names, ", "))
	}
	if other, taken := r.at[field]; taken {
		r.Refusal = "Columns " + letter(other) + " and " + r.Columns[i].Letter + " are matched to the same field. Leave one of them out."
	}
	r.assign(i, field)
	return nil
}

// byLetter tells whether all chosen columns are named by letter, so that a heading "A" misleads nobody.
func (r *reading) byLetter() bool {
	for name := range r.Chosen.Columns {
		if !slices.ContainsFunc(r.Columns, func(c domain.SheetColumn) bool { return c.Letter == name }) {
			return false
		}
	}
	return true
}

// noteZone takes the sheet's zone from a heading such as "Created (Europe/Oslo)".
func (r *reading) noteZone(heading string) {
	if found := remark.FindStringSubmatch(heading); found != nil && (found[1] == "UTC" || strings.Contains(found[1], "/")) {
		if zone, err := time.LoadLocation(found[1]); err == nil {
			r.zone = zone
		}
	}
}
