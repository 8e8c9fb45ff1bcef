package importexport

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"runtime/debug"
	"strings"
	"time"
	"unicode"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport/bcfxml"
)

var exportVersions = map[string]string{
	"bcf-3.0": bcfxml.V30, "bcf-2.1": bcfxml.V21, "bcf-2.0": bcfxml.V20,
	"csv": domain.FormatCSV, "xlsx": domain.FormatXLSX, "pdf": domain.FormatPDF,
}

// Export is a file that is ready to be written. Once it is, File and Warnings are set.
type Export struct {
	*db.Export
	// Options may be set before Write. A BCF file has no use for them.
	Options ReportOptions

	store  *db.Store
	actor  domain.Actor
	filter domain.Expr
	// minutes are set if the file is a meeting's.
	minutes *domain.Minutes
}

// BeginExport fixes the topics that match as they are now, and logs the export.
func BeginExport(ctx context.Context, store *db.Store, actor domain.Actor, projectID, format string, filter domain.Expr) (*Export, error) {
	return beginExport(ctx, store, actor, projectID, format, filter, func(p *domain.Project, version string) string {
		return exportName(p.Name, time.Now(), version)
	})
}

func beginExport(ctx context.Context, store *db.Store, actor domain.Actor, projectID, format string, filter domain.Expr, name func(p *domain.Project, version string) string) (*Export, error) {
	version, ok := exportVersions[strings.ToLower(strings.TrimSpace(format))]
	if !ok {
		return nil, domain.Errorf(domain.Invalid, "The format %q cannot be exported. Choose bcf-3.0, bcf-2.1, bcf-2.0, csv, xlsx or pdf.", format)
	}
	if err := checkReportSize(ctx, store, actor, projectID, version, filter); err != nil {
		return nil, err
	}
	x, err := store.BeginExport(ctx, actor, projectID, version, filter, func(p *domain.Project) string { return name(p, version) })
	if err != nil {
		return nil, err
	}
	return &Export{Export: x, store: store, actor: actor, filter: filter}, nil
}

// Write streams the file to w, and keeps a copy for the log.
func (x *Export) Write(ctx context.Context, w io.Writer) error {
	from, to := io.Pipe()
	var warnings []domain.Warning
	done := make(chan struct{})
	go func() {
		defer close(done)
		var err error
		defer func() { // no caller can recover for this goroutine
			if cause := recover(); cause != nil {
				err = fmt.Errorf("write an export: %v\n%s", cause, debug.Stack())
			}
			to.CloseWithError(err)
		}()
		buffered := bufio.NewWriterSize(io.MultiWriter(w, to), 256<<10)
		if warnings, err = x.writeFile(ctx, buffered); err == nil {
			err = buffered.Flush()
		}
	}()
	file, err := x.store.Blobs().Put(ctx, from)
	from.CloseWithError(err)
	<-done
	if err != nil {
		return err
	}
	file.MediaType = domain.FormatMediaType(x.Version)
	return x.Finish(ctx, file, warnings)
}

func (x *Export) writeFile(ctx context.Context, w io.Writer) ([]domain.Warning, error) {
	if isReport(x.Version) {
		return x.writeReport(ctx, w)
	}
	archive, err := bcfxml.NewWriter(w, x.Version, func(b domain.Blob) (io.ReadCloser, error) { return x.store.Blobs().Open(ctx, b.Hash) })
	if err != nil {
		return nil, err
	}
	for _, d := range x.Documents {
		if err := archive.AddDocument(d); err != nil {
			return nil, err
		}
	}
	if err := x.EachTopic(ctx, archive.AddTopic); err != nil {
		return nil, err
	}
	return archive.Close(*x.Project, x.Unknown)
}

// exportName is a title and the day. The ending .bcf came with version 2.1.
func exportName(title string, day time.Time, version string) string {
	words := strings.FieldsFunc(title, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	runes := []rune(strings.Join(words, "-"))
	name := strings.TrimPrefix(string(runes[:min(60, len(runes))])+"-"+day.UTC().Format(time.DateOnly), "-")
	if isReport(version) {
		return name + "." + version
	}
	if version == bcfxml.V20 {
		return name + ".bcfzip"
	}
	return name + ".bcf"
}
