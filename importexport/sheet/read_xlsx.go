package sheet

import (
	"archive/zip"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"bcfhub/domain"
)

const maxUnpacked = 500_000_000

func errWorkbook(why string) error {
	return domain.Errorf(domain.Invalid, "This workbook cannot be read: %s. Save it as .xlsx or .csv, without a password.", why)
}

// readWorkbook returns the chosen sheet, or else the visible one with the most known headings.
func (r *reading) readWorkbook(content *io.SectionReader) (best table, err error) {
	if err := checkWorkbook(content); err != nil {
		return best, err
	}
	file, err := excelize.OpenReader(io.NewSectionReader(content, 0, content.Size()), excelize.Options{UnzipSizeLimit: maxUnpacked})
	if err != nil {
		return best, errWorkbook("it is damaged")
	}
	defer func() { _ = file.Close() }() // it only removes temporary files
	r.Sheets = file.GetSheetList()
	if r.Chosen.Sheet != "" && !slices.Contains(r.Sheets, r.Chosen.Sheet) {
		return best, domain.Errorf(domain.Invalid, "The workbook has no sheet %.60q. Choose one of: %s.", r.Chosen.Sheet, strings.Join(r.Sheets, ", "))
	}
	var lists []string
	most := -1
	for _, name := range r.Sheets {
		if visible, _ := file.GetSheetVisible(name); r.Chosen.Sheet != name && (r.Chosen.Sheet != "" || !visible) {
			continue
		}
		records, _ := readRows(file, name, headerSearch) // a chart has no rows, and that is no fault
		if _, score := r.known.header(records); len(records) > 0 {
			if score > most {
				best.name, most = name, score
			}
			if score >= 2 {
				lists = append(lists, name)
			}
		}
	}
	if best.name == "" {
		return best, nil
	}
	if others := slices.DeleteFunc(lists, func(name string) bool { return name == best.name }); len(others) > 0 {
		r.warn(0, "Only the sheet %q is read, and not: %s. Import the file again for each.", best.name, strings.Join(others, ", "))
	}
	if properties, err := file.GetWorkbookProps(); err == nil && properties.Date1904 != nil {
		best.date1904 = *properties.Date1904
	}
	if best.records, err = readRows(file, best.name, MaxRows+headerSearch); domain.CodeOf(err) == domain.Internal {
		err = errWorkbook("the sheet " + best.name + " is damaged")
	}
	return best, err
}

func checkWorkbook(content *io.SectionReader) error {
	archive, err := zip.NewReader(content, content.Size())
	if err != nil {
		return errWorkbook("it is cut off or damaged")
	}
	var size uint64
	for _, f := range archive.File {
		if f.Name == "content.xml" || f.Name == "xl/workbook.bin" {
			return errWorkbook("it is an OpenDocument or binary one")
		}
		if size += min(f.UncompressedSize64, maxUnpacked+1); size > maxUnpacked {
			return domain.Errorf(domain.TooLarge, "A workbook may unpack to %d MB. Remove its pictures, or save it as .csv.", maxUnpacked/1_000_000)
		}
	}
	return nil
}

// readRows reads a sheet twice over: as it is shown, for text, and as it is stored, for dates and numbers.
func readRows(file *excelize.File, name string, most int) (records []record, err error) {
	shown, err := file.Rows(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = shown.Close() }() // only read
	stored, err := file.Rows(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = stored.Close() }()
	for row := 1; shown.Next() && stored.Next(); row++ {
		cells, errShown := shown.Columns()
		raw, errStored := stored.Columns(excelize.Options{RawCellValue: true})
		if err := errors.Join(errShown, errStored); err != nil {
			return records, err
		}
		r := record{row, slices.Clone(cells[:min(len(cells), maxColumns)]), slices.Clone(raw[:min(len(raw), maxColumns)])}
		if (record{cells: cells[len(r.cells):]}).filled() > 0 {
			return append(records, r), errTooManyColumns(row)
		}
		if r.filled() == 0 {
			continue
		}
		if records = append(records, r); len(records) > most {
			return records, errTooManyRows()
		}
	}
	return records, errors.Join(shown.Error(), stored.Error())
}
