package db_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"bcfhub/db/dbtest"
	"bcfhub/domain"
)

func TestTopicReadsBackAsWritten(t *testing.T) {
	s := newScene(t)
	view := domain.NewGUID()
	awkward := "a ? b ?0 ' \\ \" {x,y} $1 %s \\x41 — 建築 🏗"
	written := s.raise(t, domain.Topic{
		GUID: "{B345F4F2-3A04-B43B-A713-5E456BEC8228}", Title: awkward, Description: "one\n\ttwo\r\n", Index: new(0),
		Labels: []string{awkward, "NULL", "a,b"}, Due: time.Date(2030, 1, 2, 3, 4, 5, 6000, time.UTC),
		Snippet:  &domain.Snippet{Type: "clash", Reference: awkward},
		Comments: []domain.Comment{{Text: awkward, ViewpointGUID: strings.ToUpper(view)}},
		Viewpoints: []domain.Viewpoint{{GUID: view, Selection: []domain.Component{{IfcGUID: awkward}}, Camera: &domain.Camera{
			Position: domain.Vector{X: math.Copysign(0, -1), Y: 1e-300, Z: 0.1 + 0.2}, Direction: domain.Vector{X: 1}, Up: domain.Vector{Z: 1},
		}}},
	})
	read := got(s.Topic(t.Context(), s.viewer, s.project, domain.ByGUID("b345f4f2-3a04-b43b-a713-5e456bec8228")))(t)
	if !reflect.DeepEqual(written, read) || domain.Diff(written, read) != nil {
		t.Errorf("wrote %+v\nread  %+v", written, read)
	}
	if read.Number != 1 || read.Title != awkward || read.CreatedBy != "editor@example.org" || !read.Changed.IsZero() {
		t.Errorf("a new topic is %+v", read)
	}
}

func TestRolesAreEnforced(t *testing.T) {
	s := newScene(t)
	readOnly, elsewhere := s.coordinator, s.coordinator
	readOnly.ReadOnly, elsewhere.OnlyProject = true, domain.NewGUID()
	cases := []struct {
		name   string
		least  domain.Role
		change func(*domain.Topic)
	}{
		{"comment", domain.Responder, func(t *domain.Topic) { t.Comments = append(t.Comments, domain.Comment{Text: "x"}) }},
		{"add viewpoint", domain.Responder, func(t *domain.Topic) { t.Viewpoints = append(t.Viewpoints, domain.Viewpoint{}) }},
		{"move assigned", domain.Responder, func(t *domain.Topic) { t.Status = "Resolved" }},
		{"move unassigned", domain.Editor, func(t *domain.Topic) { t.Status = "Resolved" }},
		{"retitle", domain.Editor, func(t *domain.Topic) { t.Title = "x" }},
		{"move and reassign", domain.Editor, func(t *domain.Topic) { t.Status, t.AssignedTo = "Resolved", "" }},
		{"edit the editor's comment", domain.Editor, func(t *domain.Topic) { t.Comments[0].Text = "x" }},
		{"delete", domain.Coordinator, func(t *domain.Topic) { t.Deleted = time.Now() }},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			try := func(actor domain.Actor, want domain.Code) {
				t.Helper()
				topic := domain.Topic{Title: "Duct", AssignedTo: "mep@example.org; Responder@Example.org", Comments: []domain.Comment{{Text: "First"}}}
				if c.name == "move unassigned" {
					topic.AssignedTo = "not-responder@example.org"
				}
				_, err := s.EditTopic(t.Context(), actor, s.project, domain.ByNumber(s.raise(t, topic).Number),
					func(t *domain.Topic) error { c.change(t); return nil })
				wantCode(t, err, want)
			}
			for i, actor := range []domain.Actor{s.viewer, s.responder, s.editor, s.coordinator} {
				if i >= slices.Index(domain.Roles, c.least) {
					try(actor, "")
				} else {
					try(actor, domain.Forbidden)
				}
			}
			try(readOnly, domain.Forbidden)
			try(elsewhere, domain.NotFound)
			try(s.outsider, domain.NotFound)
		})
	}
	_, err := s.CreateTopic(t.Context(), s.responder, s.project, &domain.Topic{Title: "x"})
	wantCode(t, err, domain.Forbidden)
	wantCode(t, s.SetMember(t.Context(), s.editor, s.project, "editor@example.org", domain.Coordinator), domain.Forbidden)
	wantCode(t, s.RemoveMember(t.Context(), s.coordinator, s.project, "coordinator@example.org"), domain.Conflict)
}

func TestBadEditsChangeNothing(t *testing.T) {
	s := newScene(t)
	view := domain.NewGUID()
	topic := s.raise(t, domain.Topic{
		Title: "Duct", Viewpoints: []domain.Viewpoint{{GUID: view}}, Comments: []domain.Comment{{ViewpointGUID: view}},
	})
	cases := map[string]struct {
		code   domain.Code
		change func(*domain.Topic)
	}{
		"blank title":       {domain.Invalid, func(t *domain.Topic) { t.Title = " " }},
		"NUL":               {domain.Invalid, func(t *domain.Topic) { t.Description = "a\x00b" }},
		"NUL in a label":    {domain.Invalid, func(t *domain.Topic) { t.Labels = []string{"a\x00"} }},
		"not UTF-8":         {domain.Invalid, func(t *domain.Topic) { t.Title = "\xff" }},
		"long title":        {domain.Invalid, func(t *domain.Topic) { t.Title = strings.Repeat("x", domain.MaxValue+1) }},
		"empty comment":     {domain.Invalid, func(t *domain.Topic) { t.Comments = append(t.Comments, domain.Comment{}) }},
		"unknown viewpoint": {domain.Invalid, func(t *domain.Topic) { t.Comments[0].ViewpointGUID = domain.NewGUID() }},
		"unknown document":  {domain.Invalid, func(t *domain.Topic) { t.DocumentRefs = []domain.DocumentRef{{DocumentGUID: view}} }},
		"doubled comment":   {domain.Conflict, func(t *domain.Topic) { t.Comments = append(t.Comments, t.Comments[0]) }},
		"viewpoint in use":  {domain.Conflict, func(t *domain.Topic) { t.Viewpoints = nil }},
		"no difference":     {"", func(t *domain.Topic) { t.Title = " Duct " }},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			_, err := s.EditTopic(t.Context(), s.coordinator, s.project, domain.ByNumber(1), func(t *domain.Topic) error { c.change(t); return nil })
			wantCode(t, err, c.code)
			if now := got(s.Topic(t.Context(), s.viewer, s.project, domain.ByNumber(1)))(t); !reflect.DeepEqual(now, topic) {
				t.Errorf("the topic became %+v", now)
			}
		})
	}
}

func TestEditsAreLoggedAndDeletedTopicsComeBackWhole(t *testing.T) {
	s := newScene(t)
	topic := s.raise(t, domain.Topic{Title: "Duct", Status: "Open", Comments: []domain.Comment{{Text: "one"}, {Text: "two"}}})
	ref, tool := domain.ByGUID(topic.GUID), s.coordinator
	tool.Source, tool.Via = domain.SourceAPI, "Checker"
	got(s.EditTopic(t.Context(), tool, s.project, ref, func(t *domain.Topic) error {
		t.Status, t.Comments = "Parked", t.Comments[1:]
		return nil
	}))(t)
	wantCode(t, s.DeleteTopic(t.Context(), s.coordinator, s.project, ref), "")
	_, err := s.Topic(t.Context(), s.coordinator, s.project, ref)
	wantCode(t, err, domain.NotFound)
	_, err = s.CreateTopic(t.Context(), s.editor, s.project, &domain.Topic{GUID: strings.ToUpper(topic.GUID), Title: "Again"})
	wantCode(t, err, domain.Conflict)
	wantSame(t, "restored", got(s.RestoreTopics(t.Context(), s.coordinator, s.project, ref.Filter()))(t), 1)

	back := got(s.Topic(t.Context(), s.viewer, s.project, ref))(t)
	if back.Status != "Parked" || len(back.Comments) != 1 || back.Comments[0].Text != "two" || back.Changed.IsZero() {
		t.Errorf("restored %+v", back)
	}
	var log []string
	for _, e := range got(s.Events(t.Context(), s.viewer, s.project, domain.Query{
		Filter: domain.And(domain.Compare("topic_guid", domain.OpEq, topic.GUID), domain.Compare("number", domain.OpGt, topic.Revision)),
	}))(t) {
		log = append(log, fmt.Sprint(e.Kind, " ", e.Source, " ", e.Via, e.Changes))
	}
	want := []string{"topic.updated api Checker[{topic_status Open Parked}]", "comment.deleted api Checker[]", "topic.deleted web []", "topic.restored web []"}
	if !slices.Equal(log, want) {
		t.Errorf("log %q, want %q", log, want)
	}
	if p := got(s.Project(t.Context(), s.viewer, s.project))(t); !slices.Contains(p.Extensions.Statuses, "Parked") {
		t.Errorf("the new status was not adopted: %v", p.Extensions.Statuses)
	}
}

func TestConcurrentWritersLeaveNoGapAndLoseNothing(t *testing.T) {
	s := newScene(t)
	s.raise(t, domain.Topic{Title: "Shared"})
	const writers = 16
	var group errgroup.Group
	for range writers {
		group.Go(func() error {
			if _, err := s.CreateTopic(t.Context(), s.editor, s.project, &domain.Topic{Title: "Own"}); err != nil {
				return err
			}
			_, err := s.AddComment(t.Context(), s.responder, s.project, domain.ByNumber(1), domain.Comment{Text: "Mine"})
			return err
		})
	}
	wantCode(t, group.Wait(), "")
	topics := dbtest.WholeTopics(t, s.Store, s.viewer, s.project)
	if len(topics) != writers+1 || topics[writers].Number != writers+1 || len(topics[0].Comments) != writers {
		t.Errorf("%d topics, %d comments", len(topics), len(topics[0].Comments))
	}
	for i, e := range got(s.Events(t.Context(), s.viewer, s.project, domain.Query{}))(t) {
		if e.Number != int64(i+1) {
			t.Fatalf("event %d has number %d", i+1, e.Number)
		}
	}
}
