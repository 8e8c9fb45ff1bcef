package sheet

import (
	"fmt"
	"time"

	"bcfhub/domain"
)

// spelling is something that is written in two ways, so that one text may mean two things.
type spelling struct {
	choice string
	ways   [2]string
	labels [2]string
	// read returns what a cell means in one of the ways.
	read func(cell, way string) (string, bool)
	// usual returns the way that a cell of this look is written in, if there is only one.
	usual func(cell string) string
}

// settle returns the way in which the sheet's columns of these kinds are written: the chosen one,
// or the one that some cell proves. If it stays open, and matters, the sheet is refused.
func (r *reading) settle(s spelling, chosen string, kinds ...kind) string {
	var proven [2]bool
	var doubt *domain.SheetDoubt
	var usual string
	r.eachTyped(kinds, func(row int, cell string) {
		a, okA := s.read(cell, s.ways[0])
		b, okB := s.read(cell, s.ways[1])
		proven[0], proven[1] = proven[0] || okA && !okB, proven[1] || okB && !okA
		if okA && okB && a != b && (doubt == nil || usual != "" && s.usual(cell) == "") {
			usual, doubt = s.usual(cell), &domain.SheetDoubt{
				Choice: s.choice, Question: fmt.Sprintf("Row %d has %q, which may be %s or %s.", row, cell, a, b),
				Options: [][2]string{{s.ways[0], s.labels[0] + ": " + a}, {s.ways[1], s.labels[1] + ": " + b}},
			}
		}
	})
	way := chosen
	switch {
	case chosen != "":
	case proven[0] && !proven[1]:
		way = s.ways[0]
	case proven[1] && !proven[0]:
		way = s.ways[1]
	case !proven[0]:
		way = usual
	}
	if doubt != nil {
		doubt.Answer = way
		r.Doubts = append(r.Doubts, *doubt)
	}
	return way
}

// eachTyped visits the cells of some kinds that are text. A workbook's numbers leave no doubt.
func (r *reading) eachTyped(kinds []kind, visit func(row int, cell string)) {
	for _, k := range kinds {
		for i, c := range r.Columns {
			if kindOf(r.project, c.Field) != k {
				continue
			}
			for _, rec := range r.records {
				if _, stored := storedNumber(cellAt(rec.raw, r.places[i])); !stored && rec.typed(r.places[i]) != "" {
					visit(rec.row, rec.typed(r.places[i]))
				}
			}
		}
	}
}

// typed is a cell as it was typed, whatever format a workbook shows it in.
func (r record) typed(i int) string {
	if r.raw != nil {
		return cellAt(r.raw, i)
	}
	return cellAt(r.cells, i)
}

func (r *reading) settleSpellings() {
	r.dates = r.settle(spelling{
		choice: "dates", ways: [2]string{dayFirst, monthFirst}, labels: [2]string{"Day first", "Month first"},
		read: func(cell, order string) (string, bool) {
			at, ok := readDate(cell, order, r.date1904, time.UTC)
			return at.Format("2 January 2006"), ok
		},
		usual: func(cell string) string {
			if dottedDate.MatchString(cell) {
				return dayFirst
			}
			return ""
		},
	}, r.Chosen.Dates, date, moment)
	r.decimal = r.settle(spelling{
		choice: "decimal", ways: [2]string{decimalPoint, decimalComma}, labels: [2]string{"Decimal point", "Decimal comma"},
		read: readNumber,
		// Semicolons separate where the comma is taken. A thousands mark is never assumed.
		usual: func(cell string) string {
			switch {
			case r.separator == ';' && numberMarks[decimalPoint].Replace(cell) != cell:
				return decimalComma
			case r.separator == ',' && plainNumber.MatchString(cell):
				return decimalPoint
			}
			return ""
		},
	}, r.Chosen.Decimal, numeric)
}
