package db_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"bcfhub/db"
	"bcfhub/domain"
)

func (s scene) team(t *testing.T, name string, members ...domain.Actor) domain.Roster {
	t.Helper()
	team := domain.Roster{Name: name}
	for _, member := range members {
		team.Members = append(team.Members, member.User.Email)
	}
	return got(s.SaveTeam(t.Context(), s.coordinator, s.project, team))(t)
}

// raiseFor makes a topic that only the team sees.
func (s scene) raiseFor(t *testing.T, team domain.Roster, topic domain.Topic) *domain.Topic {
	t.Helper()
	topic.RestrictedTo = []string{team.ID}
	return got(s.CreateTopic(t.Context(), s.coordinator, s.project, &topic))(t)
}

func TestRelationsToHiddenTopicsAreHiddenAndKept(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	secret := s.raiseFor(t, s.team(t, "Legal"), domain.Topic{Title: "Claim", Labels: []string{"Dispute"}, AssignedTo: "counsel@example.org"})
	absent := domain.NewGUID()
	open := got(s.CreateTopic(ctx, s.coordinator, s.project, &domain.Topic{Title: "Duct", Related: []string{secret.GUID}}))(t)
	edited := got(s.EditTopic(ctx, s.editor, s.project, domain.ByNumber(open.Number), func(t *domain.Topic) error {
		t.Related = append(t.Related, absent)
		return nil
	}))(t)
	if !slices.Equal(edited.Related, []string{absent}) {
		t.Errorf("the editor sees %v", edited.Related)
	}
	if kept := got(s.Topic(ctx, s.coordinator, s.project, domain.ByNumber(open.Number)))(t).Related; !slices.Equal(kept, []string{absent, secret.GUID}) {
		t.Errorf("the coordinator sees %v", kept)
	}
	seen := domain.JSONText([]any{
		got(s.Events(ctx, s.editor, s.project, domain.Query{}))(t), got(s.Topics(ctx, s.editor, s.project, domain.Query{}))(t),
		got(s.Project(ctx, s.editor, s.project))(t), got(s.OutsidePeople(ctx, s.editor, s.project))(t),
	})
	for _, leak := range []string{secret.GUID, "Claim", "Dispute", "counsel"} {
		if strings.Contains(seen, leak) {
			t.Errorf("%s shows in %s", leak, seen)
		}
	}
}

func TestDocumentsOfHiddenTopicsAreHidden(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	content := got(s.Blobs().Put(ctx, strings.NewReader("letter")))(t)
	add := func(name string) domain.DocumentRef {
		return domain.DocumentRef{DocumentGUID: got(s.AddDocument(ctx, s.coordinator, s.project, domain.Document{Filename: name, Content: content}))(t).GUID}
	}
	private, shared, _ := add("private"), add("shared"), add("loose")
	secret := s.raiseFor(t, s.team(t, "Legal", s.viewer), domain.Topic{Title: "Claim", DocumentRefs: []domain.DocumentRef{private, shared}})
	got(s.CreateTopic(ctx, s.coordinator, s.project, &domain.Topic{Title: "Duct", DocumentRefs: []domain.DocumentRef{shared}}))(t)
	// Dropping the reference publishes nothing.
	got(s.EditTopic(ctx, s.coordinator, s.project, domain.ByNumber(secret.Number), func(t *domain.Topic) error { t.DocumentRefs = nil; return nil }))(t)

	if n := len(got(s.Documents(ctx, s.viewer, s.project))(t)); n != 3 {
		t.Errorf("the team sees %d documents", n)
	}
	listed := domain.JSONText([]any{got(s.Documents(ctx, s.editor, s.project))(t), got(s.Events(ctx, s.editor, s.project, domain.Query{}))(t)})
	if strings.Contains(listed, private.DocumentGUID) || !strings.Contains(listed, "shared") || !strings.Contains(listed, "loose") {
		t.Errorf("the editor sees %s", listed)
	}
	_, err := s.CreateTopic(ctx, s.editor, s.project, &domain.Topic{Title: "Mine", DocumentRefs: []domain.DocumentRef{private}})
	wantCode(t, err, domain.Invalid)
	_, err = s.AddDocument(ctx, s.editor, s.project, domain.Document{GUID: private.DocumentGUID, Filename: "other", Content: content})
	wantCode(t, err, domain.Conflict)

	// A file can neither reach the document by naming it, nor replace it.
	other := domain.Document{GUID: private.DocumentGUID, Filename: "other", Content: got(s.Blobs().Put(ctx, strings.NewReader("other")))(t)}
	for _, documents := range [][]domain.Document{nil, {other}} {
		topic := &domain.Topic{GUID: domain.NewGUID(), Title: "Mine", DocumentRefs: []domain.DocumentRef{{GUID: domain.NewGUID(), DocumentGUID: other.GUID}}}
		file := db.ImportFile{Name: "mine.bcf", Archive: &domain.Archive{Version: "3.0", Topics: []*domain.Topic{topic}, Documents: documents}}
		got(s.Import(ctx, s.editor, s.project, db.Import{Files: []db.ImportFile{file}}))(t)
		wantCode(t, failure(s.Document(ctx, s.editor, s.project, other.GUID)), domain.NotFound)
	}
	if kept := got(s.Document(ctx, s.viewer, s.project, other.GUID))(t); kept.Filename != "private" {
		t.Errorf("the document is now %+v", kept)
	}
}

func TestSocketsHearNothingOfHiddenTopics(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	team, open := s.team(t, "Legal"), s.raise(t, domain.Topic{Title: "Duct"})
	cursor := got(s.Project(ctx, s.viewer, s.project))(t).LastEvent
	s.raiseFor(t, team, domain.Topic{Title: "Claim"})
	if changed := got(s.ChangedBetween(ctx, s.viewer, s.project, cursor, math.MaxInt64))(t); changed.Event != cursor {
		t.Errorf("a hidden topic was announced: %+v", changed)
	}
	got(s.RestrictTopic(ctx, s.coordinator, s.project, domain.ByNumber(open.Number), []string{team.ID}))(t)
	if changed := got(s.ChangedBetween(ctx, s.viewer, s.project, cursor, math.MaxInt64))(t); !changed.Project || len(changed.Topics) > 0 {
		t.Errorf("a page that shows a vanished topic hears %+v", changed)
	}
}

func TestCatchingUpEndsAtItsEvent(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	team := s.team(t, "Legal")
	after := got(s.Project(ctx, s.viewer, s.project))(t).LastEvent
	missed := s.raise(t, domain.Topic{Title: "Duct"})
	until := got(s.Project(ctx, s.viewer, s.project))(t).LastEvent
	s.raise(t, domain.Topic{Title: "Door"})
	later := s.raise(t, domain.Topic{Title: "Claim"})
	got(s.RestrictTopic(ctx, s.coordinator, s.project, domain.ByNumber(later.Number), []string{team.ID}))(t)
	changed := got(s.ChangedBetween(ctx, s.viewer, s.project, after, until))(t)
	if changed.Event != until || changed.Project || !slices.Equal(changed.Topics, []int64{missed.Number}) {
		t.Errorf("up to event %d: %+v", until, changed)
	}
}

func TestTeamsKeepTheirTopics(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	team := s.team(t, "MEP", s.responder)
	ours := s.raiseFor(t, team, domain.Topic{Title: "Duct", AssignedTo: "a@example.org; mep", Own: domain.Own{CoAssignees: []string{"MEP"}}})
	theirs := s.raise(t, domain.Topic{Title: "Pipe", AssignedTo: "MEP North"})
	team.Name = "Services"
	got(s.SaveTeam(ctx, s.coordinator, s.project, team))(t)
	moved := got(s.EditTopic(ctx, s.responder, s.project, domain.ByNumber(ours.Number), func(t *domain.Topic) error { t.Status = "Resolved"; return nil }))(t)
	if moved.AssignedTo != "a@example.org; Services" || moved.CoAssignees[0] != "Services" {
		t.Errorf("assigned to %q and %q", moved.AssignedTo, moved.CoAssignees)
	}
	if other := got(s.Topic(ctx, s.viewer, s.project, domain.ByNumber(theirs.Number)))(t); other.Revision != theirs.Revision {
		t.Errorf("another assignee became %q", other.AssignedTo)
	}
	for name, want := range map[string]domain.Code{"services": domain.Conflict, " ": domain.Invalid, "a@example.org": domain.Invalid} {
		_, err := s.SaveTeam(ctx, s.coordinator, s.project, domain.Roster{Name: name})
		wantCode(t, err, want)
	}
	_, err := s.SaveTeam(ctx, s.coordinator, s.project, domain.Roster{Name: "Guests", Members: []string{s.outsider.User.Email}})
	wantCode(t, err, domain.Invalid)

	wantCode(t, s.DeleteTeam(ctx, s.coordinator, s.project, team.ID), "")
	_, err = s.Topic(ctx, s.responder, s.project, domain.ByNumber(ours.Number))
	wantCode(t, err, domain.NotFound)
}

func TestTiedNameCountsAsTheMember(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	topic := s.raise(t, domain.Topic{Title: "Duct", AssignedTo: "Site Office, North"})
	move := func() error {
		_, err := s.EditTopic(ctx, s.responder, s.project, domain.ByNumber(topic.Number), func(t *domain.Topic) error { t.Status += "!"; return nil })
		return err
	}
	wantCode(t, move(), domain.Forbidden)
	wantCode(t, s.TiePerson(ctx, s.editor, s.project, topic.AssignedTo, s.editor.User.Email), domain.Forbidden)
	wantCode(t, s.TiePerson(ctx, s.coordinator, s.project, s.editor.User.Email, s.responder.User.Email), domain.Invalid)
	wantCode(t, s.TiePerson(ctx, s.coordinator, s.project, topic.AssignedTo, s.responder.User.Email), "")
	wantCode(t, move(), "")
	want := []domain.OutsidePerson{{Name: topic.AssignedTo, Assigned: 1, TiedTo: s.responder.User.Email}}
	if people := got(s.OutsidePeople(ctx, s.viewer, s.project))(t); !slices.Equal(people, want) {
		t.Errorf("the outside people are %+v", people)
	}
	wantCode(t, s.TiePerson(ctx, s.coordinator, s.project, topic.AssignedTo, ""), "")
	wantCode(t, move(), domain.Forbidden)
}

func TestARestrictedTopicsStatusJoinsTheWorkflow(t *testing.T) {
	s := newScene(t)
	s.raiseFor(t, s.team(t, "Legal", s.viewer), domain.Topic{Title: "Claim", Status: "Rejected"})
	wantSame(t, "closed and open", []string{s.listed(t, s.viewer, "category=closed"), s.listed(t, s.viewer, "category=open")}, []string{"[1]", "[]"})
}
