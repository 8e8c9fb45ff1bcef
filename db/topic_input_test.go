package db_test

import (
	"testing"

	"bcfhub/domain"
)

func TestNULIsRefusedInsideRecords(t *testing.T) {
	s := newScene(t)
	s.raise(t, domain.Topic{Title: "Duct"})
	for name, add := range map[string]func(*domain.Topic, string){
		"link":     func(t *domain.Topic, text string) { t.ReferenceLinks = []string{text} },
		"file":     func(t *domain.Topic, text string) { t.Files = []domain.HeaderFile{{Filename: text}} },
		"snippet":  func(t *domain.Topic, text string) { t.Snippet = &domain.Snippet{Type: "JSON", Reference: text} },
		"document": func(t *domain.Topic, text string) { t.DocumentRefs = []domain.DocumentRef{{URL: text}} },
		"IfcGuid": func(t *domain.Topic, text string) {
			t.Viewpoints = append(t.Viewpoints, domain.Viewpoint{Selection: []domain.Component{{IfcGUID: text}}})
		},
		"tool id": func(t *domain.Topic, text string) {
			t.Viewpoints = append(t.Viewpoints, domain.Viewpoint{Selection: []domain.Component{{AuthoringToolID: text}}})
		},
	} {
		for text, want := range map[string]domain.Code{"a\x00": domain.Invalid, "a\\\x00": domain.Invalid, `share\u0000`: ""} {
			if err := s.change(t, s.editor, 1, func(t *domain.Topic) { add(t, text) }); domain.CodeOf(err) != want {
				t.Errorf("%s %q: got %v, want code %q", name, text, err, want)
			}
		}
	}
}

func TestDueDatesKeepToTheCalendar(t *testing.T) {
	s := newScene(t)
	s.raise(t, domain.Topic{Title: "Duct"})
	due, _ := domain.FieldByName("due_date")
	for text, want := range map[string]domain.Code{
		"0000-06-01": domain.Invalid, "0001-01-01T00:00:00+01:00": domain.Invalid, "9999-12-31T23:00:00-02:00": domain.Invalid, "9999-12-31": "",
	} {
		_, err := s.EditTopic(t.Context(), s.editor, s.project, domain.ByNumber(1), func(t *domain.Topic) error { return due.Set(t, text) })
		if domain.CodeOf(err) != want {
			t.Errorf("%s: got %v, want code %q", text, err, want)
		}
	}
}
