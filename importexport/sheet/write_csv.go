package sheet

import (
	"encoding/csv"
	"io"
	"regexp"
	"strings"

	"bcfhub/domain"
)

// formula matches a cell that a spreadsheet would compute, and one that only looks guarded.
var formula = regexp.MustCompile(`^'*[=+\-@＝＋－＠]`)

// guard makes a cell text by an apostrophe, which unguard takes off again.
func guard(cell string) string {
	if formula.MatchString(cell) {
		return "'" + cell
	}
	return cell
}

func unguard(cell string) string {
	if rest, ok := strings.CutPrefix(cell, "'"); ok && formula.MatchString(rest) {
		return rest
	}
	return cell
}

// WriteCSV writes RFC 4180 in UTF-8 with a byte-order mark, without which Excel assumes a code
// page. With semicolons it also writes decimal commas, as Excel does where it wants those.
func WriteCSV(w io.Writer, report *domain.Report, semicolons bool) ([]domain.Warning, error) {
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return nil, err
	}
	g, out := newGrid(report), csv.NewWriter(w)
	if out.UseCRLF = true; semicolons {
		out.Comma = ';'
	}
	cells := make([]string, len(g.columns))
	for i, c := range g.columns {
		cells[i] = guard(g.heading(c))
	}
	if err := out.Write(cells); err != nil {
		return nil, err
	}
	for _, t := range report.Topics {
		for i, c := range g.columns {
			if cells[i] = g.cell(t, c); c.kind != numeric || !plainNumber.MatchString(cells[i]) {
				cells[i] = guard(cells[i])
			} else if semicolons {
				cells[i] = strings.Replace(cells[i], ".", ",", 1)
			}
		}
		if err := out.Write(cells); err != nil {
			return nil, err
		}
	}
	out.Flush()
	return g.warnings, out.Error()
}
