package sheet_test

import (
	"bytes"
	"encoding/csv"
	"image"
	"image/jpeg"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"bcfhub/domain"
	"bcfhub/importexport/sheet"
)

var hostile = []string{"=1+1", "+SUM(A1)", "-2+3", "@cmd", "'=kept", "'plain", "＝1", "_x0041_", "two\nlines, \"quoted\"; Ωж梁", "#N/A"}

func report() *domain.Report {
	r := &domain.Report{Project: project(), Zone: time.UTC, Keys: map[int64]string{}, Derived: map[string]map[int64]string{"storey": {1: "Roof"}}}
	r.Picture = func(domain.Blob, int) ([]byte, error) {
		var b bytes.Buffer
		err := jpeg.Encode(&b, image.NewGray(image.Rect(0, 0, 480, 300)), nil)
		return b.Bytes(), err
	}
	for i, text := range hostile {
		t := &domain.Topic{
			GUID: domain.NewGUID(), Number: int64(i + 1), Title: text, Description: text, Status: "Resolved", Labels: []string{text, "a, b"},
			Due: time.Date(2030, 2, 1, 0, 0, 0, 0, time.UTC), Viewpoints: []domain.Viewpoint{{Snapshot: domain.Blob{Hash: "x"}}},
			Own: domain.Own{
				State: "Awaiting approval", Discipline: text, CoAssignees: []string{"Lead, Site"},
				Custom: map[string]string{"cost": "-1.234", "seen": "1850-01-02", "own": text},
			},
		}
		r.Topics, r.Keys[t.Number] = append(r.Topics, t), t.RowKey()
	}
	return r
}

func written(t *testing.T, r *domain.Report, format string) string {
	t.Helper()
	var file bytes.Buffer
	var err error
	if format == "xlsx" {
		_, err = sheet.WriteXLSX(&file, r)
	} else {
		_, err = sheet.WriteCSV(&file, r, format == "semicolons")
	}
	if err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestEveryCellReadsBack(t *testing.T) {
	r := report()
	fields := []string{"title", "description", "state", "topic_status", "labels", "due_date", "discipline", "co_assignees", "custom.cost", "custom.seen", "custom.own"}
	for _, format := range []string{"commas", "semicolons", "xlsx"} {
		result := read(t, written(t, r, format), auto, r.Topics...)
		want(t, format, values(result, fields...), values(&sheet.Result{Archive: &domain.Archive{Topics: r.Topics}}, fields...))
		want(t, format+" warnings", result.Archive.Warnings, "[]")
		want(t, format+" key", result.Rows[r.Topics[0].GUID].Key, r.Keys[1])
	}
}

func TestCSVHoldsNoFormula(t *testing.T) {
	text, marked := strings.CutPrefix(written(t, report(), "commas"), "\ufeff")
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	want(t, "mark, error, rows", []any{marked, err, len(rows)}, []any{true, nil, len(hostile) + 1})
	wantIn(t, "a derived column", rows[1], "Roof")
	for _, row := range rows {
		for _, cell := range row {
			if cell != "" && cell != "-1.234" && strings.ContainsRune("=+-@＝\t\r", []rune(cell)[0]) {
				t.Errorf("%q would be computed", cell)
			}
		}
	}
}

func TestWorkbook(t *testing.T) {
	r := report()
	r.Topics[1].Description = strings.Repeat("😀", 20000)
	var file bytes.Buffer
	warnings, err := sheet.WriteXLSX(&file, r)
	wantIn(t, "warnings", warnings, "description of #2 is cut")
	book, errOpen := excelize.OpenReader(&file)
	if err != nil || errOpen != nil {
		t.Fatal(err, errOpen)
	}
	panes, _ := book.GetPanes("Topics")
	pictures, _ := book.GetPictureCells("Topics")
	formula, _ := book.GetCellFormula("Topics", "C2")
	rows, _ := book.GetRows("Topics", excelize.Options{RawCellValue: true})
	want(t, "frozen, pictures, formula, title", []any{panes.Freeze, len(pictures), formula, rows[1][2]}, []any{true, len(hostile), "", "=1+1"})
	wantIn(t, "a real date", rows[1], " 47515 ")
	wantIn(t, "filter", book.GetDefinedName(), "_FilterDatabase")
}

func TestWorkbookOfAnotherHand(t *testing.T) {
	book := excelize.NewFile()
	_, _ = book.NewSheet("List")
	_ = book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)})
	_ = book.SetSheetRow("Sheet1", "A1", &[]any{"Read me"})
	_ = book.SetSheetRow("List", "B3", &[]any{"Subject", "Deadline", "Cost"})
	_ = book.SetSheetRow("List", "B4", &[]any{"Stair", 47515 - 1462, 1.234})
	file, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	result := read(t, file.String(), auto)
	want(t, "topics", values(result, "title", "due_date", "custom.cost"), "Stair|2030-02-01|1.234")
	want(t, "sheet and row", []any{result.Reading.Sheet, result.Reading.HeaderRow}, "[List 3]")
}
