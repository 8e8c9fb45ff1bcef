package db_test

import (
	"slices"
	"testing"
	"time"

	"bcfhub/db"
	"bcfhub/domain"
)

// sendFile imports one topic as a file that was last edited at the given time.
func (s scene) sendFile(t *testing.T, title, priority string, edited time.Time) domain.ImportReport {
	t.Helper()
	topic := &domain.Topic{GUID: "0f1e2d3c-4b5a-4978-8695-a4b3c2d1e0f9", Title: title, Status: "Open", Priority: priority, Modified: domain.Instant(edited)}
	return got(s.Import(t.Context(), s.editor, s.project, db.Import{
		Files: []db.ImportFile{{Name: "review.bcf", Archive: &domain.Archive{Version: "3.0", Topics: []*domain.Topic{topic}}}},
		Carry: func(_ string, t *domain.Topic) *domain.Topic { return t },
	}))(t)[0]
}

func (s scene) renamePriority(t *testing.T, was, name string) {
	t.Helper()
	wantCode(t, s.reform(t, func(p *domain.Project) (domain.Reform, error) {
		return p.SetList("priority", []domain.ListEntry{{Was: was, Name: name}}, true)
	}), "")
}

func TestAnOldNameInAFileIsNoEdit(t *testing.T) {
	s := newScene(t)
	s.sendFile(t, "Duct", "High", time.Now().Add(-time.Hour))
	s.renamePriority(t, "High", "Urgent")
	wantCode(t, s.change(t, s.editor, 1, func(t *domain.Topic) { t.Priority = "Low" }), "")

	report := s.sendFile(t, "Duct hits beam", "High", time.Now().Add(time.Hour))
	if topic := s.numbered(t, 1); topic.Title != "Duct hits beam" || topic.Priority != "Low" || len(report.Conflicts) > 0 {
		t.Errorf("got %q, priority %q, conflicts %+v; want the file's title, the hub's priority and no conflict", topic.Title, topic.Priority, report.Conflicts)
	}
}

func TestARenamingIsNoEdit(t *testing.T) {
	s := newScene(t)
	s.sendFile(t, "Duct", "High", time.Now().Add(-2*time.Hour))
	s.renamePriority(t, "High", "Urgent")

	report := s.sendFile(t, "Duct", "Low", time.Now().Add(-time.Hour))
	if priority := s.numbered(t, 1).Priority; priority != "Low" || len(report.Conflicts) > 0 {
		t.Errorf("got priority %q and conflicts %+v, want the file's and none", priority, report.Conflicts)
	}
}

func TestUndoBringsBackNoOldName(t *testing.T) {
	s := newScene(t)
	s.sendFile(t, "Duct", "High", time.Now().Add(-2*time.Hour))
	second := s.sendFile(t, "Duct", "Low", time.Now().Add(-time.Hour))
	s.renamePriority(t, "High", "Urgent")

	got(s.UndoImport(t.Context(), s.editor, s.project, second.ID))(t)
	list := got(s.Project(t.Context(), s.viewer, s.project))(t).Extensions.Priorities
	if priority := s.numbered(t, 1).Priority; priority != "Urgent" || slices.Contains(list, "High") {
		t.Errorf("got priority %q among %q, want Urgent and no High", priority, list)
	}
}
