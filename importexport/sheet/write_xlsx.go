package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"image/jpeg"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"bcfhub/domain"
)

const (
	// MaxWorkbookTopics is the most topics that a workbook should be asked to hold: it is built in memory.
	MaxWorkbookTopics = 20_000
	maxThumbnails     = 2000

	topicsSheet, aboutSheet = "Topics", "About"
	snapshotHeading         = "Snapshot"
	// The snapshots stand in the second column, in a box of this many pixels.
	snapshotColumn, thumbnailWidth, thumbnailHeight = 1, 160, 100
)

// WriteXLSX writes a workbook: the topics with their thumbnails, and a sheet that says what they are.
func WriteXLSX(w io.Writer, report *domain.Report) ([]domain.Warning, error) {
	b := &workbook{grid: newGrid(report), file: excelize.NewFile()}
	defer func() { _ = b.file.Close() }() // it only removes temporary files
	b.columns = slices.Insert(b.columns, snapshotColumn, column{heading: snapshotHeading, width: 24})
	for _, step := range []func() error{b.frame, b.rows, b.about, func() error { return b.file.Write(w) }} {
		if err := step(); err != nil {
			return nil, fmt.Errorf("write the workbook: %w", err)
		}
	}
	return b.warnings, nil
}

type workbook struct {
	*grid
	file       *excelize.File
	styles     map[kind]int
	thumbnails int
}

func letter(column int) string {
	name, _ := excelize.ColumnNumberToName(column + 1) // fails only beyond 16,384 columns
	return name
}

func address(column, row int) string { return letter(column) + strconv.Itoa(row) }

// frame sets up the columns, the header that stays in view, the filter and the printing.
func (b *workbook) frame() error {
	f := b.file
	errs := []error{f.SetSheetName(f.GetSheetName(0), topicsSheet)}
	style := func(s excelize.Style) int {
		id, err := f.NewStyle(&s)
		errs = append(errs, err)
		return id
	}
	at := &excelize.Alignment{Vertical: "top", Horizontal: "left", WrapText: true}
	b.styles = map[kind]int{
		text:    style(excelize.Style{Alignment: at, NumFmt: 49}), // stays text even when it is edited
		numeric: style(excelize.Style{Alignment: &excelize.Alignment{Vertical: "top"}}),
		date:    style(excelize.Style{Alignment: at, CustomNumFmt: new("yyyy-mm-dd")}),
		moment:  style(excelize.Style{Alignment: at, CustomNumFmt: new("yyyy-mm-dd hh:mm")}),
	}
	header := style(excelize.Style{
		Font: &excelize.Font{Bold: true, Color: "FFFFFF"}, Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"2454D6"}},
		Alignment: &excelize.Alignment{Vertical: "center", WrapText: true},
	})
	for i, c := range b.columns {
		if c.kind == moment {
			c.width = 22
		}
		errs = append(errs, f.SetColWidth(topicsSheet, letter(i), letter(i), c.width), f.SetColStyle(topicsSheet, letter(i), b.styles[c.kind]),
			f.SetCellStr(topicsSheet, address(i, 1), b.heading(c)))
	}
	last := len(b.columns) - 1
	return errors.Join(append(errs,
		f.SetCellStyle(topicsSheet, "A1", address(last, 1), header), f.SetRowHeight(topicsSheet, 1, 32),
		f.SetPanes(topicsSheet, &excelize.Panes{Freeze: true, XSplit: 3, YSplit: 1, TopLeftCell: "D2", ActivePane: "bottomRight"}),
		f.AutoFilter(topicsSheet, "A1:"+address(last, len(b.Topics)+1), nil),
		f.SetPageLayout(topicsSheet, &excelize.PageLayoutOptions{Orientation: new("landscape")}),
		f.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Titles", RefersTo: topicsSheet + "!$1:$1", Scope: topicsSheet}),
	)...)
}

func (b *workbook) rows() error {
	for i, t := range b.Topics {
		row := i + 2
		for j, c := range b.columns {
			if j == snapshotColumn {
				continue
			}
			if err := b.set(address(j, row), c.kind, b.cell(t, c)); err != nil {
				return err
			}
		}
		if err := b.thumbnail(t, row); err != nil {
			return err
		}
	}
	return nil
}

// escapeLike is how a workbook spells a character by its code (ECMA-376, ST_Xstring). excelize
// does not protect text that merely looks so.
var escapeLike = regexp.MustCompile(`_x[0-9A-Fa-f]{4}`)

// set writes a date or a number as such, and all else as a string, which is never computed.
func (b *workbook) set(cell string, k kind, value string) error {
	if value == "" {
		return nil
	}
	var typed any = escapeLike.ReplaceAllString(value, "_x005F$0")
	if k == numeric {
		if number, err := strconv.ParseFloat(value, 64); err == nil {
			typed = number
		}
	} else if k != text {
		// A spreadsheet's calendar is right only from March 1900.
		if at, err := time.Parse(time.DateTime[:min(len(value), len(time.DateTime))], value); err == nil && at.Year() > 1900 {
			typed = float64(at.Unix()-epoch1900.Unix()) / secondsPerDay
		}
	}
	return errors.Join(b.file.SetCellValue(topicsSheet, cell, typed), b.file.SetCellStyle(topicsSheet, cell, cell, b.styles[k]))
}

func (b *workbook) thumbnail(t *domain.Topic, row int) error {
	first := slices.IndexFunc(t.Viewpoints, func(v domain.Viewpoint) bool { return !v.Snapshot.IsZero() })
	if first >= 0 {
		if b.thumbnails++; b.thumbnails == maxThumbnails+1 {
			b.warnings = append(b.warnings, domain.Warning{Message: fmt.Sprintf("Only the first %d snapshots are shown. Narrow the filter to get the others.", maxThumbnails)})
		}
	}
	if first < 0 || b.thumbnails > maxThumbnails {
		return b.file.SetRowHeight(topicsSheet, row, 46)
	}
	data, err := b.Picture(t.Viewpoints[first].Snapshot, domain.ThumbnailSide)
	if err != nil {
		return err
	}
	size, err := jpeg.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return err
	}
	const margin, pointsPerPixel = 4, 0.75
	scale := min(thumbnailWidth/float64(size.Width), thumbnailHeight/float64(size.Height))
	return errors.Join(
		b.file.SetRowHeight(topicsSheet, row, (thumbnailHeight+3*margin)*pointsPerPixel),
		// A picture that lies within its cell, and is tied to it, follows sorting and filtering.
		b.file.AddPictureFromBytes(topicsSheet, address(snapshotColumn, row), &excelize.Picture{Extension: ".jpg", File: data, Format: &excelize.GraphicOptions{
			AltText: fmt.Sprintf("Snapshot of #%d", t.Number), ScaleX: scale, ScaleY: scale, OffsetX: margin, OffsetY: margin,
			LockAspectRatio: true, Positioning: "twoCell",
		}}))
}

func (b *workbook) about() error {
	selection := "All topics"
	if len(b.Filter) > 0 {
		selection = strings.Join(b.Filter, "\n")
	}
	_, err := b.file.NewSheet(aboutSheet)
	errs := []error{err, b.file.SetColWidth(aboutSheet, "A", "A", 16), b.file.SetColWidth(aboutSheet, "B", "B", 100), b.file.SetColStyle(aboutSheet, "A:B", b.styles[text])}
	for i, line := range [][2]string{
		{"Project", b.Project.Name}, {"As of", b.At.In(b.Zone).Format("2006-01-02 15:04") + " (" + b.Zone.String() + ")"}, {"Selection", selection},
		{"To answer", "Edit cells, write under New comment, or add rows. Then import the workbook into the project. " +
			"Keep the columns GUID and Merge key: they tell your changes from those made in the hub meanwhile."},
	} {
		errs = append(errs, b.file.SetSheetRow(aboutSheet, address(0, i+1), &[]string{line[0], domain.CutCell(domain.CellText(line[1]))}))
	}
	return errors.Join(errs...)
}
