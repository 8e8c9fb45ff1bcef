package main

import (
	"context"
	"fmt"
	"os"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport"
)

func init() {
	addCommand("import", "Merge BCF files into a project, all or none.", &importCommand{})
}

type importCommand struct {
	Project string     `required:"" placeholder:"ID" help:"The project's id."`
	Files   []string   `arg:"" name:"file" help:"BCF files of any version. They are merged in this order."`
	Limits  limitFlags `embed:""`
}

func (c *importCommand) Run(ctx context.Context, s *settings) error {
	var uploads []importexport.Upload
	for _, path := range c.Files {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }() // only read
		uploads = append(uploads, importexport.Upload{Name: path, Body: file})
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
	n := report.Counts
	fmt.Printf("%s (BCF %s): created %d, updated %d, unchanged %d, conflicts %d, warnings %d\n",
		report.Filename, report.Version, n.Created, n.Updated, n.Unchanged, n.Conflicts, n.Warnings)
}
