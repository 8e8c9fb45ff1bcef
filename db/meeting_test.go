package db_test

import (
	"fmt"
	"reflect"
	"testing"
	"time"

	"bcfhub/db"
	"bcfhub/domain"
)

func (s scene) set(t *testing.T, actor domain.Actor, number int64, change func(*domain.Topic)) *domain.Topic {
	t.Helper()
	return got(s.EditTopic(t.Context(), actor, s.project, domain.ByNumber(number), func(topic *domain.Topic) error {
		change(topic)
		return nil
	}))(t)
}

// gist gives a line for each topic of the minutes.
func gist(m *domain.Minutes) (lines []string) {
	for _, item := range m.Items {
		line := fmt.Sprintf("#%d %s %v", item.Topic.Number, item.Topic.StateName(), item.Changes)
		for _, r := range item.Decisions {
			line += " decided:" + r.Text
		}
		for _, r := range item.Comments {
			line += " said:" + r.Text
		}
		if item.Raised {
			line += " raised"
		}
		lines = append(lines, line)
	}
	return lines
}

func wantSame(t *testing.T, what string, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func TestMinutesHoldWhatAttendeesDidWhileItRan(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	for _, title := range []string{"a", "b", "c", "d", "e", "off the agenda"} {
		s.raise(t, domain.Topic{Title: title, Status: "Open"})
	}
	comment := func(text string) func(*domain.Topic) {
		return func(topic *domain.Topic) { topic.Comments = append(topic.Comments, domain.Comment{Text: text}) }
	}
	move := func(status string) func(*domain.Topic) { return func(topic *domain.Topic) { topic.Status = status } }
	s.set(t, s.editor, 5, comment("before"))
	query := domain.Query{Filter: domain.Compare("number", domain.OpLe, int64(5)), Order: []domain.Order{{Field: "title", Desc: true}}}
	id := got(s.StartMeeting(ctx, s.editor, s.project, "  Weekly \n review ", query))(t).ID

	s.set(t, s.editor, 5, move("In Progress"))
	got(s.Decide(ctx, s.editor, s.project, id, domain.ByNumber(5), "decision: Lower the duct", "Resolved"))(t)
	s.set(t, s.editor, 4, move("Closed"))
	s.set(t, s.editor, 4, move("Open"))
	s.set(t, s.responder, 3, comment("before joining"))
	wantCode(t, s.Attend(ctx, s.responder, s.project, id), "")
	s.set(t, s.responder, 3, comment("DECISION: typed in a tool"))
	s.set(t, s.responder, 3, comment("a slip"))
	s.set(t, s.responder, 3, func(topic *domain.Topic) { topic.Comments[2].Text = "mended" })
	s.set(t, s.responder, 3, comment("withdrawn later"))
	s.set(t, s.coordinator, 2, move("Closed"))
	s.set(t, s.editor, 6, move("Closed"))
	s.raise(t, domain.Topic{Title: "new", Status: "Open"})
	wantCode(t, s.EndMeeting(ctx, s.editor, s.project, id), "")

	s.set(t, s.editor, 5, move("Open"))
	s.set(t, s.editor, 1, comment("afterwards"))
	s.set(t, s.responder, 3, func(topic *domain.Topic) { topic.Comments[2].Text, topic.Comments = "rewritten", topic.Comments[:3] })
	m := got(s.Minutes(ctx, s.viewer, s.project, id))(t)
	wantSame(t, "the minutes", gist(m), []string{
		"#5 Resolved [{state Open Resolved}] decided:Lower the duct",
		"#3 Open [] decided:typed in a tool said:mended",
		"#7 Open [] raised",
	})
	wantSame(t, "the rest", fmt.Sprint(m.Title, m.Attendees, len(m.Left)), "Weekly review[editor@example.org responder@example.org] 3")
	wantCode(t, failure(s.Decide(ctx, s.editor, s.project, id, domain.ByNumber(1), "Late", "")), domain.Conflict)
	wantCode(t, s.Attend(ctx, s.viewer, s.project, id), domain.Conflict)
}

func TestMinutesFollowAMerge(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	for _, title := range []string{"kept", "repeat", "merged later", "off the agenda"} {
		s.raise(t, domain.Topic{Title: title, Status: "Open", Comments: []domain.Comment{{Text: "Decision: of last year"}}})
	}
	id := got(s.StartMeeting(ctx, s.editor, s.project, "Review", domain.Query{Filter: domain.Compare("number", domain.OpLe, int64(3))}))(t).ID
	merge := func(topic, into int64) {
		got(s.MergeTopics(ctx, s.editor, s.project, []domain.RepeatPair{{Topic: domain.ByNumber(topic), Earlier: domain.ByNumber(into)}}, false))(t)
	}
	minutes := func() *domain.Minutes { return got(s.Minutes(ctx, s.viewer, s.project, id))(t) }
	got(s.Decide(ctx, s.responder, s.project, id, domain.ByNumber(2), "Lower it", ""))(t)
	got(s.Decide(ctx, s.editor, s.project, id, domain.ByNumber(3), "Leave it", ""))(t)
	merge(2, 1)
	const first = "#1 Open [] decided:Lower it said:Merged #2 into this topic: repeat\n\nStatus: Open · Raised by: editor@example.org"
	wantSame(t, "after a merge", gist(minutes()), []string{first, "#3 Open [] decided:Leave it"})
	wantSame(t, "who decided", minutes().Items[0].Decisions[0].Author, s.responder.User.Email)

	wantCode(t, s.EndMeeting(ctx, s.editor, s.project, id), "")
	merge(3, 4)
	wantSame(t, "after a later merge", gist(minutes()), []string{first, "#4 Open [] decided:Leave it"})
	got(s.UndoMerges(ctx, s.editor, s.project, []domain.TopicRef{domain.ByNumber(2), domain.ByNumber(3)}))(t)
	wantSame(t, "after undoing both", gist(minutes()), []string{"#1 Open []", "#2 Open [] decided:Lower it", "#3 Open [] decided:Leave it"})
}

func TestThePresentersSeat(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	s.raise(t, domain.Topic{Title: "Duct"})
	secret := s.raiseFor(t, s.team(t, "Legal"), domain.Topic{Title: "Claim"})
	id := got(s.StartMeeting(ctx, s.coordinator, s.project, "Review", domain.Query{}))(t).ID
	show := func(actor domain.Actor, number int64) error {
		return s.ShowTopic(ctx, actor, s.project, id, new(domain.ByNumber(number)), domain.StageView{Look: &domain.Look{Ghosting: true}})
	}
	wantCode(t, show(s.coordinator, secret.Number), "")
	m, view, err := s.StageView(ctx, s.viewer, s.project, id)
	wantCode(t, err, "")
	wantSame(t, "an outsider's meeting", fmt.Sprint(m.Showing, m.Topics, m.Shown, m.Entrance(), view), "0 1 1 1 {0 <nil> <nil>}")

	wantCode(t, show(s.editor, 1), domain.Conflict)
	wantCode(t, s.SeatPresenter(ctx, s.viewer, s.project, id, s.viewer.User.Email), domain.Forbidden)
	wantCode(t, s.SeatPresenter(ctx, s.coordinator, s.project, id, s.outsider.User.Email), domain.Invalid)
	wantCode(t, s.SeatPresenter(ctx, s.coordinator, s.project, id, "Viewer@example.org"), "")
	wantCode(t, s.ShowView(ctx, s.viewer, s.project, id, domain.StageView{Topic: secret.Number, Look: &domain.Look{}}), domain.Conflict)
	wantCode(t, show(s.viewer, secret.Number), domain.NotFound)
	wantCode(t, show(s.viewer, 1), "")
	wantCode(t, s.EndMeeting(ctx, s.viewer, s.project, id), domain.Forbidden)
	wantCode(t, s.SeatPresenter(ctx, s.viewer, s.project, id, s.responder.User.Email), "")
	wantCode(t, s.SeatPresenter(ctx, s.editor, s.project, id, s.editor.User.Email), "")

	wantCode(t, s.ArchiveProject(ctx, s.coordinator, s.project, true), "")
	if got(s.Meeting(ctx, s.viewer, s.project, id))(t).Running() {
		t.Error("a meeting runs on in an archived project")
	}
}

func TestAMeetingThatEveryoneLeftEnds(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	s.raise(t, domain.Topic{Title: "Duct", Status: "Open"})
	id := got(s.StartMeeting(ctx, s.editor, s.project, "Review", domain.Query{}))(t).ID
	got(s.Decide(ctx, s.editor, s.project, id, domain.ByNumber(1), "Keep it", ""))(t)
	for _, wait := range []time.Duration{domain.MeetingIdle / 2, 2 * domain.MeetingIdle} {
		wantCode(t, s.Jobs(db.JobConfig{}).Sweep(ctx, time.Now().Add(wait)), "")
		m := got(s.Minutes(ctx, s.viewer, s.project, id))(t)
		wantSame(t, fmt.Sprint("running after ", wait), m.Running(), wait < domain.MeetingIdle)
		wantSame(t, "the minutes", gist(m), []string{"#1 Open [] decided:Keep it"})
	}
}
