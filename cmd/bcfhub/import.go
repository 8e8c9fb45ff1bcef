package main

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"os"
	"slices"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport"
)

func init() {
	addCommand("import", "Merge BCF, CSV or XLSX files into a project, all or none.", &importCommand{})
}

type importCommand struct {
	Project string     `required:"" placeholder:"ID" help:"The project's id."`
	Files   []string   `arg:"" name:"file" help:"BCF files of any version, CSV or XLSX. They are merged in this order. Or BIMJSON files alone."`
	Limits  limitFlags `embed:""`

	Column    []string `group:"Sheets" sep:"none" placeholder:"HEADING=FIELD" help:"Read a column, named by heading or letter, as a field, or as \"ignore\". May be repeated."`
	Dates     string   `group:"Sheets" placeholder:"dmy|mdy" help:"Whether 01/02/2030 has the day or the month first."`
	Decimal   string   `group:"Sheets" placeholder:"point|comma" help:"The decimal mark."`
	Encoding  string   `group:"Sheets" placeholder:"NAME" help:"The code page of a CSV file that is not Unicode, such as windows-1251."`
	Sheet     string   `group:"Sheets" placeholder:"NAME" help:"The workbook's sheet."`
	HeaderRow string   `group:"Sheets" placeholder:"N" help:"The row with the headings."`
}

func (c *importCommand) Run(ctx context.Context, s *settings) error {
	if !slices.ContainsFunc(c.Files, func(path string) bool { return !importexport.IsPlaces(path) }) {
		return (&placesImportCommand{Project: c.Project, Files: c.Files}).Run(ctx, s)
	}
	choices, err := importexport.ParseSheetChoices(url.Values{
		"column": c.Column, "dates": {c.Dates}, "decimal": {c.Decimal}, "encoding": {c.Encoding}, "sheet": {c.Sheet}, "header_row": {c.HeaderRow},
	})
	if err != nil {
		return err
	}
	var uploads []importexport.Upload
	for _, path := range c.Files {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }() // only read
		uploads = append(uploads, importexport.Upload{Name: path, Body: file, Choices: choices})
	}
	return s.withStore(ctx, func(store *db.Store) error {
		im := importexport.Importer{Store: store, Actor: domain.Operator(), ProjectID: c.Project, Limits: c.Limits.limits()}
		reports, err := im.Import(ctx, uploads...)
		for _, report := range reports {
			printImport(report)
		}
		return err
	})
}

func printImport(report domain.ImportReport) {
	fmt.Fprint(os.Stderr, warningLines(report.Filename, report.Warnings))
	for _, c := range report.Conflicts {
		what := fmt.Sprintf("%s is %.80q in the hub and %.80q in the file; the hub's stands", c.Field, c.Hub, c.File)
		if c.Reason == domain.DeletedInHub {
			what = "the file has what was deleted in the hub (" + c.Field + "); it stays deleted"
		} else if c.FileStands {
			what = fmt.Sprintf("%s was %.80q in the hub and is %.80q in the file; the file's stands", c.Field, c.Hub, c.File)
		}
		fmt.Fprintf(os.Stderr, "%s: conflict in topic %d: %s\n", report.Filename, c.TopicNumber, what)
	}
	for _, r := range report.Repeats {
		fmt.Fprintf(os.Stderr, "%s: topic %d is about the same elements as topic %d (%s)\n", report.Filename, r.Topic.Number, r.Earlier.Number, cmp.Or(r.Earlier.StateName(), "no status"))
	}
	n := report.Counts
	fmt.Printf("%s (%s): created %d, updated %d, unchanged %d, conflicts %d, warnings %d\n",
		report.Filename, domain.FormatName(report.Version), n.Created, n.Updated, n.Unchanged, n.Conflicts, n.Warnings)
}
