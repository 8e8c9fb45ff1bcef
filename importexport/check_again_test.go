package importexport_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/importexport/ifc/ifctest"
	"bcfhub/internal/corpus"
)

const (
	shedWall  = "Wall000000000000000000"
	shedMat   = "Mat0000000000000000000"
	shedTruss = "Truss00000000000000000"
)

// shedHub has the shed's first revision, and revises it by replacing text.
type shedHub struct {
	modelHub
	text    string
	exports uint64
}

func newShedHub(t *testing.T) *shedHub {
	h := &shedHub{modelHub: newModelHub(t)}
	text, err := os.ReadFile("ifc/testdata/shed.ifc")
	h.check(err)
	h.text = string(text)
	h.add("Shed.ifc", "", h.text)
	return h
}

func (h *shedHub) revise(oldAndNew ...string) importexport.ModelResult {
	h.Helper()
	h.text = strings.NewReplacer(oldAndNew...).Replace(h.text)
	h.exports++
	return h.add("Shed.ifc", "", ifctest.Reexport(h.text, h.exports))
}

func (h modelHub) about(title, status string, globalIDs ...string) *domain.Topic {
	h.Helper()
	var view domain.Viewpoint
	for _, id := range globalIDs {
		view.Selection = append(view.Selection, domain.Component{IfcGUID: id})
	}
	return h.move(h.topic(title, view), status)
}

func (h modelHub) move(t *domain.Topic, status string) *domain.Topic {
	h.Helper()
	t, err := h.store.EditTopic(h.Context(), domain.Operator(), h.project, domain.ByGUID(t.GUID), func(t *domain.Topic) error {
		t.Status = status
		return nil
	})
	h.check(err)
	return t
}

// flagged lists the titles in Check again, each with its reason.
func (h modelHub) flagged() string {
	h.Helper()
	guids, err := h.store.CheckAgain(h.Context(), domain.Operator(), h.project)
	h.check(err)
	var lines []string
	for _, guid := range guids {
		t, err := h.store.Topic(h.Context(), domain.Operator(), h.project, domain.ByGUID(guid))
		h.check(err)
		lines = append(lines, fmt.Sprintf("%s %s", t.Title, h.checks(t)[0].Reason))
	}
	return strings.Join(lines, ", ")
}

func (h modelHub) checks(t *domain.Topic) domain.Checks {
	h.Helper()
	checks, err := h.store.Checks(h.Context(), domain.Operator(), t)
	h.check(err)
	return checks
}

func (h modelHub) notes(t *domain.Topic) (notes []string) {
	h.Helper()
	events, err := h.store.Events(h.Context(), domain.Operator(), h.project, domain.Query{Filter: domain.Compare("topic_number", domain.OpEq, t.Number)})
	h.check(err)
	for _, e := range events {
		if e.Kind == domain.ElementsChanged || e.Kind == domain.ElementsUnchanged {
			notes = append(notes, e.RevisionNote().Words(e.Subject))
		}
	}
	return notes
}

func (h modelHub) answer(t *domain.Topic, verdict domain.Verdict, seen int64) string {
	after, err := h.store.AnswerCheck(h.Context(), domain.Operator(), h.project, domain.ByGUID(t.GUID), verdict, seen)
	if err != nil {
		return string(domain.CodeOf(err))
	}
	return after.Status
}

func (h modelHub) raisedAgainst(t *domain.Topic) int {
	h.Helper()
	models, err := h.store.Models(h.Context(), domain.Operator(), h.project)
	h.check(err)
	history, err := h.store.TopicHistory(h.Context(), domain.Operator(), t, models)
	h.check(err)
	return history.Raised[models[0].ID].Number
}

func TestRevisionFlagsTopics(t *testing.T) {
	h := newShedHub(t)
	var topics []*domain.Topic
	for _, status := range []string{"Open", "In Progress", "Resolved", "Closed"} {
		topics = append(topics, h.about(status+" wall", status, shedWall, "Elsewhere0000000000000"), h.about(status+" mat", status, shedMat))
	}
	topics = append(topics, h.about("whole", "Open", shedTruss), h.about("other model", "Resolved", "Elsewhere0000000000000"), h.about("no element", "Resolved"))
	h.check(h.store.DeleteTopic(h.Context(), domain.Operator(), h.project, domain.ByGUID(h.about("deleted", "Open", shedWall).GUID)))

	result := h.revise("4000.,200.", "4000.,240.", "EI 60", "EI 90", "(300.,0.,0.)", "(350.,0.,0.)")
	h.equal("summary", result.Summary(), "Shed.ifc was added as revision 2 (IFC4, 11 elements): 2 reshaped, 2 with changed parts, 2 with changed properties. Topics to check again: 4.")
	h.equal("flagged", h.flagged(), "Open wall changed, In Progress wall changed, Resolved mat unchanged, whole changed")
	wall := []string{"Revision 2 of Shed.ifc: Wall reshaped, properties changed"}
	for i, want := range [][]string{
		wall, nil, wall, nil, wall, {"Revision 2 of Shed.ifc changed none of its elements"}, nil, nil, {"Revision 2 of Shed.ifc: Truss parts changed"}, nil, nil,
	} {
		h.equal(topics[i].Title, h.notes(topics[i]), want)
		now, err := h.store.Topic(h.Context(), domain.Operator(), h.project, domain.ByGUID(topics[i].GUID))
		h.check(err)
		h.equal("the topic itself", []any{now.Status, now.Revision}, []any{topics[i].Status, topics[i].Revision})
	}
	h.equal("values", h.checks(topics[0])[0].Changes[0].Values, []domain.ValueChange{{Set: "Common", Name: "FireRating", Old: "EI 60", New: "EI 90"}})

	h.equal("a plain re-export", *h.revise().Model.Latest().Changes, domain.ChangeCounts{})
	h.equal("flagged after it", h.flagged(), "Open wall changed, In Progress wall changed, Resolved mat unchanged, whole changed")

	h.move(topics[0], "In Progress")
	h.move(topics[2], "Closed")
	h.revise("8000.", "8100.")
	h.equal("flagged after work, closing and the promised fix", h.flagged(),
		"Open wall changed, Open mat changed, In Progress mat changed, Resolved wall unchanged, whole changed")

	h.check(h.store.DeleteModel(h.Context(), domain.Operator(), h.project, result.Model.ID))
	h.equal("flagged without the model", h.flagged(), "")
}

func TestRenamingAStateAnswersNoCheck(t *testing.T) {
	h := newShedHub(t)
	rename := func(was, name string, category domain.Category) {
		_, err := h.store.ReformProject(h.Context(), domain.Operator(), h.project, func(p *domain.Project) (domain.Reform, error) {
			return p.SetWorkflow([]domain.StateEntry{{Was: was, State: domain.State{Name: name, Category: category}}}, false)
		})
		h.check(err)
	}
	rename("Resolved", "To verify", domain.CategoryResolved)
	h.about("mat", "To verify", shedMat)
	h.revise("4000.,200.", "4000.,240.")
	rename("To verify", "For review", domain.CategoryResolved)
	h.equal("renamed", h.flagged(), "mat unchanged")
	rename("For review", "Closed", domain.CategoryClosed)
	h.equal("merged into a closed state", h.flagged(), "")
}

func TestChecksReachWebhooksAndInboxes(t *testing.T) {
	h := newShedHub(t)
	ctx, operator := h.Context(), domain.Operator()
	h.check(h.store.SetMember(ctx, operator, h.project, "site@example.org", domain.Viewer))
	user, err := h.store.UserByEmail(ctx, "site@example.org")
	h.check(err)
	follower, wall, mat := domain.Actor{User: user}, h.about("wall", "Open", shedWall), h.about("mat", "Resolved", shedMat)
	jobs := h.store.Jobs(db.JobConfig{}) // never started, so nothing is sent
	h.check(jobs.CatchUp(ctx))
	for _, topic := range []*domain.Topic{wall, mat} {
		h.check(h.store.Follow(ctx, follower, h.project, domain.ByGUID(topic.GUID), true))
	}
	kinds := []domain.EventKind{domain.ElementsChanged, domain.ElementsUnchanged, domain.CheckConfirmed, domain.CheckReopened}
	hook, err := h.store.SaveWebhook(ctx, operator, h.project, domain.Webhook{URL: "https://hooks.example/bcf", Events: kinds})
	h.check(err)

	h.revise("4000.,200.", "4000.,240.")
	h.answer(wall, domain.Confirm, 0)
	h.answer(mat, domain.Reopen, 0)
	h.check(jobs.CatchUp(ctx))
	deliveries, err := h.store.Deliveries(ctx, operator, h.project, hook.ID, 0, 10)
	h.check(err)
	var queued []domain.EventKind
	for _, d := range slices.Backward(deliveries) {
		queued = append(queued, d.Kind)
	}
	h.equal("deliveries", queued, kinds)
	inbox, err := h.store.Inbox(ctx, follower, domain.InboxFilter{}, 10)
	h.check(err)
	var lines []string
	for _, n := range slices.Backward(inbox) {
		lines = append(lines, fmt.Sprintf("#%d %s", n.TopicNumber, n.Detail))
	}
	h.equal("the inbox", lines, []string{
		"#1 Revision 2 of Shed.ifc: Wall reshaped", "#2 Revision 2 of Shed.ifc changed none of its elements",
		"#1 Status: Open → Resolved", "#2 Checked against the new model: not fixed",
	})
}

func TestVerdicts(t *testing.T) {
	h := newShedHub(t)
	fixed, unfixed := h.about("a", "Open", shedWall), h.about("b", "In Progress", shedWall)
	fine, missing := h.about("c", "Resolved", shedMat), h.about("d", "Resolved", shedMat)
	second := h.revise("4000.,200.", "4000.,240.").Model.Latest().ID
	third := h.revise("EI 60", "EI 90").Model.Latest().ID
	check := h.checks(fixed)[0]
	h.equal("two revisions in one check", []any{check.Before.Number, check.After.Number, check.Changes[0].Words()}, []any{1, 3, "reshaped, properties changed"})

	h.equal("on an old page", h.answer(fixed, domain.Confirm, second), string(domain.Conflict))
	h.equal("no verdict", h.answer(fixed, "close", third), string(domain.Invalid))
	h.equal("outcomes", []string{
		h.answer(fixed, domain.Confirm, third), h.answer(unfixed, domain.Reopen, 0), h.answer(fine, domain.Confirm, 0), h.answer(missing, domain.Reopen, 0),
	}, []string{"Resolved", "In Progress", "Closed", "Open"})
	h.equal("twice", h.answer(fixed, domain.Confirm, 0), string(domain.Conflict))
	h.revise("'Round'", "'Round 2'")
	h.equal("a confirmed fix raises no doubt", h.flagged(), "")
	h.move(h.move(fixed, "Open"), "Resolved")
	h.revise()
	h.equal("a new claim does", h.flagged(), "a unchanged")
}

func TestClashIsFixedByEitherModel(t *testing.T) {
	h := newShedHub(t)
	h.add("House.ifc", "", h.house)
	h.about("clash", "Resolved", shedMat, houseDesk)
	h.add("House.ifc", "", h.house+"\n")
	h.equal("one model left it", h.flagged(), "clash unchanged")
	h.revise("8000.", "8100.")
	h.add("House.ifc", "", h.house+"\n\n")
	h.equal("the other changed it", h.flagged(), "")
}

func TestRemovedElementKeepsItsModel(t *testing.T) {
	h := newShedHub(t)
	h.add("House.ifc", "", h.house)
	topic := h.about("mat", "Open", shedMat)
	h.revise("#102=IFCCOVERING", "#102=IFCRELX")
	h.equal("notes", h.notes(topic), []string{"Revision 2 of Shed.ifc: Mat removed"})
	models, err := h.store.TopicModels(h.Context(), domain.Operator(), h.project, topic)
	h.check(err)
	h.equal("wanted", len(models.Wanted) == 1 && models.Wanted[0].Name == "Shed.ifc", true)
}

func TestRevisionsAtOnceAreComparedInTurn(t *testing.T) {
	h := newShedHub(t)
	var uploads sync.WaitGroup
	for i := range 4 {
		uploads.Go(func() {
			beam := fmt.Sprintf("#200=IFCBEAM('Beam%018d',$,'Beam',$,$,#10,#57,$,$);#110=", i)
			if _, err := h.addAs(domain.Operator(), "Shed.ifc", "", strings.Replace(h.text, "#110=", beam, 1)); err != nil {
				t.Error(err)
			}
		})
	}
	uploads.Wait()
	models, err := h.store.Models(h.Context(), domain.Operator(), h.project)
	h.check(err)
	for i, want := range []string{"1 added, 1 removed", "1 added, 1 removed", "1 added, 1 removed", "1 added"} {
		h.equal(fmt.Sprint("revision ", 5-i), models[0].Revisions[i].Changes.Words(), want)
	}
}

func TestRaisedAgainst(t *testing.T) {
	h := newShedHub(t)
	first := h.about("first", "Open", shedWall)
	second := h.revise("2026-03-04", "2026-04-04").Model
	own := h.about("second", "Open", shedWall)
	model := h.revise("2026-04-04", "2026-05-04").Model
	h.equal("by the hub's clock", []int{h.raisedAgainst(first), h.raisedAgainst(own)}, []int{1, 2})
	now := time.Now()
	day := func(month time.Month) time.Time { return time.Date(2026, month, 20, 0, 0, 0, 0, time.UTC) }
	h.equal("late, by its header", model.RaisedAgainst(now, now, []domain.HeaderFile{second.HeaderFile()}).Number, 2)
	h.equal("before any upload", model.RaisedAgainst(day(4), now, nil).Number, 2)
	h.equal("in the hub before any upload", model.RaisedAgainst(day(4), day(4), nil).Number, 1)
	h.equal("before any export", model.RaisedAgainst(day(1), now, nil).Number, 1)
	h.equal("exported with a later model open", model.RaisedAgainst(day(3), now, []domain.HeaderFile{model.HeaderFile()}).Number, 1)
}

// The three files of topics were written between the four exports of the model.
func TestRealRoundsOfReview(t *testing.T) {
	h := newModelHub(t)
	read := func(name string, n int) string {
		text, err := os.ReadFile(corpus.Path(t, "corpus/revisions/"+fmt.Sprintf(name, n)))
		h.check(err)
		return string(text)
	}
	for i, want := range []string{
		"",
		"Wall thinkness changed, Change the door type changed, window type changed",
		"", // two are closed, and the resolved one's windows moved
		"window type unchanged, Door Remove changed, Closet wall changed",
	} {
		h.add("Test.ifc", "", read("TestV%d.ifc", i+1))
		h.equal(fmt.Sprint("after revision ", i+1), h.flagged(), want)
		if i < 3 {
			importer := importexport.Importer{Store: h.store, Actor: domain.Operator(), ProjectID: h.project}
			_, err := importer.Import(h.Context(), importexport.Upload{Name: "topics.bcf", Body: strings.NewReader(read("TestTopicsV%d.bcf", i+1))})
			h.check(err)
		}
	}
	topics, err := h.store.Topics(h.Context(), domain.Operator(), h.project, domain.Query{})
	h.check(err)
	var raised []int
	for _, topic := range topics {
		raised = append(raised, h.raisedAgainst(topic))
	}
	h.equal("raised against", raised, []int{1, 1, 1, 3, 3})
}

func TestSampleHasTopicsToCheckAgain(t *testing.T) {
	h := newModelHub(t)
	project, err := importexport.AddSample(h.Context(), h.store, domain.Operator())
	h.check(err)
	h.project = project.ID
	for _, want := range []string{
		"Soil pipe drops through a secondary beam changed", "Cable tray hits the first floor supply main changed",
		"Drain runs through footing C3 changed", "Column B1 is modelled twice on the first floor unchanged",
	} {
		h.equal(want, strings.Contains(h.flagged(), want), true)
	}
	h.equal("the pipes that did move", strings.Contains(h.flagged(), "Heating pipes"), false)
}
