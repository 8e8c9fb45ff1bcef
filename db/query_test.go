package db_test

import (
	"net/url"
	"slices"
	"testing"
	"time"

	"bcfhub/db"
	"bcfhub/domain"
)

func TestTopicQueries(t *testing.T) {
	s := newScene(t)
	today := time.Date(2030, 6, 15, 0, 0, 0, 0, time.UTC)
	s.raise(t, domain.Topic{Title: "Überzug 100%", Status: "Open", Priority: "Low", Labels: []string{"MEP", "Fire"}, Due: today.AddDate(0, 0, -1)})
	s.raise(t, domain.Topic{Title: "beam's end?", Status: "Closed", Priority: "Critical", AssignedTo: "Editor@Example.org", Due: today.AddDate(0, 0, -1)})
	s.raise(t, domain.Topic{Title: "Column", Status: "Open", Labels: []string{"Fire"}, Due: today})
	s.raise(t, domain.Topic{Title: "Deleted"})
	s.raise(t, domain.Topic{Title: "Duct"})
	wantCode(t, s.DeleteTopic(t.Context(), s.coordinator, s.project, domain.ByNumber(4)), "")
	project := got(s.Project(t.Context(), s.viewer, s.project))(t)

	fromURL := func(raw string) domain.Query {
		params := got(url.ParseQuery(raw))(t)
		return domain.Query{
			Filter: got(domain.ParseTopicFilter(params, domain.FilterContext{Project: project, Today: today}))(t),
			Order:  got(domain.ParseTopicOrder(params, project))(t),
		}
	}
	where := func(e domain.Expr) domain.Query { return domain.Query{Filter: e} }
	cases := []struct {
		query domain.Query
		want  []int64
	}{
		{fromURL(""), []int64{1, 2, 3, 5}},
		{fromURL("status=Open&status="), []int64{1, 3, 5}},
		{fromURL("status=Open&label=MEP"), []int64{1}},
		{fromURL("label="), []int64{2, 5}},
		{fromURL("assignee=editor@example.ORG"), []int64{2}},
		{fromURL("q=%C3%BCBERZUG"), []int64{1}},
		{fromURL("q=%25"), []int64{1}},
		{fromURL("q='s+end?"), []int64{2}},
		{fromURL("q=%233"), []int64{3}},
		{fromURL("due=overdue"), []int64{1}},
		{fromURL("due=week&due=none"), []int64{3, 5}},
		{fromURL("sort=priority"), []int64{2, 1, 3, 5}},
		{fromURL("sort=-due"), []int64{3, 2, 1, 5}},
		{fromURL("sort=title&status=Closed&status="), []int64{2, 5}},
		{where(domain.Not(domain.Compare("due_date", domain.OpLt, today))), []int64{3, 5}},
		{where(domain.Compare("labels", domain.OpNe, "MEP")), []int64{2, 3, 5}},
		{where(domain.Compare("title", domain.OpEndsWith, "umn")), []int64{3}},
		{where(domain.In[string]("guid")), nil},
		{where(domain.Expr{Op: domain.OpAny, Field: "labels", Args: []domain.Expr{domain.Compare(domain.Entry, domain.OpStartsWith, "M")}}), []int64{1}},
		{domain.Query{Skip: 1, Top: new(2)}, []int64{2, 3}},
		{domain.Query{Top: new(0)}, nil},
	}
	for _, c := range cases {
		var numbers []int64
		for _, topic := range got(s.Topics(t.Context(), s.viewer, s.project, c.query))(t) {
			numbers = append(numbers, topic.Number)
		}
		if !slices.Equal(numbers, c.want) {
			t.Errorf("%+v gives %v, want %v", c.query, numbers, c.want)
		}
	}

	for _, bad := range []domain.Expr{
		domain.Compare("title; --", domain.OpEq, "x"), domain.Compare("title", domain.OpEq, "\x00"),
		domain.Compare("due_date", domain.OpEq, "x"), domain.Compare("number", domain.OpContains, int64(1)),
	} {
		_, err := s.Topics(t.Context(), s.viewer, s.project, where(bad))
		wantCode(t, err, domain.Invalid)
	}

	// Topic 2 is closed, and still has its place between the open ones.
	place := got(s.TopicPosition(t.Context(), s.viewer, s.project, 2, fromURL("status=Open&sort=-number")))(t)
	if want := (domain.ListPosition{Position: 2, Total: 3, Previous: 3, Next: 1}); place != want {
		t.Errorf("place %+v, want %+v", place, want)
	}
}

func TestInternalFieldsAreNotOffered(t *testing.T) {
	offered := db.TopicQueryFields()
	for name, want := range map[string]bool{"assignees": true, "assignees_text": false, "excerpt": false, "element_count": false} {
		if _, ok := offered[name]; ok != want {
			t.Errorf("%s is offered: %v", name, ok)
		}
	}
}
