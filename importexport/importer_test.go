package importexport_test

import (
	"bytes"
	"io"
	"os"
	"strings"
	"sync"
	"testing"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/importexport/bcfxml"
)

func (d desk) stage(files ...[]byte) *domain.Drop {
	d.Helper()
	drop, err := d.Stage(d.Context(), func() (importexport.Upload, error) {
		if len(files) == 0 {
			return importexport.Upload{}, io.EOF
		}
		defer func() { files = files[1:] }()
		return importexport.Upload{Name: `C:\out\file`, Body: bytes.NewReader(files[0])}, nil
	})
	d.ok(err)
	return drop
}

func (d desk) log() []domain.Exchange {
	log, err := d.Store.Exchanges(d.Context(), d.Actor, d.ProjectID, 0, 100)
	d.ok(err)
	return log
}

func TestOneRefusedFileStopsTheWholeImport(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	_, err := d.Import(d.Context(), importexport.Upload{Name: "good.bcf", Body: bytes.NewReader(d.clashes(2))},
		importexport.Upload{Name: "notes.txt", Body: strings.NewReader("Minutes")})
	if domain.CodeOf(err) != domain.Invalid || !strings.HasPrefix(err.Error(), "notes.txt: This is not a BCF file") {
		t.Errorf("got %v", err)
	}
	d.Limits.ArchiveBytes = 100
	_, err = d.Import(d.Context(), importexport.Upload{Body: bytes.NewReader(d.clashes(2))})
	d.want("past the limit", domain.CodeOf(err), domain.TooLarge)
	d.want("events and log", []any{d.project().LastEvent, len(d.log())}, []any{0, 0})
}

func TestDropIsPreviewedThenConfirmedOnce(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	model, err := os.ReadFile("ifc/testdata/house.ifc")
	d.ok(err)
	drop := d.stage(d.clashes(2), []byte("Minutes"), model, d.revise(d.clashes(3), closeTopic))
	d.want("files", []any{drop.Files[0].Name, drop.Files[1].Refusal != "", drop.Files[2].Model}, []any{"file", true, true})
	preview, err := d.Preview(d.Context(), drop, nil)
	d.ok(err)
	d.want("second file", preview.Files[1].Counts, domain.ExchangeCounts{Topics: 3, Comments: 3, Viewpoints: 3, Created: 1, Updated: 1, Unchanged: 1})
	d.want("events and log after the preview", []any{d.project().LastEvent, len(d.log())}, []any{0, 0})
	d.want("somebody else's drop", domain.CodeOf(d.as("editor", domain.Editor).Confirm(d.Context(), drop.ID, nil)), domain.NotFound)

	d.ok(d.Confirm(d.Context(), drop.ID, nil))
	d.ok(d.Confirm(d.Context(), drop.ID, nil))
	drop, err = d.Store.Drop(d.Context(), d.Actor, d.ProjectID, drop.ID)
	d.ok(err)
	reports, err := d.Reports(d.Context(), drop)
	d.ok(err)
	d.want("report", reports[1].Counts, preview.Files[1].Counts)
	d.want("changed", reports[1].Topics[0], domain.ImportedTopic{Number: 1, Title: "Clash 1", Fields: []string{"topic_status"}})
	d.want("result", []any{len(d.topics()), d.first().Status, len(d.log()), drop.Files[2].Outcome}, []any{3, "Closed", 2, "New model"})
}

func TestMappingIsRememberedAndTheRestAdopted(t *testing.T) {
	t.Parallel()
	d := newDesk(t).as("coordinator", domain.Coordinator)
	foreign := func(n int) []byte {
		topic := clash(n)
		topic.Status, topic.Type, topic.Priority, topic.AssignedTo = "Offen", "Fehler", "high", "Koordination"
		return d.pack(bcfxml.V30, &domain.Archive{Topics: []*domain.Topic{topic}})
	}
	drop := d.stage(foreign(1))
	preview, err := d.Preview(d.Context(), drop, nil)
	d.ok(err)
	d.want("unknown", preview.Unknown, "[{{status Offen} 1  } {{type Fehler} 1  } {{priority high} 1  High} {{person Koordination} 1  } {{person checker@example.org} 1  }]")
	status := domain.ForeignValue{Kind: domain.StatusValue, Value: "Offen"}
	d.want("mapped to nothing", domain.CodeOf(d.Confirm(d.Context(), drop.ID, domain.Mapping{status: "Nowhere"})), domain.Invalid)
	d.ok(d.Confirm(d.Context(), drop.ID, domain.Mapping{
		status: "Open", {Kind: domain.PriorityValue, Value: "high"}: "High", {Kind: domain.PersonValue, Value: "Koordination"}: "coordinator@example.org",
	}))
	d.send(foreign(2))
	for _, topic := range d.topics() {
		d.want("values", []string{topic.Status, topic.Type, topic.Priority, topic.AssignedTo}, "[Open Fehler High coordinator@example.org]")
	}
	lists := d.project().Extensions
	d.want("statuses", lists.Statuses, domain.DefaultExtensions().Statuses)
	d.want("types", lists.Types, append(domain.DefaultExtensions().Types, "Fehler"))
	d.sendInVain(foreign(1))
}

func TestUndo(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	undo := func(report domain.ImportReport) (domain.UndoReport, error) {
		return d.Store.UndoImport(d.Context(), d.Actor, d.ProjectID, report.ID)
	}
	first := d.send(d.clashes(1))
	original := d.first().Digest()
	file := d.revise(d.clashes(3), func(t *domain.Topic) {
		t.Title, t.Comments = "New", append(t.Comments, domain.Comment{GUID: guid(3), Text: "Moved", Date: t.Modified, Author: t.ModifiedBy})
	})
	second := d.send(file)
	imported := d.first().Digest()
	_, err := undo(first)
	d.want("undo under a later import", domain.CodeOf(err), domain.Conflict)

	d.export(bcfxml.V30)
	_, err = d.Store.AddComment(d.Context(), d.Actor, d.ProjectID, domain.ByNumber(3), domain.Comment{Text: "On it"})
	d.ok(err)
	report, err := undo(second)
	d.ok(err)
	d.want("report", report, domain.UndoReport{Removed: 1, Reverted: 1, Kept: []domain.ImportedTopic{{Number: 3, Title: "Clash 3"}}})
	d.want("topics", []any{len(d.topics()), d.first().Digest()}, []any{2, original})
	_, err = undo(second)
	d.want("undo twice", domain.CodeOf(err), domain.Conflict)

	third := d.send(file)
	d.want("the file again", []any{third.Counts.Created, third.Counts.Conflicts, d.first().Digest()}, []any{1, 0, imported})
	for _, report := range []domain.ImportReport{third, first} {
		_, err = undo(report)
		d.ok(err)
	}
	d.want("what is left", len(d.topics()), 1)
}

func TestWhoMayDoWhat(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	responder, editor, other := d.as("responder", domain.Responder), d.as("editor", domain.Editor), deskOn(t, d.Store)
	first := d.send(d.clashes(1))
	d.edit(retitle("Ours"))
	own := editor.send(d.revise(d.clashes(1), retitle("Theirs")))
	ctx, store, conflict := d.Context(), d.Store, d.onlyConflict().ID
	for name, c := range map[string]struct {
		err  error
		want domain.Code
	}{
		"responder imports":       {errorOf(responder.Import(ctx, importexport.Upload{Body: bytes.NewReader(d.clashes(2))})), domain.Forbidden},
		"responder downloads":     {errorOf(store.ExchangedFile(ctx, responder.Actor, d.ProjectID, first.ID)), domain.Forbidden},
		"editor settles":          {editor.Settle(ctx, conflict, false), domain.Forbidden},
		"editor settles all":      {store.SettleAsTheyStand(ctx, editor.Actor, d.ProjectID, []int64{conflict}), domain.Forbidden},
		"editor undoes another's": {errorOf(store.UndoImport(ctx, editor.Actor, d.ProjectID, first.ID)), domain.Forbidden},
		"stranger exports":        {errorOf(importexport.BeginExport(ctx, store, editor.Actor, other.ProjectID, "bcf-3.0", domain.Expr{})), domain.NotFound},
		"another project's entry": {errorOf(store.Exchange(ctx, d.Actor, other.ProjectID, first.ID)), domain.NotFound},
		"another's conflict":      {other.Settle(ctx, conflict, false), domain.Conflict},
	} {
		d.want(name, domain.CodeOf(c.err), c.want)
	}
	d.want("responder exports", len(d.unpack(responder.export(bcfxml.V30)).Topics), 1)
	d.ok(errorOf(store.UndoImport(ctx, editor.Actor, d.ProjectID, own.ID)))
	d.want("after the undo", []any{d.first().Title, len(d.conflicts())}, []any{"Ours", 0})
}

func errorOf[T any](_ T, err error) error { return err }

func TestEditBetweenPlanAndLockSurvives(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.send(d.clashes(1))
	// The merge calls Carry while it plans, which is when somebody else closes the topic.
	meanwhile := sync.OnceFunc(func() { d.edit(closeTopic) })
	_, err := d.Store.Import(d.Context(), d.Actor, d.ProjectID, db.Import{
		Files: []db.ImportFile{{Archive: d.unpack(d.revise(d.clashes(1), retitle("New")))}},
		Carry: func(version string, t *domain.Topic) *domain.Topic {
			meanwhile()
			return bcfxml.Carried(version, t)
		},
	})
	d.ok(err)
	d.want("result", []any{d.first().Title, d.first().Status}, []any{"New", "Closed"})
}

func TestSameFileAtOnceComesInOnce(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	file := d.clashes(20)
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() {
			if _, err := d.Import(d.Context(), importexport.Upload{Body: bytes.NewReader(file)}); err != nil {
				t.Error(err)
			}
		})
	}
	all.Wait()
	created := 0
	for _, entry := range d.log() {
		created += entry.Counts.Created
	}
	d.want("created and held", []int{created, len(d.topics())}, []int{20, 20})
}

func BenchmarkExchange(b *testing.B) {
	const topics = 10_000
	store := newDesk(b).Store
	for name, prepare := range map[string]func(d desk, file []byte) func(){
		"import": func(d desk, file []byte) func() { return func() { d.send(file) } },
		"same file": func(d desk, file []byte) func() {
			d.send(file)
			return func() { d.send(file) }
		},
		"export": func(d desk, file []byte) func() {
			d.send(file)
			return func() { d.export(bcfxml.V30) }
		},
		"all changed": func(d desk, file []byte) func() {
			d.send(file)
			archive := d.unpack(d.export(bcfxml.V21))
			for _, topic := range archive.Topics {
				topic.Status, topic.Modified = "Closed", lastYear.AddDate(2, 0, 0)
			}
			reply := d.pack(bcfxml.V21, archive)
			return func() { d.want("updated", d.send(reply).Counts.Updated, topics) }
		},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				d := deskOn(b, store)
				run := prepare(d, d.clashes(topics))
				b.StartTimer()
				run()
			}
		})
	}
}
