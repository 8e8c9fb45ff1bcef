package db_test

import (
	"errors"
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

func TestViewsFollowFieldsAndTeams(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	wantCode(t, s.reform(t, func(p *domain.Project) (domain.Reform, error) {
		return domain.Reform{}, errors.Join(failure(p.AddCustomField("Cost", domain.CustomNumber)), failure(p.AddCustomField("Lot", domain.CustomText)))
	}), "")
	team := s.team(t, "MEP")
	for name, params := range map[string]string{
		"a": "col=title&col=custom.cost&custom.cost.from=5&sort=-custom.cost&status=Open",
		"b": "custom.lot=A&group=custom.lot&q=custom.lot&sort=title",
		"c": "assignee=mep&assignee=MEP+North&co_assignee=MEP&label=MEP",
	} {
		wantCode(t, s.SaveView(ctx, s.viewer, s.project, domain.SavedView{Name: name, Params: params}), "")
	}
	for _, key := range []string{"cost", "lot"} {
		wantCode(t, s.reform(t, func(p *domain.Project) (domain.Reform, error) { return p.RemoveCustomField(key) }), "")
	}
	team.Name = "Services"
	got(s.SaveTeam(ctx, s.coordinator, s.project, team))(t)
	var params []string
	for _, view := range got(s.SavedViews(ctx, s.viewer, s.project))(t) {
		params = append(params, view.Params)
	}
	wantSame(t, "the views", params, []string{
		"col=title&status=Open", "q=custom.lot&sort=title", "assignee=Services&assignee=MEP+North&co_assignee=Services&label=MEP",
	})
}
