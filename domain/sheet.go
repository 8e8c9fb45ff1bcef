package domain

import (
	"strings"
	"unicode"
	"unicode/utf16"

	"golang.org/x/text/unicode/norm"
)

// SheetChoices settle how a CSV or XLSX file is read. What is not set is worked out from the file.
type SheetChoices struct {
	// Columns gives a field, or IgnoreColumn, to a column that is named by heading or by letter.
	Columns map[string]string
	// Dates is "dmy" or "mdy", and Decimal is "point" or "comma".
	Dates, Decimal string
	// Encoding is a WHATWG label, such as "windows-1251".
	Encoding string
	// Sheet names one of a workbook's sheets, and HeaderRow, from 1, the row with the headings.
	Sheet     string
	HeaderRow int
}

// IgnoreColumn is the field of a column that is not imported.
const IgnoreColumn = "ignore"

// SheetReading tells how a sheet was read, so that a person can correct it.
type SheetReading struct {
	// File is the sheet's place among the files of its Drop.
	File     int
	Filename string
	Chosen   SheetChoices
	// Sheets lists a workbook's sheets. Sheet and HeaderRow are the ones in use.
	Sheets    []string
	Sheet     string
	HeaderRow int
	Columns   []SheetColumn
	// Fields lists the names and labels of what a column can be read as.
	Fields [][2]string
	// Doubts are the choices that matter for this file.
	Doubts []SheetDoubt
	// Refusal, if set, says why nothing can be imported yet.
	Refusal string
}

// SheetColumn is one column of a sheet, and the field that it is read as.
type SheetColumn struct {
	Letter, Heading, Sample, Field string
}

// SheetDoubt is something that a sheet leaves open.
type SheetDoubt struct {
	// Choice is "dates", "decimal" or "encoding".
	Choice, Question string
	// Options holds values and their labels. Answer is the one in use, or "" if a person must say.
	Options [][2]string
	Answer  string
}

// MaxCell is the most UTF-16 units that a spreadsheet keeps in a cell.
const MaxCell = 32767

// CellText is text in the form in which it survives a spreadsheet: composed, trimmed, with one
// kind of line break and of space, and without control characters.
func CellText(text string) string {
	text = strings.Map(func(r rune) rune {
		switch {
		case r == '\r':
			return '\n'
		case r == '\u00a0', r == '\u202f':
			return ' '
		case r == '\ufeff', r == '\ufffe', r == '\uffff', unicode.IsControl(r) && r != '\n' && r != '\t':
			return -1
		}
		return r
	}, strings.ReplaceAll(text, "\r\n", "\n"))
	return strings.TrimSpace(norm.NFC.String(text))
}

// CutCell shortens CellText that a cell has no room for, and leaves room for a mark before it.
func CutCell(text string) string {
	if len(text) < MaxCell {
		return text
	}
	units, cut := 0, 0
	for i, r := range text {
		if units < MaxCell-3 {
			cut = i
		}
		if units += utf16.RuneLen(r); units >= MaxCell {
			return text[:cut] + "…"
		}
	}
	return text
}

// RowKey identifies the state in which the topic leaves in a sheet. The letter keeps a
// spreadsheet from taking it for a number.
func (t *Topic) RowKey() string { return "k" + t.Digest()[:11] }
