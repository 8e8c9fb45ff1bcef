package importexport_test

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/importexport/bcfxml"
)

func TestExportIsOfOneMomentAndIsLogged(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	original := d.clashes(450) // more than one batch
	d.send(original)
	export, err := importexport.BeginExport(d.Context(), d.Store, d.Actor, d.ProjectID, "bcf-2.0", domain.Expr{})
	d.ok(err)
	d.edit(closeTopic)
	d.ok(d.Store.DeleteTopic(d.Context(), d.Actor, d.ProjectID, domain.ByNumber(450)))
	var file bytes.Buffer
	d.ok(export.Write(d.Context(), &file))
	topics := d.unpack(file.Bytes()).Topics
	d.want("exported", []any{len(topics), topics[0].Status}, []any{450, "Open"})

	log := d.log()
	for i, content := range [][]byte{file.Bytes(), original} {
		d.want("logged file", []any{log[i].File.Hash, log[i].Counts.Topics}, []any{fmt.Sprintf("%x", sha256.Sum256(content)), 450})
	}
	entry, err := d.Store.Exchange(d.Context(), d.Actor, d.ProjectID, log[0].ID)
	d.ok(err)
	if report := fmt.Sprint(entry.Warnings); !strings.Contains(report, "stage") || !strings.HasSuffix(entry.Filename, ".bcfzip") {
		t.Errorf("%s: %s", entry.Filename, report)
	}
	d.want("filtered", len(d.unpack(d.export(bcfxml.V30, domain.Compare("topic_status", domain.OpEq, "Closed"))).Topics), 1)
}

func TestExportThatFails(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.want("format", domain.CodeOf(errorOf(importexport.BeginExport(d.Context(), d.Store, d.Actor, d.ProjectID, "bcf-1.0", domain.Expr{}))), domain.Invalid)
	d.want("log", len(d.log()), 0)

	export, err := importexport.BeginExport(d.Context(), d.Store, d.Actor, d.ProjectID, "bcf-3.0", domain.Expr{})
	d.ok(err)
	client, out := io.Pipe()
	d.ok(client.Close())
	d.want("client gone", export.Write(d.Context(), out), io.ErrClosedPipe)
	d.want("its file", domain.CodeOf(errorOf(d.Store.ExchangedFile(d.Context(), d.Actor, d.ProjectID, export.ID))), domain.NotFound)
}

type panickingWriter struct{}

func (panickingWriter) Write([]byte) (int, error) { panic("out of paper") }

func TestAPanicEndsOnlyItsExport(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	export, err := importexport.BeginExport(d.Context(), d.Store, d.Actor, d.ProjectID, "csv", domain.Expr{})
	d.ok(err)
	if err := export.Write(d.Context(), panickingWriter{}); err == nil || !strings.Contains(err.Error(), "out of paper") {
		t.Errorf("got %v", err)
	}
}

func TestUnknownXMLOfTheProjectComesBack(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	file := zipOf(t, "bcf.version", `<Version VersionId="3.0"/>`, "project.bcfp", `<ProjectInfo><Project ProjectId="p"><Site>North</Site></Project></ProjectInfo>`)
	d.send(file)
	if got := domain.JSONText(d.unpack(d.export(bcfxml.V30)).Unknown); !strings.Contains(got, "North") {
		t.Errorf("got %s", got)
	}
}

func TestVersionOneLeavesLaterFieldsAlone(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	file := func(title, comments string) []byte {
		return zipOf(t, guid(1)+"/markup.bcf", `<Markup><Topic Guid="`+guid(1)+`"><Title>`+title+`</Title></Topic>`+comments+`</Markup>`)
	}
	comment := func(n int) string {
		return fmt.Sprintf(`<Comment Guid="%s"><Status>Error</Status><Date>2020-01-0%dT00:00:00Z</Date><Author>Checker</Author><Comment>Look</Comment></Comment>`, guid(n), n)
	}
	d.want("version", d.send(file("Old", comment(1))).Version, bcfxml.V10)
	d.edit(func(t *domain.Topic) { t.Priority, t.Description = "High", "Ours" })
	d.export(bcfxml.V21)
	d.send(file("New", comment(1)+comment(2)))
	topic := d.first()
	d.want("result", []any{topic.Title, topic.Priority, topic.Description, len(topic.Comments), len(d.conflicts())}, []any{"New", "High", "Ours", 2, 0})
}

func zipOf(t *testing.T, namesAndTexts ...string) []byte {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for pair := range slices.Chunk(namesAndTexts, 2) {
		entry, err := archive.Create(pair[0])
		if err == nil {
			_, err = io.WriteString(entry, pair[1])
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}
