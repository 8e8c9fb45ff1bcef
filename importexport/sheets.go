package importexport

import (
	"context"
	"fmt"
	"io"
	"math"
	"net/url"
	"strconv"
	"strings"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport/sheet"
)

// ParseSheetChoices reads the parameters column (HEADING=FIELD, repeated), dates, decimal,
// encoding, sheet and header_row.
func ParseSheetChoices(params url.Values) (c domain.SheetChoices, err error) {
	c.Dates, c.Decimal, c.Encoding, c.Sheet = params.Get("dates"), params.Get("decimal"), params.Get("encoding"), params.Get("sheet")
	if row := strings.TrimSpace(params.Get("header_row")); row != "" {
		if c.HeaderRow, err = strconv.Atoi(row); err != nil || c.HeaderRow < 1 {
			return c, domain.Errorf(domain.Invalid, "%.40q is not the number of a row. Count from 1.", row)
		}
	}
	c.Columns = map[string]string{}
	for _, pair := range params["column"] {
		at := strings.LastIndexByte(pair, '=')
		if at < 1 {
			return c, domain.Errorf(domain.Invalid, "%.60q does not match a column to a field. Write it like Subject=title.", pair)
		}
		c.Columns[pair[:at]] = pair[at+1:]
	}
	return c, nil
}

// readAny reads a BCF file or a sheet that comes without a preview.
func (im Importer) readAny(ctx context.Context, upload Upload, content *io.SectionReader) (db.ImportFile, error) {
	name := cleanName(upload.Name)
	if !sheet.Is(name, content) {
		return im.read(ctx, name, content)
	}
	file, reading, err := im.readSheet(ctx, name, content, upload.Choices)
	if err != nil {
		return file, err
	}
	if reading.Refusal != "" {
		return file, domain.Errorf(domain.Invalid, "%s %s", reading.Refusal, cure(reading))
	}
	if strings.TrimSpace(upload.Name) == "" {
		file.Name = "upload." + file.Archive.Version
	}
	file.File, err = im.Store.Blobs().Put(ctx, io.NewSectionReader(content, 0, content.Size()))
	return file, err
}

// cure names the flag and the parameter that settle what a sheet leaves open.
func cure(reading domain.SheetReading) string {
	for _, d := range reading.Doubts {
		if a, b := d.Options[0][0], d.Options[1][0]; d.Answer == "" && d.Choice == "encoding" {
			return "Save it as UTF-8, or name the encoding, such as windows-1251 or gbk, with --encoding (in the API, encoding=)."
		} else if d.Answer == "" {
			return fmt.Sprintf("Say which with --%[1]s=%[2]s or --%[1]s=%[3]s (in the API, %[1]s=%[2]s or %[1]s=%[3]s).", d.Choice, a, b)
		}
	}
	return "Match columns with --column=B=title, and name the row of headings with --header-row (in the API, column= and header_row=)."
}

func (im Importer) readSheet(ctx context.Context, name string, content *io.SectionReader, choices domain.SheetChoices) (file db.ImportFile, reading domain.SheetReading, err error) {
	options := sheet.ReadOptions{Choices: choices}
	if options.Project, err = im.Store.Project(ctx, im.Actor, im.ProjectID); err != nil {
		return file, reading, err
	}
	if options.Topics, err = im.Store.Topics(ctx, im.Actor, im.ProjectID, domain.Query{}); err != nil {
		return file, reading, err
	}
	// A list may still name a merged topic by its number alone.
	merged, _, err := im.Store.MergedTopics(ctx, im.Actor, im.ProjectID, nil, 0, math.MaxInt32)
	if err != nil {
		return file, reading, err
	}
	for _, m := range merged {
		options.Topics = append(options.Topics, m.Topic)
	}
	result, err := sheet.Read(content, options)
	if err != nil {
		return file, reading, err
	}
	for _, row := range result.Rows {
		row.Author = im.Actor.User.Email
	}
	return db.ImportFile{Name: name, Archive: result.Archive, Rows: result.Rows}, result.Reading, nil
}

func (im Importer) stageSheet(ctx context.Context, file *domain.DroppedFile, content *io.SectionReader) (err error) {
	if _, _, err := im.readSheet(ctx, file.Name, content, domain.SheetChoices{}); err != nil {
		return err
	}
	file.File, err = im.Store.Blobs().Put(ctx, io.NewSectionReader(content, 0, content.Size()))
	file.Archive = file.File
	return err
}

// loadSheet reads a dropped sheet as chosen. Choices that do not fit it become the reading's
// Refusal, so that the preview can still be shown and corrected.
func (im Importer) loadSheet(ctx context.Context, dropped domain.DroppedFile, place int) (file db.ImportFile, reading domain.SheetReading, err error) {
	stored, err := im.Store.Blobs().Open(ctx, dropped.File.Hash)
	if err != nil {
		return file, reading, err
	}
	defer func() { _ = stored.Close() }() // only read
	content := io.NewSectionReader(stored, 0, stored.Size())
	if file, reading, err = im.readSheet(ctx, dropped.Name, content, im.SheetChoices[place]); domain.CodeOf(err) == domain.Invalid {
		refusal := err.Error()
		file, reading, err = im.readSheet(ctx, dropped.Name, content, domain.SheetChoices{})
		reading.Refusal = refusal
	}
	file.File, reading.File, reading.Filename = dropped.File, place, dropped.Name
	return file, reading, err
}

// unsettled says why a drop's sheets cannot be imported yet, if there is a reason.
func unsettled(sheets []domain.SheetReading) string {
	for _, s := range sheets {
		if s.Refusal != "" {
			return s.Filename + ": " + s.Refusal + " Settle this below."
		}
	}
	return ""
}
