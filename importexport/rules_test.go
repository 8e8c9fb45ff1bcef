package importexport_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"bcfhub/db"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/importexport/bcfxml"
)

// ruledDesk is a project with these settings and one team.
func ruledDesk(t *testing.T, settings domain.Settings) desk {
	url := dbtest.URL(t)
	d := deskOn(t, dbtest.Open(t, url))
	d.ok(errorOf(dbtest.SQL(t, url).Exec("UPDATE projects SET settings = ?; INSERT INTO teams VALUES ('client', ?, 'Client')", domain.JSONText(settings), d.ProjectID)))
	return d
}

func TestRestrictedTopicIsOutOfAnImportersReach(t *testing.T) {
	t.Parallel()
	d := ruledDesk(t, domain.Settings{Disciplines: []string{"Structure"}})
	editor := d.as("editor", domain.Editor)
	own := editor.send(d.clashes(2))
	d.edit(func(t *domain.Topic) { t.RestrictedTo, t.Discipline = []string{"client"}, "Structure" })

	report := editor.send(d.revise(d.clashes(2), retitle("New")))
	d.want("editor's import", []any{report.Counts.Created, report.Counts.Updated, len(report.Warnings), d.first().Title}, []any{0, 0, 1, "Clash 1"})
	d.want("editor's export", len(d.unpack(editor.export(bcfxml.V30)).Topics), 1)

	other := d.send(d.revise(d.export(bcfxml.V21), retitle("Newer")))
	d.want("coordinator's import", []any{d.first().Title, d.first().RestrictedTo, d.first().Discipline}, "[Newer [client] Structure]")
	d.want("entries that the editor sees", len(editor.log()), 3)
	d.want("another's entry", domain.CodeOf(errorOf(d.Store.Exchange(d.Context(), editor.Actor, d.ProjectID, other.ID))), domain.NotFound)
	undone, err := d.Store.UndoImport(d.Context(), editor.Actor, d.ProjectID, own.ID)
	d.ok(err)
	d.want("undo", []any{undone, d.first().Title}, []any{domain.UndoReport{Removed: 1}, "Newer"})
}

func TestImportMakesNoMoveThatTheWorkflowForbids(t *testing.T) {
	t.Parallel()
	d := ruledDesk(t, domain.Settings{States: []domain.State{
		{Name: "Open", Status: "Open", Category: domain.CategoryOpen},
		{Name: "Approved", Status: "Closed", Category: domain.CategoryClosed, Role: domain.Coordinator},
	}})
	editor := d.as("editor", domain.Editor)
	closed := clash(2)
	closeTopic(closed)
	d.send(d.clashes(1))
	editor.send(d.revise(d.pack(bcfxml.V30, &domain.Archive{Topics: []*domain.Topic{clash(1), closed}}), func(t *domain.Topic) { t.Title, t.Status = "New", "Closed" }))
	d.want("held", []any{d.first().Title, d.first().Status, d.topics()[1].Status, len(d.conflicts())}, []any{"New", "Open", "Open", 2})
	for _, c := range d.conflicts() {
		d.want("reason", c.Reason, domain.NotAllowed)
		d.ok(d.Settle(d.Context(), c.ID, true))
	}
	d.want("settled", []any{d.first().StateName(), d.topics()[1].StateName()}, []any{"Approved", "Approved"})
}

func TestImportRewritesOnlyTheImportersOwnComments(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	editor := d.as("editor", domain.Editor)
	editor.send(d.clashes(1))
	editor.edit(func(t *domain.Topic) { t.Comments = append(t.Comments, domain.Comment{Text: "Mine"}) })
	file := d.revise(editor.export(bcfxml.V30), func(t *domain.Topic) { t.Comments[0].Text, t.Comments[1].Text = "Rewritten", "Mended" })
	editor.send(file)
	editor.sendInVain(file)
	c := d.onlyConflict()
	d.want("held", []any{thread(d.first()), c.Reason, c.Hub, c.File}, []any{"Duct hits beam|Mended", domain.NotAllowed, "Duct hits beam", "Rewritten"})
	d.ok(d.Settle(d.Context(), c.ID, true))
	d.want("settled", thread(d.first()), "Rewritten|Mended")
}

func TestImportRewritesNoCommentByWayOfAMergedTopic(t *testing.T) {
	d := mergedDesk(t)
	repeat := later(found(2, 1), 5)
	repeat.Comments[0].Text = "Rewritten"
	d.as("editor", domain.Editor).send(d.file(repeat))
	d.want("held", thread(d.first()), "Run 1|Run 2")
	d.ok(d.Settle(d.Context(), d.onlyConflict().ID, true))
	d.want("settled", thread(d.first()), "Run 1|Rewritten")
}

func TestStrictListNeedsAMapping(t *testing.T) {
	t.Parallel()
	d := ruledDesk(t, domain.Settings{Strict: []string{"topic_type"}})
	file := d.revise(d.clashes(1), func(t *domain.Topic) { t.Type = "Fehler" })
	_, err := d.Import(d.Context(), importexport.Upload{Body: bytes.NewReader(file)})
	if domain.CodeOf(err) != domain.Invalid || !strings.Contains(err.Error(), `"Fehler"`) {
		t.Fatalf("got %v", err)
	}
	drop := d.stage(file)
	preview, err := d.Preview(d.Context(), drop, nil)
	d.ok(err)
	d.want("preview names it", strings.Contains(preview.Refusal, `"Fehler"`), true)
	d.ok(d.Confirm(d.Context(), drop.ID, domain.Mapping{{Kind: domain.TypeValue, Value: "Fehler"}: "Issue"}))
	d.want("mapped", []any{d.first().Type, slices.Contains(d.project().Extensions.Types, "Fehler")}, []any{"Issue", false})
}

func TestFileOfSomeFields(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.send(d.clashes(1))
	d.export(bcfxml.V30)
	row := &domain.Topic{GUID: guid(1), Status: "Closed", Own: domain.Own{Discipline: "Structure"}}
	_, err := d.Store.Import(d.Context(), d.Actor, d.ProjectID, db.Import{Carry: bcfxml.Carried, Files: []db.ImportFile{{
		Archive: &domain.Archive{Version: domain.FormatCSV, Topics: []*domain.Topic{row}},
		Rows:    map[string]*domain.Row{row.GUID: {Fields: []string{"state", "discipline"}}},
	}}})
	d.ok(err)
	topic := d.first()
	d.want("result", []any{topic.Title, topic.Status, topic.Discipline, len(topic.Comments), len(d.conflicts())}, []any{"Clash 1", "Closed", "Structure", 1, 0})
}

func TestReturningExportKeepsRestrictedValuesOutOfTheLists(t *testing.T) {
	t.Parallel()
	d := ruledDesk(t, domain.Settings{Disciplines: []string{"Structure"}})
	d.send(d.clashes(2))
	d.edit(func(t *domain.Topic) {
		t.RestrictedTo, t.Labels, t.Stage, t.AssignedTo = []string{"client"}, []string{"Dispute"}, "Court", "counsel@example.org"
	})
	lists, editor := d.project().Extensions, d.as("editor", domain.Editor)
	for _, version := range []string{bcfxml.V30, bcfxml.V21} {
		whole := d.export(version)
		rest := d.unpack(whole)
		rest.Topics = slices.DeleteFunc(rest.Topics, func(t *domain.Topic) bool { return t.GUID == guid(1) })
		for _, file := range [][]byte{whole, d.pack(version, rest)} {
			editor.send(file)
			d.send(file)
			d.want("lists after "+version, d.project().Extensions, lists)
		}
	}
	open := clash(3)
	open.Labels = []string{"Roof", "Fire"}
	d.send(d.pack(bcfxml.V30, &domain.Archive{Topics: []*domain.Topic{open}, Extensions: domain.Extensions{Labels: []string{"Fire", "Dispute", "Roof"}}}))
	d.want("an open topic's labels, in the file's order", d.project().Extensions.Labels, "[Fire Roof]")
}
