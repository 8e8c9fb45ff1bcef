package db_test

import (
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"bcfhub/db"
	"bcfhub/domain"
)

// wantNews checks a person's unread lines, oldest first, and then reads them.
func (s scene) wantNews(t *testing.T, person domain.Actor, want ...string) {
	t.Helper()
	wantCode(t, s.Jobs(db.JobConfig{}).CatchUp(t.Context()), "")
	var lines []string
	for _, n := range slices.Backward(got(s.Inbox(t.Context(), person, domain.InboxFilter{Unread: true}, 50))(t)) {
		lines = append(lines, fmt.Sprintf("%s #%d %s", n.Headline(), n.TopicNumber, n.Detail))
	}
	state := got(s.InboxState(t.Context(), person))(t)
	if !slices.Equal(lines, want) || state.Unread != len(want) {
		t.Errorf("%s has %d unread:\n%q\nwant\n%q", person.User.Email, state.Unread, lines, want)
	}
	if counted := got(s.UnreadLines(t.Context(), person, 2))(t); counted != min(2, len(want)) {
		t.Errorf("the header counts %d of %d lines, up to 2", counted, len(want))
	}
	wantCode(t, s.MarkAllRead(t.Context(), person, state.Newest), "")
}

func (s scene) revise(t *testing.T, number int64, change func(*domain.Topic)) {
	t.Helper()
	got(s.EditTopic(t.Context(), s.coordinator, s.project, domain.ByNumber(number), func(t *domain.Topic) error { change(t); return nil }))(t)
}

func TestInboxTellsOfAssignments(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	team := s.team(t, "Ducts Ltd", s.responder, s.editor)
	wantCode(t, s.TiePerson(ctx, s.coordinator, s.project, "Site office", s.viewer.User.Email), "")
	s.raise(t, domain.Topic{Title: "By address", AssignedTo: "Responder@example.org", Description: "Lower\nit"})
	s.raise(t, domain.Topic{Title: "By team", AssignedTo: "ducts ltd"})
	s.raise(t, domain.Topic{Title: "Shared", AssignedTo: "Site office", Own: domain.Own{CoAssignees: []string{s.responder.User.Email}}})
	s.raise(t, domain.Topic{Title: "Not a member", AssignedTo: s.outsider.User.Email})
	s.wantNews(t, s.responder, "editor@example.org assigned you #1 Lower it", "editor@example.org assigned you #2 ", "editor@example.org assigned you #3 ")
	s.wantNews(t, s.viewer, "editor@example.org assigned you #3 ")
	s.wantNews(t, s.editor)
	s.wantNews(t, s.outsider)

	team.Name = "Air Ltd"
	got(s.SaveTeam(ctx, s.coordinator, s.project, team))(t)
	s.wantNews(t, s.responder)
	s.revise(t, 2, func(t *domain.Topic) { t.AssignedTo = s.responder.User.Email })
	s.wantNews(t, s.responder, "coordinator@example.org assigned you #2 ")
}

func TestInboxFollowsAThread(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	ref := domain.ByNumber(s.raise(t, domain.Topic{Title: "Duct"}).Number)
	say := func(who domain.Actor, text, replyTo string) string {
		return got(s.AddComment(ctx, who, s.project, ref, domain.Comment{Text: text, ReplyTo: replyTo}))(t).GUID
	}
	question := say(s.responder, "@viewer, @responder: lower it?", "")
	s.wantNews(t, s.viewer, "responder@example.org mentioned you #1 @viewer, @responder: lower it?")
	s.wantNews(t, s.editor, "responder@example.org commented #1 @viewer, @responder: lower it?")
	s.wantNews(t, s.responder)

	wantCode(t, s.Follow(ctx, s.viewer, s.project, ref, true), "")
	wantCode(t, s.Follow(ctx, s.responder, s.project, ref, false), "")
	wantCode(t, s.Follow(ctx, s.outsider, s.project, ref, true), domain.NotFound)
	say(s.editor, "Yes", question)
	say(s.editor, "By Friday", "")
	s.revise(t, 1, func(t *domain.Topic) { t.Priority = "High" })
	s.revise(t, 1, func(t *domain.Topic) { t.Comment(question).Text += " Soon." })
	s.wantNews(t, s.responder, "editor@example.org replied to you #1 Yes")
	s.wantNews(t, s.viewer, "editor@example.org commented #1 Yes", "editor@example.org commented #1 By Friday", "coordinator@example.org made a change #1 Priority: High")

	wantCode(t, s.MarkTopicRead(ctx, s.editor, s.project, ref), "")
	s.wantNews(t, s.editor)
	line := got(s.Inbox(ctx, s.editor, domain.InboxFilter{}, 1))(t)[0]
	wantCode(t, s.MarkRead(ctx, s.outsider, line.ID, "", false), "")
	s.wantNews(t, s.editor)
	wantCode(t, s.MarkRead(ctx, s.editor, line.ID, "", false), "")
	s.wantNews(t, s.editor, "coordinator@example.org made a change #1 Priority: High")
}

func TestInboxShowsOnlyWhatMayBeSeenNow(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	legal := s.team(t, "Legal", s.viewer)
	s.raiseFor(t, legal, domain.Topic{Title: "Claim", AssignedTo: s.responder.User.Email, Description: "@viewer"})
	for range 3 {
		s.raise(t, domain.Topic{Title: "Duct", AssignedTo: s.responder.User.Email})
	}
	s.wantNews(t, s.viewer, "coordinator@example.org mentioned you #1 @viewer")
	got(s.RestrictTopic(ctx, s.coordinator, s.project, domain.ByNumber(2), []string{legal.ID}))(t)
	wantCode(t, s.DeleteTopic(ctx, s.coordinator, s.project, domain.ByNumber(3)), "")
	s.wantNews(t, s.responder, "editor@example.org assigned you #4 ")
	wantCode(t, s.RemoveMember(ctx, s.coordinator, s.project, s.responder.User.Email), "")
	if lines := got(s.Inbox(ctx, s.responder, domain.InboxFilter{}, 50))(t); len(lines) > 0 {
		t.Errorf("a removed member sees %+v", lines)
	}
}

func TestABundleCountsOnceWhileAnyOfItMayBeSeen(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	for range 2 {
		archive := &domain.Archive{Version: "3.0"}
		for range 4 {
			archive.Topics = append(archive.Topics, &domain.Topic{GUID: domain.NewGUID(), Title: "Clash", AssignedTo: s.responder.User.Email})
		}
		got(s.Import(ctx, s.editor, s.project, db.Import{Files: []db.ImportFile{{Name: "a.bcf", Archive: archive}}}))(t)
	}
	s.raise(t, domain.Topic{Title: "Alone", AssignedTo: s.responder.User.Email})
	wantCode(t, s.Jobs(db.JobConfig{}).CatchUp(ctx), "")
	for number, want := range []int{3, 3, 3, 3, 2} {
		if number > 0 {
			s.revise(t, int64(number), func(t *domain.Topic) { t.Deleted = domain.Instant(time.Now()) })
		}
		if lines := got(s.UnreadLines(ctx, s.responder, 100))(t); lines != want {
			t.Errorf("with %d of the first import's 4 topics deleted: %d lines, want %d", number, lines, want)
		}
	}
}

func TestNodesReadEachEventOnce(t *testing.T) {
	s := newScene(t)
	s.raise(t, domain.Topic{Title: "Duct", AssignedTo: s.responder.User.Email})
	var nodes sync.WaitGroup
	for range 4 {
		nodes.Go(func() {
			if err := s.Jobs(db.JobConfig{}).CatchUp(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
	nodes.Wait()
	s.wantNews(t, s.responder, "editor@example.org assigned you #1 ")
}

func TestDueDatesRemindOnce(t *testing.T) {
	s := newScene(t)
	due := domain.Day(time.Now().UTC()).AddDate(0, 0, 10)
	for _, status := range []string{"Open", "Closed"} {
		s.raise(t, domain.Topic{Title: "Duct", Status: status, Due: due, AssignedTo: s.editor.User.Email})
	}
	date := "#1 Due date: " + due.Format("Mon 2 Jan 2006")
	for i, want := range [][]string{nil, {"Due soon " + date}, nil, {"Overdue " + date}, nil} {
		wantCode(t, s.Jobs(db.JobConfig{}).Sweep(t.Context(), due.AddDate(0, 0, i-2).Add(time.Hour)), "")
		s.wantNews(t, s.editor, want...)
	}
}
