package importexport_test

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"bcfhub/db"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/importexport/bcfxml"
)

// desk is a project, and somebody who exchanges files with it.
type desk struct {
	testing.TB
	importexport.Importer
}

func newDesk(t testing.TB) desk { return deskOn(t, dbtest.New(t)) }

func deskOn(t testing.TB, store *db.Store) desk {
	d := desk{t, importexport.Importer{Store: store, Actor: domain.Operator()}}
	project, err := store.CreateProject(t.Context(), d.Actor, "Tower")
	d.ok(err)
	d.ProjectID = project.ID
	return d
}

func (d desk) ok(err error) {
	d.Helper()
	if err != nil {
		d.Fatal(err)
	}
}

func (d desk) want(what string, got, want any) {
	d.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		d.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// as is the same project for a new member.
func (d desk) as(name string, role domain.Role) desk {
	user, err := d.Store.CreateUser(d.Context(), domain.Operator(), name+"@example.org", "", "long enough", false)
	d.ok(err)
	d.ok(d.Store.SetMember(d.Context(), domain.Operator(), d.ProjectID, user.Email, role))
	d.Actor = domain.Actor{User: user, Source: domain.SourceWeb}
	return d
}

func (d desk) project() *domain.Project {
	project, err := d.Store.Project(d.Context(), d.Actor, d.ProjectID)
	d.ok(err)
	return project
}

func (d desk) topics() []*domain.Topic {
	return dbtest.WholeTopics(d, d.Store, d.Actor, d.ProjectID)
}

// restore takes a topic out of the bin, and counts what came back.
func (d desk) restore(number int64) int {
	d.Helper()
	restored, err := d.Store.RestoreTopics(d.Context(), d.Actor, d.ProjectID, domain.ByNumber(number).Filter())
	d.ok(err)
	return restored
}

func (d desk) first() *domain.Topic {
	d.Helper()
	topic, err := d.Store.Topic(d.Context(), d.Actor, d.ProjectID, domain.ByNumber(1))
	d.ok(err)
	return topic
}

// edit changes topic 1 in the hub.
func (d desk) edit(change func(*domain.Topic)) {
	d.Helper()
	_, err := d.Store.EditTopic(d.Context(), d.Actor, d.ProjectID, domain.ByNumber(1), func(t *domain.Topic) error {
		change(t)
		return nil
	})
	d.ok(err)
}

func (d desk) send(file []byte) domain.ImportReport {
	d.Helper()
	reports, err := d.Import(d.Context(), importexport.Upload{Name: "review.bcf", Body: bytes.NewReader(file)})
	d.ok(err)
	return reports[0]
}

// sendInVain imports a file that must leave no trace in topics or events.
func (d desk) sendInVain(file []byte) {
	d.Helper()
	topics, event := domain.JSONText(d.topics()), d.project().LastEvent
	report := d.send(file)
	d.want("created, updated, conflicts", []int{report.Counts.Created, report.Counts.Updated, report.Counts.Conflicts}, []int{0, 0, 0})
	d.want("topics", domain.JSONText(d.topics()), topics)
	d.want("last event", d.project().LastEvent, event)
}

func (d desk) export(version string, filter ...domain.Expr) []byte {
	d.Helper()
	export, err := importexport.BeginExport(d.Context(), d.Store, d.Actor, d.ProjectID, "bcf-"+version, domain.And(filter...))
	d.ok(err)
	var file bytes.Buffer
	d.ok(export.Write(d.Context(), &file))
	return file.Bytes()
}

func (d desk) conflicts() []domain.MergeConflict {
	conflicts, total, err := d.Store.Conflicts(d.Context(), d.Actor, d.ProjectID, 100)
	d.ok(err)
	d.want("count of conflicts", total, len(conflicts))
	return conflicts
}

func (d desk) onlyConflict() domain.MergeConflict {
	d.Helper()
	conflicts := d.conflicts()
	if len(conflicts) != 1 {
		d.Fatalf("want one conflict, got %+v", conflicts)
	}
	return conflicts[0]
}

func (d desk) put(text string) domain.Blob {
	blob, err := d.Store.Blobs().Put(d.Context(), strings.NewReader(text))
	d.ok(err)
	return blob
}

func (d desk) unpack(file []byte) *domain.Archive {
	archive, err := bcfxml.Read(bytes.NewReader(file), int64(len(file)), bcfxml.ReadOptions{
		Put: func(r io.Reader) (domain.Blob, error) { return d.Store.Blobs().Put(d.Context(), r) },
	})
	d.ok(err)
	return archive
}

func (d desk) pack(version string, archive *domain.Archive) []byte {
	var file bytes.Buffer
	_, err := bcfxml.Write(&file, version, archive, func(b domain.Blob) (io.ReadCloser, error) { return d.Store.Blobs().Open(d.Context(), b.Hash) })
	d.ok(err)
	return file.Bytes()
}

// revise is a partner's tool: it changes the file's first topic, and stamps it.
func (d desk) revise(file []byte, change func(*domain.Topic)) []byte {
	archive := d.unpack(file)
	archive.Topics[0].Modified, archive.Topics[0].ModifiedBy = domain.Instant(time.Now()), "architect@example.org"
	change(archive.Topics[0])
	return d.pack(archive.Version, archive)
}

func guid(n int) string { return fmt.Sprintf("00000000-0000-4000-8000-%012d", n) }

var lastYear = domain.Instant(time.Now()).AddDate(-1, 0, 0).Truncate(time.Second)

// clash is a topic as a checker reports it.
func clash(n int) *domain.Topic {
	return &domain.Topic{
		GUID: guid(n), Title: fmt.Sprint("Clash ", n), Status: "Open", Type: "Clash", Stage: "Design", Due: lastYear.AddDate(2, 0, 0),
		ReferenceLinks: []string{"https://example.org/a", "https://example.org/b"}, Created: lastYear, CreatedBy: "checker@example.org",
		Comments: []domain.Comment{{GUID: guid(1), Date: lastYear, Author: "checker@example.org", Text: "Duct hits beam", ViewpointGUID: guid(2)}},
		Viewpoints: []domain.Viewpoint{{
			GUID: guid(2), Selection: []domain.Component{{IfcGUID: "0Duct00000000000000000"}},
			Camera: &domain.Camera{Position: domain.Vector{X: float64(n)}, Direction: domain.Vector{Y: 1}, Up: domain.Vector{Z: 1}, FieldOfView: 60, AspectRatio: 1.5},
		}},
	}
}

func (d desk) clashes(count int) []byte {
	archive := &domain.Archive{}
	for n := range count {
		archive.Topics = append(archive.Topics, clash(n+1))
	}
	return d.pack(bcfxml.V30, archive)
}

func retitle(title string) func(*domain.Topic) { return func(t *domain.Topic) { t.Title = title } }

func closeTopic(t *domain.Topic) { t.Status = "Closed" }
