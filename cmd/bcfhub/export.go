package main

import (
	"context"
	"fmt"
	"io"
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
	Format  string `required:"" enum:"bcf-3.0,bcf-2.1,bcf-2.0" help:"One of ${enum}."`
	Output  string `short:"o" required:"" placeholder:"FILE" help:"The file to write, or - for standard output."`
	Filter  string `placeholder:"ODATA" help:"Only the topics that match, such as \"topic_status eq 'Open'\"."`
}

func (c *exportCommand) Run(ctx context.Context, s *settings) error {
	query, err := odata.Parse(odata.Options{Filter: c.Filter}, db.TopicQueryFields())
	if err != nil {
		return err
	}
	return s.withStore(ctx, func(store *db.Store) error {
		var export *importexport.Export
		if err := writeFile(c.Output, func(out io.Writer) (err error) {
			if export, err = importexport.BeginExport(ctx, store, domain.Operator(), c.Project, c.Format, query.Filter); err != nil {
				return err
			}
			return export.Write(ctx, out)
		}); err != nil {
			return err
		}
		_, err := fmt.Fprintf(os.Stderr, "%sExported as BCF %s. Topics: %d\n", warningLines("Writing", export.Warnings), export.Version, export.Counts.Topics)
		return err
	})
}
