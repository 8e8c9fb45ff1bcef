package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"bcfhub/domain"
	"bcfhub/importexport/bcfxml"
)

func init() {
	addCommand("convert", "Write a BCF file in another version. Needs no database.", &convertCommand{})
}

type convertCommand struct {
	File   string     `arg:"" help:"A BCF file of any version."`
	Format string     `required:"" enum:"bcf-3.0,bcf-2.1,bcf-2.0" help:"One of ${enum}."`
	Output string     `short:"o" required:"" placeholder:"FILE" help:"The file to write, or - for standard output."`
	Limits limitFlags `embed:""`
}

// formatVersion returns the BCF version that a --format value names.
func formatVersion(format string) string { return strings.TrimPrefix(format, "bcf-") }

func (c *convertCommand) Run(ctx context.Context) error {
	version := formatVersion(c.Format)
	var archive *domain.Archive
	var report []domain.Warning
	err := writeFile(c.Output, func(out io.Writer) error {
		return readFile(ctx, c.File, func(in io.ReaderAt, size int64) (err error) {
			archive, report, err = bcfxml.Convert(out, version, in, size, c.Limits.limits())
			return err
		})
	})
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(os.Stderr, "%s%sConverted BCF %s to %s. Topics: %d\n",
		warningLines("Reading", archive.Warnings), warningLines("Writing", report), archive.Version, version, len(archive.Topics))
	return err
}
