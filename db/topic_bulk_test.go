package db_test

import (
	"strings"
	"testing"

	"bcfhub/domain"
)

func TestBulkEditIsUndoneWhereNobodyBuiltOnIt(t *testing.T) {
	s := newScene(t)
	ctx := t.Context()
	for range 3 {
		s.raise(t, domain.Topic{Title: "Clash", Status: "Open", Priority: "Low", Labels: []string{"old"}})
	}
	done := got(s.BulkEdit(ctx, s.editor, s.project, domain.Expr{}, domain.Bulk{
		Set: map[string]string{"state": "Resolved", "priority": ""}, AddLabels: []string{"new"}, RemoveLabels: []string{"old"}, Comment: "Agreed",
	}))(t)
	if found := s.listed(t, s.viewer, "status=Resolved&priority=&label=new&q=agreed"); done.Changed != 3 || found != "[1 2 3]" {
		t.Fatalf("the edit gives %+v and %s", done, found)
	}
	got(s.BulkEdit(ctx, s.coordinator, s.project, domain.ByNumber(2).Filter(), domain.Bulk{Set: map[string]string{"state": "Closed"}}))(t)
	got(s.BulkEdit(ctx, s.coordinator, s.project, domain.ByNumber(3).Filter(), domain.Bulk{Set: map[string]string{"topic_type": "Remark"}}))(t)

	_, err := s.UndoBulk(ctx, s.responder, s.project, done.Batch)
	wantCode(t, err, domain.Forbidden)
	undone := got(s.UndoBulk(ctx, s.editor, s.project, done.Batch))(t)
	if undone.Changed != 2 || len(undone.Skipped) != 1 || undone.Skipped[0].Number != 2 {
		t.Errorf("the undo gives %+v", undone)
	}
	for query, want := range map[string]string{"status=Open&priority=Low&label=old": "[1 3]", "q=agreed": "[2]", "label=new&status=Closed": "[2]", "type=Remark": "[3]"} {
		if found := s.listed(t, s.viewer, query); found != want {
			t.Errorf("after the undo %s lists %s, want %s", query, found, want)
		}
	}
	_, err = s.UndoBulk(ctx, s.editor, s.project, done.Batch)
	wantCode(t, err, domain.Conflict)
}

func TestBulkEditSkipsWhatItMayNotChange(t *testing.T) {
	s := newScene(t)
	ctx := t.Context()
	s.raise(t, domain.Topic{Title: "Mine", Status: "Open", AssignedTo: "responder@example.org"})
	seen := s.raise(t, domain.Topic{Title: "Theirs", Status: "Open"}).Revision
	resolve := domain.Bulk{Set: map[string]string{"state": "Resolved"}}
	if done := got(s.BulkEdit(ctx, s.responder, s.project, domain.Expr{}, resolve))(t); done.Changed != 1 || len(done.Skipped) != 1 {
		t.Errorf("a responder's edit gives %+v", done)
	}
	_, err := s.BulkEdit(ctx, s.viewer, s.project, domain.Expr{}, resolve)
	wantCode(t, err, domain.Forbidden)
	_, err = s.BulkEdit(ctx, s.editor, s.project, domain.Expr{}, domain.Bulk{Delete: true})
	wantCode(t, err, domain.Forbidden)
	for _, set := range []map[string]string{nil, {"title": "x"}, {"due_date": "soon"}, {"state": ""}, {"custom.none": "x"}} {
		_, err = s.BulkEdit(ctx, s.editor, s.project, domain.Expr{}, domain.Bulk{Set: set})
		wantCode(t, err, domain.Invalid)
	}

	first := domain.ByNumber(1).Filter()
	_, err = s.BulkEdit(ctx, s.editor, s.project, first, domain.Bulk{Set: map[string]string{"state": "Closed"}, Since: seen})
	if wantCode(t, err, domain.Conflict); !strings.Contains(err.Error(), `"Resolved", and you chose "Closed"`) {
		t.Errorf("a collision says %v", err)
	}
	got(s.BulkEdit(ctx, s.editor, s.project, first, domain.Bulk{Set: map[string]string{"priority": "High"}, Since: seen}))(t)
}

func TestBinRestoresWholeTopics(t *testing.T) {
	s := newScene(t)
	ctx := t.Context()
	for range 3 {
		s.raise(t, domain.Topic{Title: "Clash", Comments: []domain.Comment{{Text: "kept"}}})
	}
	deleted := got(s.BulkEdit(ctx, s.coordinator, s.project, domain.Expr{}, domain.Bulk{Delete: true}))(t)
	_, _, err := s.DeletedTopics(ctx, s.editor, s.project, domain.Query{})
	wantCode(t, err, domain.Forbidden)
	if page, total, err := s.DeletedTopics(ctx, s.coordinator, s.project, domain.Query{Top: new(2)}); len(page) != 2 || total != 3 {
		t.Errorf("the bin shows %d of %d: %v", len(page), total, err)
	}
	got(s.RestoreTopics(ctx, s.coordinator, s.project, domain.ByNumber(2).Filter()))(t)
	if found := s.listed(t, s.viewer, "q=kept"); found != "[2]" {
		t.Errorf("restored %s", found)
	}
	got(s.UndoBulk(ctx, s.coordinator, s.project, deleted.Batch))(t)
	if found := s.listed(t, s.viewer, "q=kept"); found != "[1 2 3]" {
		t.Errorf("the undo restored %s", found)
	}
}

func TestUndoRestoresNoTopicThatIsMergedSince(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	s.raise(t, domain.Topic{Title: "Kept"})
	repeat := domain.ByNumber(s.raise(t, domain.Topic{Title: "Repeat"}).Number)
	deleted := got(s.BulkEdit(ctx, s.coordinator, s.project, repeat.Filter(), domain.Bulk{Delete: true}))(t)
	got(s.RestoreTopics(ctx, s.coordinator, s.project, repeat.Filter()))(t)
	got(s.MergeTopics(ctx, s.coordinator, s.project, []domain.RepeatPair{{Topic: repeat, Earlier: domain.ByNumber(1)}}, false))(t)
	wantCode(t, failure(s.UndoBulk(ctx, s.coordinator, s.project, deleted.Batch)), domain.Conflict)
}
