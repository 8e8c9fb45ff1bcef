package importexport_test

import (
	"bytes"
	"encoding/csv"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"bcfhub/domain"
	"bcfhub/importexport"
)

func (d desk) report(format string, options importexport.ReportOptions) []byte {
	d.Helper()
	export, err := importexport.BeginExport(d.Context(), d.Store, d.Actor, d.ProjectID, format, domain.Expr{})
	d.ok(err)
	var file bytes.Buffer
	export.Options = options
	d.ok(export.Write(d.Context(), &file))
	return file.Bytes()
}

// fillIn is a partner's spreadsheet: it changes cells of the first row, given by heading and value.
func (d desk) fillIn(file []byte, cells ...string) []byte {
	d.Helper()
	rows, err := csv.NewReader(bytes.NewReader(file)).ReadAll()
	d.ok(err)
	for pair := range slices.Chunk(cells, 2) {
		rows[1][slices.Index(rows[0], pair[0])] = pair[1]
	}
	var out bytes.Buffer
	d.ok(csv.NewWriter(&out).WriteAll(rows))
	return out.Bytes()
}

func sheetDesk(t *testing.T) desk {
	t.Parallel()
	d := newDesk(t)
	_, err := d.Store.ReformProject(t.Context(), d.Actor, d.ProjectID, func(p *domain.Project) (domain.Reform, error) {
		p.Settings.Custom = []domain.CustomField{{Key: "cost", Label: "Cost", Kind: domain.CustomNumber}}
		p.Settings.States = []domain.State{{Name: "Open", Category: domain.CategoryOpen, Status: "Open"}, {Name: "Checked", Category: domain.CategoryResolved, Status: "Resolved"}}
		return domain.Reform{}, nil
	})
	d.ok(err)
	d.send(d.clashes(2))
	return d
}

func TestUntouchedSheetChangesNothing(t *testing.T) {
	d := sheetDesk(t)
	d.edit(func(t *domain.Topic) {
		t.Title, t.Description, t.Custom = "=1+1", " a\u00a0b\r\n"+strings.Repeat("long ", 8000), map[string]string{"cost": "1.50"}
		t.Due = time.Date(2030, 1, 31, 23, 0, 0, 0, time.UTC)
	})
	oslo, err := time.LoadLocation("Europe/Oslo")
	d.ok(err)
	text, book := d.report("csv", importexport.ReportOptions{Zone: oslo}), d.report("xlsx", importexport.ReportOptions{Zone: oslo})
	d.want("the due day is Oslo's", bytes.Contains(text, []byte(",2030-02-01,")), true)
	d.sendInVain(book)
	d.edit(closeTopic)
	d.report("csv", importexport.ReportOptions{})
	d.sendInVain(text)
}

func TestSheetMergesThreeWays(t *testing.T) {
	d := sheetDesk(t)
	archive, sent := d.export("3.0"), d.report("csv", importexport.ReportOptions{})
	d.edit(func(t *domain.Topic) { t.Priority, t.Title = "High", "Ours" })
	answer := d.fillIn(sent, "Status", "checked", "Cost", "12.5", "Discipline", "HVAC", "Stage", "", "New comment", "Moved", "Title", "Theirs")
	d.send(answer)
	got := d.first()
	d.want("merged", []any{got.Title, got.Priority, got.State, got.Status, got.Custom["cost"], got.Discipline, got.Stage, len(got.Viewpoints), got.Comments[1].Text},
		[]any{"Ours", "High", "Checked", "Resolved", "12.5", "HVAC", "", 1, "Moved"})
	d.sendInVain(answer)
	d.sendInVain(archive)
	d.ok(d.Settle(t.Context(), d.onlyConflict().ID, true))
	d.want("settled", d.first().Title, "Theirs")

	// Another partner's copy of the same export undoes none of that.
	d.send(d.fillIn(sent, "Assignee", "site@example.org"))
	d.want("second copy", []string{d.first().AssignedTo, d.first().State, d.first().Title}, "[site@example.org Checked Theirs]")
	d.want("conflicts", len(d.conflicts()), 0)
}

func TestOwnListSentAgain(t *testing.T) {
	d := sheetDesk(t)
	d.send([]byte("No;Subject;Prio\n1;Roof leaks;low\n2;Stair;\n"))
	roof := d.topics()[2]
	d.want("new", []any{len(d.topics()), d.first().Title, roof.Status, roof.Priority, roof.Created.IsZero()}, "[4 Clash 1 Open Low false]")
	d.send([]byte("No;Subject;Prio\n1;Roof leaks;High\n2;Stair;\n3;Lift;\n"))
	d.want("again", []any{len(d.topics()), d.topics()[2].Priority}, "[5 High]")
	d.send([]byte("No;Subject;Status\n1;Roof leaks;Closed\n"))
	d.want("a column more", []any{d.topics()[2].Status, len(d.conflicts())}, "[Closed 0]")
	d.send([]byte("Number,Status,Stage\n1,Closed,\n"))
	d.want("by number", []string{d.first().Status, d.first().Stage}, "[Closed Design]")
}

func TestAmbiguousDateWaitsForAnAnswer(t *testing.T) {
	d := sheetDesk(t)
	const file = "Number,Due\n1,01/02/2031\n"
	_, err := d.Import(t.Context(), importexport.Upload{Body: strings.NewReader(file)})
	d.want("refusal names the flag", err != nil && strings.Contains(err.Error(), "--dates=dmy"), true)

	uploads := []importexport.Upload{{Name: "dates.csv", Body: strings.NewReader(file)}}
	drop, err := d.Stage(t.Context(), func() (next importexport.Upload, err error) {
		if len(uploads) == 0 {
			return next, io.EOF
		}
		next, uploads = uploads[0], nil
		return next, nil
	})
	d.ok(err)
	preview, err := d.Preview(t.Context(), drop, nil)
	d.ok(err)
	d.want("asked", preview.Sheets[0].Doubts[0].Choice, "dates")
	d.want("unanswered", domain.CodeOf(d.Confirm(t.Context(), drop.ID, nil)), domain.Invalid)
	d.SheetChoices = map[int]domain.SheetChoices{0: {Dates: "mdy"}}
	d.ok(d.Confirm(t.Context(), drop.ID, nil))
	d.want("due", d.first().Due.Format(time.DateOnly), "2031-01-02")
}

func TestReportsAreOrderedLoggedAndLimited(t *testing.T) {
	d := sheetDesk(t)
	text := string(d.report("csv", importexport.ReportOptions{Order: []domain.Order{{Field: "number", Desc: true}}}))
	d.want("order", strings.Index(text, "Clash 2") < strings.Index(text, "Clash 1"), true)
	d.want("PDF", string(d.report("pdf", importexport.ReportOptions{})[:4]), "%PDF")
	log, err := d.Store.Exchanges(t.Context(), d.Actor, d.ProjectID, 0, 1)
	d.ok(err)
	d.want("log", []any{log[0].Version, log[0].Counts.Topics, strings.HasSuffix(log[0].Filename, ".pdf")}, "[pdf 2 true]")

	d.send([]byte("Title,Status" + strings.Repeat("\nLeak,Open", 999)))
	_, err = importexport.BeginExport(t.Context(), d.Store, d.Actor, d.ProjectID, "pdf", domain.Expr{})
	d.want("too many topics", domain.CodeOf(err), domain.TooLarge)
}
