package importexport_test

import (
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/importexport/bcfxml"
	"bcfhub/internal/corpus"
)

// found is clash n as a checker's run reports it: with new GUIDs throughout.
func found(run, n int) *domain.Topic {
	t, id := clash(n), run*1_000_000+n*10
	t.GUID, t.Comments[0].GUID, t.Viewpoints[0].GUID = guid(id), guid(id+1), guid(id+2)
	t.Comments[0].ViewpointGUID, t.Comments[0].Text, t.Comments[0].Date = guid(id+2), fmt.Sprint("Run ", run), lastYear.AddDate(0, 0, run)
	t.Viewpoints[0].Selection = []domain.Component{{IfcGUID: fmt.Sprintf("0Duct%017d", n/30)}, {IfcGUID: fmt.Sprintf("0Beam%017d", n)}}
	return t
}

func (d desk) file(topics ...*domain.Topic) []byte {
	return d.pack(bcfxml.V30, &domain.Archive{Topics: topics})
}

func (d desk) topic(number int64) *domain.Topic {
	d.Helper()
	t, err := d.Store.Topic(d.Context(), d.Actor, d.ProjectID, domain.ByNumber(number))
	d.ok(err)
	return t
}

func offers(repeats []domain.Repeat) (list []string) {
	for _, r := range repeats {
		list = append(list, fmt.Sprintf("%d>%d", r.Topic.Number, r.Earlier.Number))
	}
	return list
}

func (d desk) repeats() []domain.Repeat {
	_, all, err := d.Store.Repeats(d.Context(), d.Actor, d.ProjectID, db.RepeatQuery{Top: 25})
	d.ok(err)
	return all
}

func pair(topic, earlier int64) []domain.RepeatPair {
	return []domain.RepeatPair{{Topic: domain.ByNumber(topic), Earlier: domain.ByNumber(earlier)}}
}

func (d desk) tryMerge(topic, into int64) error {
	_, err := d.Store.MergeTopics(d.Context(), d.Actor, d.ProjectID, pair(topic, into), false)
	return err
}

func (d desk) tryUnmerge(topic int64) error {
	_, err := d.Store.UndoMerges(d.Context(), d.Actor, d.ProjectID, []domain.TopicRef{domain.ByNumber(topic)})
	return err
}

func thread(t *domain.Topic) string {
	var texts []string
	for _, c := range t.Comments {
		if !c.TellsOfMerge() {
			texts = append(texts, c.Text)
		}
	}
	return strings.Join(texts, "|")
}

// mergedDesk has run 2's clash merged into run 1's, which is closed.
func mergedDesk(t *testing.T) desk {
	t.Parallel()
	d := newDesk(t)
	d.send(d.file(found(1, 1)))
	d.edit(closeTopic)
	d.send(d.file(found(2, 1)))
	d.ok(d.tryMerge(2, 1))
	return d
}

// later is a topic as its tool exports it some days on.
func later(t *domain.Topic, days int, comments ...string) *domain.Topic {
	t.Modified, t.ModifiedBy = lastYear.AddDate(0, 0, days), "checker@example.org"
	for _, text := range comments {
		t.Comments = append(t.Comments, domain.Comment{GUID: guid(int(crc32.ChecksumIEEE([]byte(text)))), Date: t.Modified, Author: t.ModifiedBy, Text: text})
	}
	return t
}

func TestRepeatsAreOfferedAtImport(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.want("first run", offers(d.send(d.file(found(1, 2), found(1, 1), found(1, 3))).Repeats), []string{})
	d.edit(closeTopic)
	second := d.file(found(2, 1), found(2, 2), found(2, 4))

	preview, err := d.Store.PreviewImport(d.Context(), d.Actor, d.ProjectID, db.Import{Files: []db.ImportFile{{Archive: d.unpack(second)}}})
	d.ok(err)
	d.want("preview, the closed one first", offers(preview.Files[0].Repeats), []string{"0>1", "0>2"})
	report := d.send(second)
	d.want("report", offers(report.Repeats), []string{"5>1", "4>2"})
	d.want("settled", []bool{report.Repeats[0].Settled, report.Repeats[1].Settled}, []bool{true, false})
	d.want("third run", offers(d.send(d.file(found(3, 1))).Repeats), []string{"7>2"})

	d.ok(d.Store.LinkRepeats(d.Context(), d.Actor, d.ProjectID, pair(4, 2)))
	d.want("linked", d.topic(2).Related, []string{d.topic(4).GUID})
	logged, err := d.Store.Exchange(d.Context(), d.Actor, d.ProjectID, report.ID)
	d.ok(err)
	d.want("still open in the log", offers(logged.Repeats), []string{"5>1"})
	for _, dismissed := range []bool{true, false} {
		d.ok(d.Store.DismissRepeats(d.Context(), d.Actor, d.ProjectID, []domain.TopicRef{domain.ByNumber(5)}, dismissed))
		d.want("offers", offers(d.repeats()), map[bool][]string{true: {"7>2"}, false: {"5>1", "7>2"}}[dismissed])
	}
}

func TestFilesLandOnTheMergedTopic(t *testing.T) {
	d := mergedDesk(t)
	d.want("thread", thread(d.first()), "Run 1|Run 2")
	d.sendInVain(d.file(found(2, 1)))
	d.sendInVain(d.file(found(1, 1), found(2, 1)))
	d.sendInVain(d.file(later(found(2, 1), 5)))
	d.sendInVain(d.export(bcfxml.V21))

	next := later(found(2, 1), 6, "Still there")
	next.Priority, next.Labels = "High", []string{"Ducts"}
	both := d.file(next, later(found(1, 1), 7, "Agreed"))
	report := d.send(both)
	d.want("created, updated, conflicts", []int{report.Counts.Created, report.Counts.Updated, report.Counts.Conflicts}, []int{0, 1, 0})
	kept := d.first()
	d.want("kept", []any{len(d.topics()), kept.Status, kept.Priority, kept.Labels, thread(kept)}, "[1 Closed High [Ducts] Run 1|Run 2|Still there|Agreed]")
	d.sendInVain(both)

	_, err := d.Store.UndoImport(d.Context(), d.Actor, d.ProjectID, report.ID)
	d.ok(err)
	d.want("undone", []any{d.first().Priority, thread(d.first())}, "[ Run 1|Run 2]")
	d.send(both)
	d.want("again", []any{d.first().Priority, thread(d.first())}, "[High Run 1|Run 2|Still there|Agreed]")

	// A checker that moves its own copy on must not reopen what was accepted.
	next = later(next, 8)
	next.Status = "Active"
	d.send(d.file(next))
	conflict := d.onlyConflict()
	d.want("conflict", []any{d.first().Status, conflict.TopicNumber, conflict.Hub, conflict.File}, "[Closed 1 Closed Active]")

	d.ok(d.tryUnmerge(2))
	d.want("kept after undo", []any{thread(d.first()), len(d.first().Viewpoints), d.first().Labels}, "[Run 1|Agreed 1 []]")
	d.want("parted", []any{thread(d.topic(2)), d.topic(2).Status, d.topic(2).Labels}, "[Run 2|Still there Active [Ducts]]")
	d.sendInVain(d.file(next))
}

func TestASheetFromBeforeTheMergeLands(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.send(d.file(found(1, 1), found(2, 1)))
	export, err := importexport.BeginExport(d.Context(), d.Store, d.Actor, d.ProjectID, "csv", domain.ByNumber(2).Filter())
	d.ok(err)
	var sheet strings.Builder
	d.ok(export.Write(d.Context(), &sheet))
	d.edit(closeTopic)
	d.ok(d.tryMerge(2, 1))
	_, err = d.Import(d.Context(), importexport.Upload{Name: "list.csv", Body: strings.NewReader(strings.Replace(sheet.String(), "Clash 1", "Duct in beam", 1))})
	d.ok(err)
	d.want("landed", []any{len(d.topics()), d.first().Title, d.first().Status, thread(d.first())}, "[1 Duct in beam Closed Run 1|Run 2]")
	_, err = d.Import(d.Context(), importexport.Upload{Name: "own.csv", Body: strings.NewReader("Number,Title,Priority\n2,Duct in beam,High\n")})
	d.ok(err)
	d.want("by its number", []any{len(d.topics()), d.first().Priority}, "[1 High]")
}

func TestAMergedTopicStaysGone(t *testing.T) {
	d := mergedDesk(t)
	d.edit(func(t *domain.Topic) { t.Comments = append(t.Comments[:1], t.Comments[2:]...) })
	d.send(d.file(later(found(2, 1), 5, "More")))
	d.want("a deleted comment", thread(d.first()), "Run 1|More")

	_, inBin, err := d.Store.DeletedTopics(d.Context(), d.Actor, d.ProjectID, domain.Query{})
	d.ok(err)
	d.want("in the bin", inBin, 0)
	d.want("restoring", []int{d.restore(2), len(d.topics())}, "[0 1]")

	d.ok(d.Store.DeleteTopic(d.Context(), d.Actor, d.ProjectID, domain.ByNumber(1)))
	file := d.file(later(found(2, 1), 6, "More", "Last"))
	report := d.send(file)
	d.want("left out", []any{len(d.topics()), strings.Contains(report.Warnings[0].Message, "#1, which is in the bin")}, "[0 true]")
	d.want("undoing", domain.CodeOf(d.tryUnmerge(2)), domain.Conflict)
	d.want("restored", d.restore(1), 1)
	d.send(file)
	d.want("after restoring", thread(d.first()), "Run 1|More|Last")
}

func TestMergesInARow(t *testing.T) {
	d := mergedDesk(t)
	d.send(d.file(found(3, 1)))
	d.ok(d.tryMerge(1, 3))
	d.send(d.file(later(found(2, 1), 5, "By two merges")))
	d.want("landed", thread(d.topic(2)), "Run 1|Run 2|Run 3|By two merges")
	d.want("the inner merge first", domain.CodeOf(d.tryUnmerge(2)), domain.Conflict)
	d.want("into itself", domain.CodeOf(d.tryMerge(3, 3)), domain.Invalid)
	d.want("in a circle", domain.CodeOf(d.tryMerge(3, 2)), domain.NotFound)
	d.ok(d.tryUnmerge(1))
	d.ok(d.tryUnmerge(2))
	d.want("threads", []string{thread(d.topic(1)), thread(d.topic(2)), thread(d.topic(3))}, "[Run 1 Run 2|By two merges Run 3]")
}

func TestMergingAllAndReopening(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.send(d.file(found(1, 1), found(1, 2)))
	d.edit(closeTopic)
	d.send(d.file(found(2, 1), found(2, 2)))
	d.send(d.file(found(3, 1)))
	said := func() (all []string) {
		for _, t := range d.topics() {
			t.Modified, t.ModifiedBy = time.Time{}, ""
			all = append(all, domain.JSONText(t))
		}
		return all
	}
	before := said()
	merged, err := d.Store.MergeTopics(d.Context(), d.Actor, d.ProjectID, append(append(pair(3, 1), pair(4, 2)...), pair(5, 3)...), true)
	d.ok(err)
	d.want("merged", []any{len(d.topics()), d.first().Status, thread(d.first()), len(d.repeats())}, "[2 Open Run 1|Run 2|Run 3 0]")
	_, err = d.Store.UndoMergeBatch(d.Context(), d.Actor, d.ProjectID, merged[0].Batch)
	d.ok(err)
	d.want("undone", said(), before)
}

func TestRepeatsRevealNoRestrictedTopic(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	outsider := d.as("outsider", domain.Editor)
	team, err := d.Store.SaveTeam(d.Context(), d.Actor, d.ProjectID, domain.Roster{Name: "Lawyers"})
	d.ok(err)
	restrict := func(number int64, teams ...string) {
		_, err := d.Store.RestrictTopic(d.Context(), d.Actor, d.ProjectID, domain.ByNumber(number), teams)
		d.ok(err)
	}
	groups := func(d desk) int {
		_, total, err := d.Store.Groups(d.Context(), d.Actor, d.ProjectID, db.GroupQuery{Top: 10})
		d.ok(err)
		return total
	}
	d.send(d.file(found(1, 1), found(1, 2)))
	restrict(1, team.ID)
	d.want("at import", offers(outsider.send(d.file(found(2, 1))).Repeats), []string{})
	d.want("offers", [][]string{offers(outsider.repeats()), offers(d.repeats())}, "[[] [3>1]]")
	d.want("groups", []int{groups(outsider), groups(d)}, []int{0, 1})
	d.want("like a topic that does not exist", strings.ReplaceAll(outsider.tryMerge(3, 1).Error(), "#1", "#9"), outsider.tryMerge(3, 9))
	d.want("either way", []domain.Code{domain.CodeOf(d.tryMerge(3, 1)), domain.CodeOf(d.tryMerge(1, 3))}, "[conflict conflict]")

	restrict(1)
	synced, err := d.Store.Changes(d.Context(), outsider.Actor, d.ProjectID, "", 100)
	d.ok(err)
	d.ok(outsider.tryMerge(3, 1))
	restrict(1, team.ID)
	changes, err := d.Store.Changes(d.Context(), outsider.Actor, d.ProjectID, synced.Cursor, 100)
	d.ok(err)
	d.want("both leave the feed, unconnected", []int{len(changes.Topics), len(changes.Deleted), len(changes.Merged)}, []int{0, 2, 0})
	_, err = d.Store.Topic(d.Context(), outsider.Actor, d.ProjectID, domain.ByGUID(found(2, 1).GUID))
	d.want("by the merged GUID", domain.CodeOf(err), domain.NotFound)
	_, merges, err := d.Store.MergedTopics(d.Context(), outsider.Actor, d.ProjectID, nil, 0, 10)
	d.ok(err)
	d.want("merges", merges, 0)
	d.want("undoing", domain.CodeOf(outsider.tryUnmerge(3)), domain.NotFound)
	outsider.sendInVain(d.file(later(found(2, 1), 5, "From outside")))

	d.ok(d.tryUnmerge(3))
	d.want("the parted topic stays restricted", len(outsider.topics()), 1)
	restrict(1)
	events, err := d.Store.Events(d.Context(), outsider.Actor, d.ProjectID, domain.Query{})
	d.ok(err)
	for _, trace := range []string{"Run 2", "#3", found(2, 1).GUID} {
		d.want("the other's history shows "+trace, strings.Contains(domain.JSONText(events), trace), false)
	}
}

func TestMergingCannotPassAnApproval(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	editor := d.as("editor", domain.Editor)
	d.send(d.file(found(1, 1), found(2, 1)))
	d.edit(closeTopic)
	_, err := d.Store.ReformProject(d.Context(), d.Actor, d.ProjectID, func(p *domain.Project) (domain.Reform, error) {
		p.Settings.States = []domain.State{
			{Name: "Open", Status: "Open", Category: domain.CategoryOpen}, {Name: "Closed", Status: "Closed", Category: domain.CategoryClosed, Role: domain.Coordinator},
		}
		return domain.Reform{}, nil
	})
	d.ok(err)
	d.want("into a closed topic", domain.CodeOf(editor.tryMerge(2, 1)), domain.Forbidden)
	_, err = d.Store.MergeTopics(d.Context(), editor.Actor, d.ProjectID, pair(2, 1), true)
	d.ok(err)
	closed := later(found(2, 1), 5)
	closed.Status = "Closed"
	editor.send(d.file(closed))
	d.want("by file", []any{d.first().Status, d.onlyConflict().Reason}, "[Open not_allowed]")
}

// The archives hold no repeats but for several remarks on one element, so each is run again with new GUIDs.
func TestRepeatsInSchependomlaan(t *testing.T) {
	t.Parallel()
	paths, err := filepath.Glob(filepath.Join(corpus.Path(t, "corpus/schependomlaan"), "*.bcfzip"))
	d := newDesk(t)
	d.ok(err)
	var reruns [][]byte
	original := map[string]string{}
	for _, path := range paths {
		file, err := os.ReadFile(path)
		d.ok(err)
		d.send(file)
		archive := d.unpack(file)
		for _, topic := range archive.Topics {
			again := domain.NewGUID()
			original[again], topic.GUID = topic.GUID, again
			for i := range topic.Viewpoints {
				topic.Viewpoints[i].Snapshot = domain.Blob{} // they only take time
			}
		}
		reruns = append(reruns, d.pack(bcfxml.V21, archive))
	}
	topics, weak, withElements := len(d.topics()), d.repeats(), 0
	for _, r := range weak {
		d.want("from one file", r.SameFile, true)
	}
	for _, topic := range d.topics() {
		withElements += min(1, len(topic.ElementSets()))
	}
	var pairs []domain.RepeatPair
	for _, file := range reruns {
		for _, r := range d.send(file).Repeats {
			d.want("the original of "+r.Topic.Title, r.Earlier.GUID, original[r.Topic.GUID])
			pairs = append(pairs, domain.RepeatPair{Topic: domain.ByGUID(r.Topic.GUID), Earlier: domain.ByGUID(r.Earlier.GUID)})
		}
	}
	t.Logf("%d topics, %d with elements, %d weak offers; %d of the reruns are recognised", topics, withElements, len(weak), len(pairs))
	d.want("recognised", len(pairs), withElements)
	_, err = d.Store.MergeTopics(d.Context(), d.Actor, d.ProjectID, pairs, false)
	d.ok(err)
	event := d.project().LastEvent
	for _, file := range reruns {
		d.send(file)
	}
	d.want("the reruns again", []any{len(d.topics()), d.project().LastEvent}, []any{2*topics - len(pairs), event})
}
