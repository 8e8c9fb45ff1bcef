package main

import (
	"context"
	"fmt"
	"io"
	"net/url"
	"os"

	"bcfhub/bcfapi/odata"
	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport"
)

func init() {
	addCommand("export", "Write a project's topics to a file.", &exportCommand{})
}

type exportCommand struct {
	Project string `required:"" placeholder:"ID" help:"The project's id."`
	Format  string `required:"" enum:"bcf-3.0,bcf-2.1,bcf-2.0,csv,xlsx,pdf" help:"One of ${enum}."`
	Output  string `short:"o" required:"" placeholder:"FILE" help:"The file to write, or - for standard output."`
	Filter  string `placeholder:"ODATA" help:"Only the topics that match, such as \"topic_status eq 'Open'\"."`

	Order        string `name:"order-by" group:"Reports" placeholder:"ODATA" help:"The order of the topics, such as \"due_date desc\". By number without it."`
	Title        string `group:"Reports" help:"A PDF's title."`
	Introduction string `group:"Reports" placeholder:"TEXT" help:"Text for a PDF's first page."`
	TimeZone     string `group:"Reports" placeholder:"NAME" help:"The time zone, such as Europe/Oslo. UTC without it."`
	Separator    string `group:"Reports" enum:"comma,semicolon" default:"comma" help:"Between the cells of a CSV file: one of ${enum}."`
}

func (c *exportCommand) Run(ctx context.Context, s *settings) error {
	options, err := importexport.ParseReportOptions(url.Values{"title": {c.Title}, "introduction": {c.Introduction}, "time_zone": {c.TimeZone}, "separator": {c.Separator}})
	if err != nil {
		return err
	}
	return s.withStore(ctx, func(store *db.Store) error {
		project, err := store.Project(ctx, domain.Operator(), c.Project)
		if err != nil {
			return err
		}
		query, err := odata.ParseTopics(odata.Options{Filter: c.Filter, OrderBy: c.Order}, db.TopicQueryFields(), project)
		if err != nil {
			return err
		}
		options.Order = query.Order
		var export *importexport.Export
		if err := writeFile(c.Output, func(out io.Writer) (err error) {
			if export, err = importexport.BeginExport(ctx, store, domain.Operator(), c.Project, c.Format, query.Filter); err != nil {
				return err
			}
			export.Options = options
			return export.Write(ctx, out)
		}); err != nil {
			return err
		}
		_, err = fmt.Fprintf(os.Stderr, "%sExported as %s. Topics: %d\n", warningLines("Writing", export.Warnings), domain.FormatName(export.Version), export.Counts.Topics)
		return err
	})
}
