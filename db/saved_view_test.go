package db_test

import (
	"testing"

	"bcfhub/domain"
)

func TestViewsArePrivateUnlessShared(t *testing.T) {
	s := newScene(t)
	ctx := t.Context()
	wantCode(t, s.SaveView(ctx, s.viewer, s.project, domain.SavedView{Name: "Roof", Params: "q=roof"}), "")
	wantCode(t, s.SaveView(ctx, s.viewer, s.project, domain.SavedView{Name: " roof ", Params: "q=dak"}), "")
	wantCode(t, s.SaveView(ctx, s.viewer, s.project, domain.SavedView{Name: "Ours", Shared: true}), domain.Forbidden)
	wantCode(t, s.SaveView(ctx, s.viewer, s.project, domain.SavedView{Name: "Bad", Params: "due=soon"}), domain.Invalid)
	wantCode(t, s.SaveView(ctx, s.coordinator, s.project, domain.SavedView{Name: "Ours", Shared: true}), "")
	wantCode(t, s.SaveView(ctx, s.editor, s.project, domain.SavedView{Name: "ours", Shared: true}), domain.Conflict)

	views := got(s.SavedViews(ctx, s.viewer, s.project))(t)
	if len(views) != 2 || views[0].Name != "Ours" || views[0].Mine || views[1].Params != "q=dak" {
		t.Fatalf("the viewer has %+v", views)
	}
	wantCode(t, s.DeleteView(ctx, s.coordinator, s.project, views[1].ID), domain.NotFound)
	wantCode(t, s.DeleteView(ctx, s.editor, s.project, views[0].ID), domain.Forbidden)
	wantCode(t, s.DeleteView(ctx, s.coordinator, s.project, views[0].ID), "")
	if left := got(s.SavedViews(ctx, s.coordinator, s.project))(t); len(left) != 0 {
		t.Errorf("the coordinator has %+v", left)
	}
}
