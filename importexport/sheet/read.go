package sheet

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"bcfhub/domain"
)

// ReadOptions say what a sheet is read for.
type ReadOptions struct {
	Project *domain.Project
	Choices domain.SheetChoices
	// Topics are those of the project that a row can mean.
	Topics []*domain.Topic
}

// Result is a sheet as topics. If Reading has a Refusal, there are none.
type Result struct {
	Archive *domain.Archive
	// Rows holds, by GUID, what a merge needs besides the topic.
	Rows    map[string]*domain.Row
	Reading domain.SheetReading
}

// reading is a Read under way.
type reading struct {
	domain.SheetReading
	table
	project *domain.Project
	known   *headings
	header  record
	// places holds the place in a record of each of Columns, and at that of each field.
	places []int
	at     map[string]int
	// numbersChosen is set if a person has said that the sheet's numbers are the project's.
	numbersChosen  bool
	dates, decimal string
	zone           *time.Location
	warnings       []domain.Warning
	// meant is the project's topic for the row that is being read, if it has one.
	meant *domain.Topic
}

// Read reads a CSV file or a workbook. An error means that it cannot be read as chosen. What a
// person must still settle is no error: the Reading has a Refusal then. A cell or a row that makes
// no sense is left out with a warning.
func Read(content *io.SectionReader, options ReadOptions) (*Result, error) {
	r := &reading{project: options.Project, known: newHeadings(options.Project), at: map[string]int{}, zone: time.UTC}
	r.Chosen, r.Fields = options.Choices, r.known.fields
	for _, step := range []func() error{r.checkChoices, func() error { return r.load(content) }, r.findHeader, r.matchColumns} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	r.settleSpellings()
	result := &Result{Archive: &domain.Archive{Version: domain.FormatXLSX}, Rows: map[string]*domain.Row{}}
	if r.separator != 0 {
		result.Archive.Version = domain.FormatCSV
	}
	ids := r.identify(options.Topics) // even before a refusal, since the preview shows whose the numbers are
	if r.Refusal = cmp.Or(r.Refusal, r.open()); r.Refusal == "" {
		r.readTopics(result, ids)
	}
	result.Archive.Warnings, result.Reading = r.warnings, r.SheetReading
	return result, nil
}

func (r *reading) checkChoices() error {
	switch c := r.Chosen; {
	case !slices.Contains([]string{"", dayFirst, monthFirst}, c.Dates):
		return domain.Errorf(domain.Invalid, "%.40q is no order of dates. Use dmy or mdy.", c.Dates)
	case !slices.Contains([]string{"", decimalPoint, decimalComma}, c.Decimal):
		return domain.Errorf(domain.Invalid, "%.40q is no decimal mark. Use point or comma.", c.Decimal)
	case c.Encoding != "":
		_, err := codePage(c.Encoding)
		return err
	}
	return nil
}

func (r *reading) load(content *io.SectionReader) (err error) {
	switch start := string(head(content, 4)); {
	case content.Size() > maxBytes:
		return domain.Errorf(domain.TooLarge, "A sheet may have %d MB. Split it, and import the parts.", maxBytes/1_000_000)
	case start == "\xd0\xcf\x11\xe0":
		return errWorkbook("it is in the old .xls format, or has a password")
	case start == "PK\x03\x04":
		r.table, err = r.readWorkbook(content)
	default:
		r.table, err = r.loadText(content)
	}
	if r.Sheet = r.name; err == nil && len(r.records) == 0 {
		return domain.Errorf(domain.Invalid, "The sheet is empty. Save or export it again.")
	}
	return err
}

func (r *reading) loadText(content *io.SectionReader) (table, error) {
	data := head(content, int(content.Size()))
	if int64(len(data)) != content.Size() {
		return table{}, io.ErrUnexpectedEOF
	}
	text, doubt, err := decode(data, r.Chosen.Encoding)
	if err != nil {
		return table{}, err
	}
	start := []byte(strings.TrimSpace(text[:min(len(text), 1024)]))
	if bytes.HasPrefix(start, []byte("%PDF")) || bytes.HasPrefix(start, []byte("<")) || bytes.ContainsAny(start, "\x01\x02\x03\x04\x05\x06") {
		return table{}, domain.Errorf(domain.Invalid, "This file is named like a sheet, but is none. Open it in a spreadsheet, and save it as .xlsx or .csv.")
	}
	if doubt != nil {
		if r.Doubts = append(r.Doubts, *doubt); doubt.Answer != "" && r.Chosen.Encoding == "" {
			r.warn(0, "The file is not UTF-8, and is read as Western European (%s). If letters look wrong, name its encoding.", western)
		}
	}
	return readText(text, r.known)
}

// open says what a person must still settle, if anything.
func (r *reading) open() string {
	for _, d := range r.Doubts {
		if d.Answer == "" {
			return d.Question
		}
	}
	if r.has("title") || r.has(fieldGUID) || r.has(fieldNumber) {
		return ""
	}
	return "No column is known to hold the topics' title, number or GUID."
}

func (r *reading) has(field string) bool {
	_, has := r.at[field]
	return has
}

func (r *reading) warn(row int, format string, args ...any) {
	const most = 1000
	message := fmt.Sprintf(format, args...)
	if row > 0 {
		message = fmt.Sprintf("Row %d: %s", row, message)
	}
	if len(r.warnings) == most {
		message = "Further warnings are not listed."
	}
	if len(r.warnings) <= most {
		r.warnings = append(r.warnings, domain.Warning{Message: message})
	}
}
