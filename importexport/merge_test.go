package importexport_test

import (
	"testing"

	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/importexport/bcfxml"
)

// TestMergeGuarantees runs each story on a topic that came by file and left again in each version.
func TestMergeGuarantees(t *testing.T) {
	t.Parallel()
	store := dbtest.New(t)
	for name, story := range map[string]func(d desk, out []byte){
		"the same file twice changes nothing": func(d desk, out []byte) {
			d.sendInVain(out)
			d.sendInVain(d.clashes(1))
			reply := d.revise(out, retitle("New"))
			d.want("updated", d.send(reply).Counts.Updated, 1)
			d.sendInVain(reply)
		},
		"an older file reverts nothing": func(d desk, out []byte) {
			d.edit(closeTopic)
			d.send(d.revise(out, retitle("New")))
			d.export(bcfxml.V30)
			d.sendInVain(out)
			d.sendInVain(d.clashes(1))
		},
		"status in the hub, then title in the file": func(d desk, out []byte) {
			d.edit(closeTopic)
			d.send(d.revise(out, retitle("New")))
			d.want("result", []any{d.first().Title, d.first().Status, len(d.conflicts())}, []any{"New", "Closed", 0})
		},
		"title in the file, then status in the hub": func(d desk, out []byte) {
			reply := d.revise(out, retitle("New"))
			d.edit(closeTopic)
			d.send(reply)
			d.want("result", []any{d.first().Title, d.first().Status, len(d.conflicts())}, []any{"New", "Closed", 0})
		},
		"what the version cannot carry is left alone": func(d desk, out []byte) {
			before := d.first()
			d.send(d.revise(d.pack(bcfxml.V20, d.unpack(out)), retitle("New")))
			after := d.first()
			d.want("changes", domain.Diff(before, after), []domain.Event{{Kind: domain.TopicUpdated, Changes: []domain.Change{{Field: "title", Old: "Clash 1", New: "New"}}}})
		},
		"comments and viewpoints are united": func(d desk, out []byte) {
			d.edit(func(t *domain.Topic) { t.Comments = append(t.Comments, domain.Comment{Text: "Ours"}) })
			d.send(d.revise(out, func(t *domain.Topic) {
				t.Comments[0].GUID = guid(9)
				t.Comments = append(t.Comments, domain.Comment{GUID: guid(3), Text: "Theirs", Date: t.Modified, Author: t.ModifiedBy})
				t.Viewpoints = append(t.Viewpoints, domain.Viewpoint{GUID: guid(4), Camera: clash(7).Viewpoints[0].Camera})
			}))
			var texts []string
			for _, c := range d.first().Comments {
				texts = append(texts, c.Text)
			}
			d.want("comments", texts, []string{"Duct hits beam", "Ours", "Theirs"})
			d.want("viewpoints", len(d.first().Viewpoints), 2)
		},
		"the file changed one field last": func(d desk, out []byte) {
			d.edit(retitle("Ours"))
			reply := d.revise(out, retitle("Theirs"))
			d.send(reply)
			c := d.onlyConflict()
			d.want("conflict", []any{d.first().Title, c.Hub, c.File, c.FileStands, c.Reason}, []any{"Theirs", "Ours", "Theirs", true, domain.BothChanged})
			d.ok(d.Settle(d.Context(), c.ID, false))
			d.want("settled", []any{d.first().Title, len(d.conflicts())}, []any{"Ours", 0})
			d.want("settled twice", domain.CodeOf(d.Settle(d.Context(), c.ID, true)), domain.Conflict)
			d.sendInVain(reply)
		},
		"the hub changed one field last": func(d desk, out []byte) {
			reply := d.revise(out, retitle("Theirs"))
			d.edit(retitle("Ours"))
			d.send(reply)
			d.want("title", d.first().Title, "Ours")
			d.ok(d.Settle(d.Context(), d.onlyConflict().ID, true))
			d.want("settled", d.first().Title, "Theirs")
		},
		"editing the field settles its conflict": func(d desk, out []byte) {
			d.edit(retitle("Ours"))
			d.send(d.revise(out, retitle("Theirs")))
			d.edit(closeTopic)
			d.onlyConflict()
			d.edit(retitle("Agreed"))
			d.want("conflicts", len(d.conflicts()), 0)
		},
		"conflicts can be settled as they stand": func(d desk, out []byte) {
			d.edit(retitle("Ours"))
			d.send(d.revise(out, retitle("Theirs")))
			d.ok(d.Store.SettleAsTheyStand(d.Context(), d.Actor, d.ProjectID, []int64{d.onlyConflict().ID}))
			d.want("settled", []any{d.first().Title, len(d.conflicts())}, []any{"Theirs", 0})
		},
		"a deleted topic comes back only when asked": func(d desk, out []byte) {
			d.ok(d.Store.DeleteTopic(d.Context(), d.Actor, d.ProjectID, domain.ByNumber(1)))
			reply := d.revise(out, retitle("New"))
			d.send(reply)
			d.send(reply)
			d.want("topics", len(d.topics()), 0)
			d.ok(d.Settle(d.Context(), d.onlyConflict().ID, true))
			d.want("brought back", d.first().Title, "New")
			d.sendInVain(reply)
		},
		"a topic that is left deleted is not asked about again": func(d desk, out []byte) {
			d.ok(d.Store.DeleteTopic(d.Context(), d.Actor, d.ProjectID, domain.ByNumber(1)))
			d.send(out)
			d.ok(d.Settle(d.Context(), d.onlyConflict().ID, false))
			d.sendInVain(out)
		},
		"a deleted comment comes back only when asked": func(d desk, out []byte) {
			d.edit(func(t *domain.Topic) { t.Comments = nil })
			d.send(out)
			d.want("comments", len(d.first().Comments), 0)
			d.ok(d.Settle(d.Context(), d.onlyConflict().ID, true))
			c := d.first().Comments[0]
			d.want("brought back", []any{c.Text, c.Author, c.Date}, []any{"Duct hits beam", "checker@example.org", lastYear})
		},
		"a deleted viewpoint comes back only when asked": func(d desk, out []byte) {
			d.edit(func(t *domain.Topic) { t.Viewpoints, t.Comments[0].ViewpointGUID = nil, "" })
			d.send(out)
			d.want("viewpoints", []any{len(d.first().Viewpoints), d.first().Comments[0].ViewpointGUID}, []any{0, ""})
			d.ok(d.Settle(d.Context(), d.onlyConflict().ID, true))
			d.want("brought back", len(d.first().Viewpoints), 1)
		},
	} {
		for _, version := range []string{bcfxml.V20, bcfxml.V21, bcfxml.V30} {
			t.Run(name+"/"+version, func(t *testing.T) {
				d := deskOn(t, store)
				d.send(d.clashes(1))
				story(d, d.export(version))
			})
		}
	}
}

func TestValuesThatTheWriterFillsInDoNotComeBack(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	_, err := d.Store.CreateTopic(d.Context(), d.Actor, d.ProjectID, &domain.Topic{
		Title: "Bare", Viewpoints: []domain.Viewpoint{{Selection: []domain.Component{{IfcGUID: "0Duct00000000000000000"}}}},
	})
	d.ok(err)
	for _, version := range []string{bcfxml.V20, bcfxml.V21, bcfxml.V30} {
		d.sendInVain(d.export(version))
	}
}

func TestDocumentsAreNeitherDoubledNorOverwritten(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	file := func(text string) []byte {
		topic := clash(1)
		topic.DocumentRefs = []domain.DocumentRef{{GUID: guid(5), DocumentGUID: guid(6), Description: "Detail"}}
		return d.pack(bcfxml.V30, &domain.Archive{Topics: []*domain.Topic{topic}, Documents: []domain.Document{
			{GUID: guid(6), Filename: "detail.txt", Content: d.put(text)}, {GUID: guid(7), Filename: "other.txt", Content: d.put("other")},
		}})
	}
	d.send(file("first"))
	for _, version := range []string{bcfxml.V20, bcfxml.V21, bcfxml.V30} {
		d.sendInVain(d.export(version))
	}
	d.want("documents of a selection", len(d.unpack(d.export(bcfxml.V30, domain.In("number", int64(1)))).Documents), 1)

	d.send(d.revise(file("second"), closeTopic))
	documents, err := d.Store.Documents(d.Context(), d.Actor, d.ProjectID)
	d.ok(err)
	if len(documents) != 3 || documents[0].Content.Hash != d.put("first").Hash || d.first().DocumentRefs[0].DocumentGUID != documents[2].GUID {
		t.Errorf("documents %+v, references %+v", documents, d.first().DocumentRefs)
	}
}

func TestVitalsCountTheConflictsThatPagesShow(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.send(d.clashes(1))
	d.edit(retitle("Ours"))
	d.send(d.revise(d.clashes(1), retitle("Theirs")))
	for _, want := range []int{1, 0} {
		vitals, err := d.Store.Vitals(d.Context())
		d.ok(err)
		d.want("in the metric and on pages", []int{int(vitals.OpenConflicts), len(d.conflicts())}, []int{want, want})
		d.edit(retitle("Agreed"))
	}
}
