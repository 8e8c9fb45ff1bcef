package db_test

import (
	"slices"
	"testing"

	"bcfhub/domain"
)

func TestExportOutlastsAnEdit(t *testing.T) {
	s := newScene(t)
	s.raise(t, domain.Topic{Title: "Before"})
	// The file is named once the export has fixed its moment, and before it stores any state.
	export := got(s.BeginExport(t.Context(), s.viewer, s.project, "3.0", domain.Expr{}, func(*domain.Project) string {
		wantCode(t, s.change(t, s.editor, 1, func(t *domain.Topic) { t.Title = "After" }), "")
		return "tower.bcf"
	}))(t)

	var titles []string
	wantCode(t, export.EachTopic(t.Context(), func(t *domain.Topic) error {
		titles = append(titles, t.Title)
		return nil
	}), "")
	if now := s.numbered(t, 1).Title; !slices.Equal(titles, []string{"Before"}) || now != "After" {
		t.Errorf("the export has %q and the hub %q, want Before and After", titles, now)
	}
}
