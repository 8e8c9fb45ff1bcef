package db_test

import (
	"reflect"
	"testing"
	"time"

	"bcfhub/db"
	"bcfhub/domain"
)

// A few rows are written by INSERT, and many by COPY.
func TestLargeImportsStoreWhatSmallOnesDo(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	awkward := "a\tb\r\n\\.\n\\N ? ' \" \\x41 — 建築 🏗"
	read := func(copies int) (*domain.Topic, []domain.Event) {
		project := got(s.CreateProject(ctx, s.editor, "Copy"))(t).ID
		archive := &domain.Archive{Version: "3.0"}
		for range copies {
			archive.Topics = append(archive.Topics, &domain.Topic{
				GUID: domain.NewGUID(), Title: "Duct", Description: awkward,
				Comments: []domain.Comment{{
					GUID: "00000000-0000-0000-0000-000000000001", Text: awkward, Author: `\N`, Date: time.Date(930, 1, 2, 3, 4, 5, 6000, time.UTC),
				}},
				Viewpoints: []domain.Viewpoint{{GUID: "00000000-0000-0000-0000-000000000002", Selection: []domain.Component{{IfcGUID: awkward}}}},
			})
		}
		in := db.Import{Files: []db.ImportFile{{Name: "a.bcf", Archive: archive}}, Carry: func(_ string, topic *domain.Topic) *domain.Topic { return topic }}
		got(s.Import(ctx, s.editor, project, in))(t)
		if again := got(s.Import(ctx, s.editor, project, in))(t); again[0].Counts.Unchanged != copies {
			t.Errorf("importing %d again: %+v", copies, again[0].Counts)
		}
		if n := got(s.CountTopics(ctx, s.editor, project, got(domain.Search(`\x41 建築`))(t)))(t); n != copies {
			t.Errorf("search finds %d of %d", n, copies)
		}
		events := got(s.Events(ctx, s.editor, project, domain.Query{Filter: domain.Compare("topic_number", domain.OpEq, 1)}))(t)
		for i := range events {
			events[i].At, events[i].TopicGUID, events[i].Batch = time.Time{}, "", ""
		}
		return got(s.Topic(ctx, s.editor, project, domain.ByNumber(1)))(t), events
	}
	few, fewEvents := read(1)
	many, manyEvents := read(120)
	if !reflect.DeepEqual(few.Comments, many.Comments) || !reflect.DeepEqual(few.Viewpoints, many.Viewpoints) || !reflect.DeepEqual(fewEvents, manyEvents) {
		t.Errorf("one topic:   %+v %+v\nmany topics: %+v %+v", few, fewEvents, many, manyEvents)
	}
}
