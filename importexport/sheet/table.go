package sheet

import (
	"archive/zip"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"

	"bcfhub/domain"
)

// The limits on a sheet that is read. A CSV file that is written has MaxRows topics at most, too.
const (
	MaxRows    = 100_000
	maxBytes   = 200_000_000
	maxColumns = 256
	// headerSearch is how many rows with content may stand above the headings.
	headerSearch = 30
)

// table is a grid of text, without its empty rows.
type table struct {
	name    string
	records []record
	// separator is 0 in a workbook.
	separator byte
	date1904  bool
}

// record is a row. In a workbook, raw holds its cells before their number formats.
type record struct {
	row        int // as a spreadsheet numbers it
	cells, raw []string
}

// colourCode is what a terminal leaves in text that was copied from it.
var colourCode = regexp.MustCompile("\x1b\\[[0-9;]*m")

func cellAt(cells []string, i int) string {
	if i < 0 || i >= len(cells) {
		return ""
	}
	return domain.CellText(colourCode.ReplaceAllString(cells[i], ""))
}

func (r record) filled() (n int) {
	for _, cell := range r.cells {
		if strings.TrimSpace(cell) != "" {
			n++
		}
	}
	return n
}

func errTooManyColumns(row int) error {
	return domain.Errorf(domain.TooLarge, "A sheet may have %d columns, and row %d has more. Remove those that you do not need.", maxColumns, row)
}

func errTooManyRows() error {
	return domain.Errorf(domain.TooLarge, "A sheet may have %d rows. Split it, and import the parts.", MaxRows)
}

// Is tells whether a file is meant as a sheet: by its content or, for text, also by its name.
func Is(filename string, content *io.SectionReader) bool {
	if archive, err := zip.NewReader(content, content.Size()); err == nil {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool {
			return strings.HasPrefix(strings.ToLower(f.Name), "xl/workbook.") || f.Name == "content.xml"
		})
	}
	if slices.Contains([]string{".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods"}, strings.ToLower(path.Ext(filename))) {
		return true
	}
	start, _, _ := decode(head(content, 8192), "")
	known := newHeadings(&domain.Project{})
	_, score := known.header(splitText(start, known, headerSearch).records)
	return score >= 2
}

func head(content *io.SectionReader, n int) []byte {
	start := make([]byte, n)
	n, _ = content.ReadAt(start, 0) // a short file gives what it has
	return start[:n]
}
