package live

import (
	"fmt"
	"strings"
	"testing"

	"bcfhub/db/dbtest"
	"bcfhub/domain"
)

const presenter = "presenter@example.org"

// startMeeting has every topic on its agenda.
func (f *fixture) startMeeting() *domain.Meeting {
	f.Helper()
	f.join("presenter", domain.Coordinator)
	m, err := f.writer.StartMeeting(f.Context(), f.actor(presenter), f.projectID, "Review", domain.Query{})
	f.must(err)
	return m
}

func (f *fixture) attend(at node, email string, m *domain.Meeting) *page {
	f.Helper()
	p := f.open(at, email, "&page=1")
	p.say(`{"at":{"meeting":%d}}`, m.ID)
	p.await("stage", `"ended":false`)
	return p
}

// look shows a camera at x, which tells the poses of a test apart.
func (p *page) look(topic int64, x int, hidden ...string) {
	view := domain.StageView{Topic: topic, Pose: &domain.Pose{
		Camera:         &domain.Camera{Position: domain.Vector{X: float64(x)}, Direction: domain.Vector{Y: 1}, Up: domain.Vector{Z: 1}},
		ClippingPlanes: []domain.ClippingPlane{{Direction: domain.Vector{Z: 1}}},
	}}
	if hidden != nil {
		view.Look = &domain.Look{Visibility: &domain.Visibility{Default: true}}
		for _, id := range hidden {
			view.Look.Visibility.Exceptions = append(view.Look.Visibility.Exceptions, domain.Component{IfcGUID: id})
		}
	}
	p.say(`{"view":%s}`, domain.JSONText(view))
}

func at(x int) string { return fmt.Sprintf(`"position":{"x":%d,`, x) }

func globalIDs(prefix string, count int) []string {
	ids := make([]string, count)
	for i := range ids {
		ids[i] = fmt.Sprintf("%s%0*d", prefix, 22-len(prefix), i)
	}
	return ids
}

func TestAMeetingAcrossTwoNodes(t *testing.T) {
	f := newFixture(t)
	other := f.startNode(f.database)
	f.addTopic()
	f.addTopic()
	idle := f.open(other, member, "&page=1")
	idle.await("meetings", "[]")
	m := f.startMeeting()
	idle.await("meetings", "Review")

	lead, follower := f.attend(f.node, presenter, m), f.attend(other, member, m)
	follower.await("stage", `"topic":1`, presenter)
	lead.await("attendees", `"total":2`, member)

	// A notification holds 8,000 bytes, and this is some 700,000.
	hidden := globalIDs("hidden", 20_000)
	lead.say(`{"turn":2}`)
	lead.look(2, 1, hidden...)
	for x := 2; x <= 20; x++ {
		lead.look(2, x)
	}
	follower.await("stage", `"topic":2`)
	follower.await("pose", at(20), `"clipping_planes"`)
	follower.await("look", hidden[0], hidden[len(hidden)-1])
	if looks := strings.Count(strings.Join(follower.heard, ""), hidden[0]); looks != 1 {
		t.Errorf("moving the camera sent the list of elements %d times", looks)
	}

	late := f.attend(f.startNode(f.database), f.join("late", domain.Viewer), m)
	late.await("pose", at(20))
	late.await("look", hidden[0])
	late.say(`{"at":{"meeting":%d,"astray":true,"asking":true}}`, m.ID)
	lead.await("attendees", `"total":3`, `"astray":true,"asking":true`)

	other.hub.Close()
	lead.await("attendees", `"total":2`)
	lead.look(2, 21)
	follower = f.attend(f.node, member, m)
	follower.await("pose", at(21))

	f.must(f.writer.SeatPresenter(t.Context(), f.actor(presenter), f.projectID, m.ID, "late@example.org"))
	lead.await("stage", "late@example.org")
	late.await("stage", "late@example.org")
	lead.say(`{"turn":1}`)
	lead.look(2, 666)
	late.look(2, 22)
	lead.await("pose", at(22))
	follower.await("pose", at(22))
	if heard := strings.Join(follower.heard, ""); strings.Contains(heard, at(666)) || strings.Contains(heard, `"topic":1`) {
		t.Error("the former presenter still steers")
	}

	f.must(f.writer.EndMeeting(t.Context(), f.actor(presenter), f.projectID, m.ID))
	late.await("stage", `"ended":true`)
	follower.await("meetings", "[]")
	minutes, err := f.writer.Minutes(t.Context(), f.actor(member), f.projectID, m.ID)
	if f.must(err); len(minutes.Attendees) != 3 || len(minutes.Items) != 2 {
		t.Errorf("the minutes have %v and %d topics", minutes.Attendees, len(minutes.Items))
	}
}

func TestAFollowerLearnsNothingOfARestrictedTopic(t *testing.T) {
	f := newFixture(t)
	team := f.team(f.join("insider", domain.Viewer))
	f.addTopic()
	f.addTopic(team)
	m := f.startMeeting()
	other := f.startNode(f.database)
	lead, insider, outsider := f.attend(f.node, presenter, m), f.attend(other, "insider@example.org", m), f.attend(other, member, m)
	lead.say(`{"turn":0}`)
	none := outsider.await("stage", `"topic":0`)
	lead.say(`{"turn":1}`)
	outsider.await("stage", `"topic":1`)

	lead.say(`{"at":{"meeting":%d,"topic":2},"turn":2}`, m.ID)
	lead.look(2, 777, "secretElement")
	insider.await("look", "secretElement")
	if hidden := outsider.await("stage", `"topic":0`); hidden != none {
		t.Errorf("a restricted topic reads %s, and none %s", hidden, none)
	}
	outsider.say(`{"at":{"meeting":%d,"topic":2,"asking":true}}`, m.ID)
	outsider.await("attendees", `"asking":true`)
	if readers := lead.await("readers", `"of":2`); strings.Contains(readers, member) {
		t.Errorf("the outsider is among the readers: %s", readers)
	}

	f.must(f.writer.DeleteTeam(t.Context(), domain.Operator(), f.projectID, team))
	insider.await("stage", `"topic":0`)
	lead.look(2, 778)
	lead.await("pose", at(778))
	lead.say(`{"turn":1}`)
	lead.look(1, 1)
	insider.await("pose", at(1))
	outsider.await("pose", at(1))
	if strings.Contains(strings.Join(insider.heard, ""), at(778)) {
		t.Error("the view still reached someone whose team is gone")
	}
	for _, secret := range []string{`"topic":2`, `"readers"`, "secretElement", at(777), at(778)} {
		if heard := strings.Join(outsider.heard, "\n"); strings.Contains(heard, secret) {
			t.Errorf("the outsider heard %s:\n%s", secret, heard)
		}
	}
}

func TestATopicShowsItsReadersAcrossNodes(t *testing.T) {
	f := newFixture(t)
	f.addTopic()
	f.addTopic()
	other, colleague := f.startNode(f.database), f.join("colleague", domain.Viewer)
	mine, theirs, again := f.open(f.node, member, "&page=1"), f.open(other, colleague, "&page=1"), f.open(f.node, colleague, "&page=1")
	for _, p := range []*page{mine, theirs, again} {
		p.say(`{"at":{"topic":1}}`)
	}
	for _, p := range []*page{mine, theirs, again} {
		p.await("readers", `"total":2`, colleague)
	}
	present, err := f.writer.PresentAtTopic(t.Context(), f.actor(member), f.projectID, domain.ByNumber(1))
	if f.must(err); len(present) != 2 {
		t.Errorf("the Store lists %v", present)
	}
	f.must(again.Close())
	theirs.say(`{"at":{"topic":2}}`)
	mine.await("readers", `"total":1`)

	// A node that is killed says no goodbye.
	_, err = dbtest.SQL(t, f.database).Exec("UPDATE presence SET expires = now()")
	f.must(err)
	mine.say(`{"at":{"topic":2}}`)
	if readers := mine.await("readers", `"of":2`); strings.Contains(readers, colleague) {
		t.Errorf("what a node said long ago still counts: %s", readers)
	}
}

func TestBadSpeechIsRefusedAndTheSocketLivesOn(t *testing.T) {
	f := newFixture(t)
	f.addTopic()
	lead := f.attend(f.node, presenter, f.startMeeting())
	for speech, refusal := range map[string]string{
		`not JSON`:    "did not understand",
		`{"turn":99}`: "no topic #99",
		`{"view":{"topic":1,"pose":{"camera":{}}}}`:                                     "must not be zero",
		`{"view":{"topic":1,"pose":{"lines":[` + strings.Repeat("{},", 2000) + `{}]}}}`: "too many",
	} {
		lead.say("%s", speech)
		lead.await("refused", refusal)
	}
	lead.look(1, 5)
	lead.await("pose", at(5))
}

func TestAStalledFollowerDelaysNobody(t *testing.T) {
	f := newFixture(t)
	f.addTopic()
	m := f.startMeeting()
	stalled, lead := f.attend(f.node, member, m), f.attend(f.node, presenter, m)
	// Together these are more than the kernel buffers for a reader that has stopped.
	const rounds = 12
	for round := range rounds {
		hidden := globalIDs(fmt.Sprint("round", round, "x"), 30_000)
		lead.look(1, round, hidden...)
		lead.await("look", hidden[0])
	}
	lead.await("topics", fmt.Sprintf("[%d]", f.addTopic().Number))

	stalled.await("pose", at(rounds-1))
	stalled.await("topics", "[2]")
	if looks := strings.Count(strings.Join(stalled.heard, ""), `"look"`); looks >= rounds {
		t.Errorf("all %d views were queued for the stalled reader", looks)
	}
}
