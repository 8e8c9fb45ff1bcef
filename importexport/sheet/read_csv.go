package sheet

import (
	"regexp"
	"slices"
	"strings"

	"bcfhub/domain"
)

var separatorLine = regexp.MustCompile(`(?i)^"?sep=([^\n"])"?[,;\t ]*\n`)

var lineBreaks = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// splitText finds the separator, and returns the first rows as it divides them. It is the one that
// the file names, or that gives the most known headings, or else the most cells.
func splitText(text string, known *headings, rows int) table {
	text = lineBreaks.Replace(text[:min(len(text), 1<<18)])
	candidates := []byte{',', ';', '\t', '|'}
	if named := separatorLine.FindStringSubmatch(text); named != nil && len(named[1]) == 1 {
		candidates = []byte(named[1])
	}
	best, most := table{}, -1
	for _, separator := range candidates {
		records, _ := parseRecords(text, separator, rows) // what went before a fault will do
		at, score := known.header(records)
		if score *= maxColumns; len(records) > 0 {
			score += records[at].filled()
		}
		if score > most {
			best, most = table{separator: separator, records: records}, score
		}
	}
	return best
}

func readText(text string, known *headings) (table, error) {
	t := splitText(text, known, headerSearch)
	var err error
	if t.records, err = parseRecords(lineBreaks.Replace(text), t.separator, MaxRows+headerSearch); err != nil {
		return t, err
	}
	t.records = slices.DeleteFunc(t.records, func(r record) bool {
		first := strings.ToLower(r.cells[0])
		return r.row == 1 && strings.HasPrefix(first, "sep=") || strings.HasPrefix(first, "```") && r.filled() == 1
	})
	for _, r := range t.records {
		for i, cell := range r.cells {
			r.cells[i] = unguard(strings.TrimSpace(cell))
		}
	}
	return t, nil
}

// parseRecords splits text as a spreadsheet does. encoding/csv either refuses a 5" pipe or, told
// to be lazy, lets one stray quote swallow the rest of the file. With an error comes what was
// read before it.
func parseRecords(text string, separator byte, most int) ([]record, error) {
	var records []record
	current, ends := record{row: 1}, string([]byte{separator, '\n'})
	for {
		var cell strings.Builder
		if rest, quoted := strings.CutPrefix(strings.TrimLeft(text, " "), `"`); quoted {
			for text = rest; quoted; {
				part, rest, closed := strings.Cut(text, `"`)
				if !closed {
					return records, domain.Errorf(domain.Invalid, "Row %d opens a quotation mark that is never closed. The file may be cut off: save it again.", current.row)
				}
				cell.WriteString(part)
				if text, quoted = strings.CutPrefix(rest, `"`); quoted {
					cell.WriteByte('"')
				}
			}
		}
		end := strings.IndexAny(text, ends)
		if end < 0 {
			end = len(text)
		}
		value := text[:end]
		if cell.Len() > 0 && strings.TrimSpace(value) != "" { // "Big" door
			value = `"` + cell.String() + `"` + value
		} else if cell.Len() > 0 {
			value = cell.String()
		}
		if len(current.cells) < maxColumns {
			current.cells = append(current.cells, value)
		} else if strings.TrimSpace(value) != "" {
			return append(records, current), errTooManyColumns(current.row)
		}
		if end == len(text) || text[end] == '\n' {
			if current.filled() > 0 {
				if records = append(records, current); len(records) > most {
					return records, errTooManyRows()
				}
			}
			current = record{row: current.row + 1}
		}
		if end == len(text) {
			return records, nil
		}
		text = text[end+1:]
	}
}
