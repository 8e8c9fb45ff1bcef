package db_test

import (
	"fmt"
	"maps"
	"net/url"
	"testing"
	"time"

	"bcfhub/domain"
)

// listed gives the numbers of the topics at a list's URL, like "[1 3]".
func (s scene) listed(t *testing.T, actor domain.Actor, query string) string {
	t.Helper()
	params, project := got(url.ParseQuery(query))(t), got(s.Project(t.Context(), actor, s.project))(t)
	var numbers []int64
	for _, topic := range got(s.Topics(t.Context(), actor, s.project, domain.Query{
		Filter: got(domain.ParseTopicFilter(params, domain.FilterContext{Project: project}))(t),
		Order:  got(domain.ParseTopicOrder(params, project))(t),
	}))(t) {
		numbers = append(numbers, topic.Number)
	}
	return fmt.Sprint(numbers)
}

func TestSearchIsBlindToCaseAndAccents(t *testing.T) {
	s := newScene(t)
	const element = "2O2Fr$t4X7Zf8NOew3FLOH"
	first := s.raise(t, domain.Topic{Title: "Luchtkanaal door FAÇADE", Description: "Straße 100%", Comments: []domain.Comment{{Text: "Gjennomføring, Łódź"}}})
	s.raise(t, domain.Topic{Title: "ΟΔΌΣ Ёлка İSTANBUL", Description: "level 1", Viewpoints: []domain.Viewpoint{{Selection: []domain.Component{{IfcGUID: element}}}}})
	s.raise(t, domain.Topic{Title: "風管與樑碰撞 ﾀﾞｸﾄ Đường ống", Description: "جِدَار Cafe\u0301 door 벽체"})
	for q, want := range map[string]string{
		"facade": "[1]", "KANAAL": "[1]", "strasse": "[1]", "gjennomforing lodz": "[1]", "%": "[1]", "_": "[]", "' ?": "[]",
		"οδος": "[2]", "елка": "[2]", "istanbul": "[2]", "碰撞": "[3]", "ダクト": "[3]", "タクト": "[]", "duong ong": "[3]",
		"جدار": "[3]", "CAFÉ": "[3]", "벽": "[3]", "door": "[1 3]", "facade door": "[1]", `"door facade"`: "[1]", `"facade door"`: "[]",
		"#1": "[1]", "1": "[1 2]", "3": "[3]", element: "[2]", first.GUID: "[1]", "  ": "[1 2 3]",
	} {
		if found := s.listed(t, s.viewer, "q="+url.QueryEscape(q)); found != want {
			t.Errorf("%q finds %s, want %s", q, found, want)
		}
	}
	got(s.EditTopic(t.Context(), s.editor, s.project, domain.ByNumber(1), func(t *domain.Topic) error {
		t.Comments[0].Text = "Sparing"
		return nil
	}))(t)
	if old, now := s.listed(t, s.viewer, "q=lodz"), s.listed(t, s.viewer, "q=sparing"); old != "[]" || now != "[1]" {
		t.Errorf("after an edit the old text finds %s and the new %s", old, now)
	}
}

func TestFiltersGroupsAndCounts(t *testing.T) {
	s := newScene(t)
	got(s.ReformProject(t.Context(), s.coordinator, s.project, func(p *domain.Project) (domain.Reform, error) {
		p.Settings.Custom = []domain.CustomField{
			{Key: "cost", Label: "Cost", Kind: domain.CustomNumber}, {Key: "lot", Label: "Lot", Kind: domain.CustomText},
		}
		return domain.Reform{}, nil
	}))(t)
	due := time.Date(2030, 5, 1, 0, 0, 0, 0, time.UTC)
	s.raise(t, domain.Topic{Title: "1", Status: "Closed", AssignedTo: "Responder@example.org", Labels: []string{"b", "a"}, Due: due})
	s.raise(t, domain.Topic{Title: "2", Status: "Open", AssignedTo: "x@example.org; responder@example.org", Own: domain.Own{Custom: map[string]string{"cost": "100", "lot": "A"}}})
	s.raise(t, domain.Topic{Title: "3", Status: "In Progress", Labels: []string{"a"}, Own: domain.Own{CoAssignees: []string{"responder@example.org"}, Custom: map[string]string{"cost": "20"}}})
	s.raise(t, domain.Topic{Title: "4", AssignedTo: "first.responder@example.org"})
	for query, want := range map[string]string{
		"assignee=me": "[1 2 3]", "co_assignee=me": "[3]", "author=me": "[]", "author=editor@example.org&topic=2&topic=4": "[2 4]",
		"category=open": "[2 4]", "category=active&category=closed": "[1 3]",
		"custom.lot=A": "[2]", "custom.lot=": "[1 3 4]", "custom.cost.from=20&custom.cost.to=99.5": "[3]", "sort=custom.cost": "[3 2 1 4]",
		"due.from=2030-05-01&due.to=2030-05-01": "[1]", "due.to=2030-04-30": "[]", "created.to=2001-01-01": "[]", "updated.from=2001-01-01": "[1 2 3 4]",
		"group=storey&sort=model": "[1 2 3 4]", "group=status": "[2 3 1 4]", "group=label&sort=-number": "[3 1 4 2]",
	} {
		if found := s.listed(t, s.responder, query); found != want {
			t.Errorf("%s lists %s, want %s", query, found, want)
		}
	}
	for field, want := range map[string]map[string]int{
		"labels": {"a": 2, "b": 1, "": 2}, domain.Joined + "labels": {"a, b": 1, "a": 1, "": 2}, "custom.lot": {"A": 1, "": 3}, "storey": {"": 4},
	} {
		if counts := got(s.TopicCounts(t.Context(), s.viewer, s.project, domain.Expr{}, field))(t); !maps.Equal(counts, want) {
			t.Errorf("%s counts %v, want %v", field, counts, want)
		}
	}
	work := got(s.MyWork(t.Context(), s.responder, url.Values{"assignee": {domain.Me}}, domain.FilterContext{}, 1))(t)
	if len(work) != 1 || work[0].Total != 3 || len(work[0].Topics) != 1 || work[0].Topics[0].Number != 1 {
		t.Errorf("the responder's work is %+v", work)
	}
}

func TestMineAmongNamesWithCommas(t *testing.T) {
	s := newScene(t)
	for _, assignee := range []string{"Doe, Jane; Roe, Jim", "Roe, Jim", "Roe, Jimmy; Doe, Jim"} {
		s.raise(t, domain.Topic{Title: "Duct", AssignedTo: assignee})
	}
	wantCode(t, s.TiePerson(t.Context(), s.coordinator, s.project, "Roe, Jim", s.responder.User.Email), "")
	wantSame(t, "mine", s.listed(t, s.responder, "assignee=me"), "[1 2]")
}
