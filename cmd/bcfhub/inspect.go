package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"

	"bcfhub/domain"
	"bcfhub/importexport/bcfxml"
)

func init() {
	addCommand("inspect", "Read a BCF file and report its counts and warnings. Needs no database.", &inspectCommand{})
}

type inspectCommand struct {
	File   string     `arg:"" help:"A BCF file of any version."`
	JSON   bool       `name:"json" help:"Print JSON."`
	Full   bool       `help:"Print JSON with all that was read under \"content\", whose form may change in any release."`
	Limits limitFlags `embed:""`
}

type inspection struct {
	Version     string             `json:"version"`
	ProjectID   string             `json:"project_id,omitempty"`
	ProjectName string             `json:"project_name,omitempty"`
	Topics      int                `json:"topics"`
	Comments    int                `json:"comments"`
	Viewpoints  int                `json:"viewpoints"`
	Snapshots   int                `json:"snapshots"`
	Documents   int                `json:"documents"`
	Warnings    []domain.Warning   `json:"warnings"`
	Content     *inspectionContent `json:"content,omitempty"`
}

type inspectionContent struct {
	Extensions domain.Extensions `json:"extensions"`
	Documents  []domain.Document `json:"documents,omitempty"`
	Topics     []*domain.Topic   `json:"topics,omitempty"`
	Unknown    *domain.Unknown   `json:"unknown,omitempty"`
}

func (c *inspectCommand) Run(ctx context.Context) error { return c.print(ctx, os.Stdout) }

func (c *inspectCommand) print(ctx context.Context, out io.Writer) error {
	var archive *domain.Archive
	err := readFile(ctx, c.File, func(r io.ReaderAt, size int64) (err error) {
		archive, err = bcfxml.Read(r, size, bcfxml.ReadOptions{Limits: c.Limits.limits()})
		return err
	})
	if err != nil {
		return err
	}
	found := inspect(archive)
	if c.Full {
		found.Content = &inspectionContent{archive.Extensions, archive.Documents, archive.Topics, archive.Unknown}
	}
	if c.JSON || c.Full {
		encoder := json.NewEncoder(out)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(found)
	}
	_, err = fmt.Fprintf(out, "Version     %s\nProject     %s\nTopics      %d\nComments    %d\nViewpoints  %d\nSnapshots   %d\nDocuments   %d\nWarnings    %d\n%s",
		found.Version, oneLine(cmp.Or(found.ProjectName, found.ProjectID, "(none)")), found.Topics, found.Comments,
		found.Viewpoints, found.Snapshots, found.Documents, len(found.Warnings), warningLines("", found.Warnings))
	return err
}

func inspect(archive *domain.Archive) inspection {
	found := inspection{
		Version: archive.Version, ProjectID: archive.ProjectID, ProjectName: archive.ProjectName,
		Topics: len(archive.Topics), Documents: len(archive.Documents), Warnings: append([]domain.Warning{}, archive.Warnings...),
	}
	for _, t := range archive.Topics {
		found.Comments += len(t.Comments)
		found.Viewpoints += len(t.Viewpoints)
		for _, v := range t.Viewpoints {
			if !v.Snapshot.IsZero() {
				found.Snapshots++
			}
		}
	}
	return found
}

// warningLines lists warnings under a heading, if there are any.
func warningLines(heading string, warnings []domain.Warning) string {
	var lines strings.Builder
	if heading != "" && len(warnings) > 0 {
		lines.WriteString(heading + ":\n")
	}
	for _, w := range warnings {
		lines.WriteString("  " + oneLine(w.String()) + "\n")
	}
	return lines.String()
}

// oneLine keeps a file's text from steering the terminal.
func oneLine(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}
