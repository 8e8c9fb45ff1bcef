package db_test

import (
	"slices"
	"testing"
	"time"

	"bcfhub/domain"
)

func (s scene) reform(t *testing.T, change func(*domain.Project) (domain.Reform, error)) error {
	_, err := s.ReformProject(t.Context(), s.coordinator, s.project, change)
	return err
}

func (s scene) change(t *testing.T, actor domain.Actor, number int64, change func(*domain.Topic)) error {
	_, err := s.EditTopic(t.Context(), actor, s.project, domain.ByNumber(number), func(t *domain.Topic) error { change(t); return nil })
	return err
}

func (s scene) numbered(t *testing.T, number int64) *domain.Topic {
	t.Helper()
	return got(s.Topic(t.Context(), s.viewer, s.project, domain.ByNumber(number)))(t)
}

func TestListsCarryTheirTopics(t *testing.T) {
	s := newScene(t)
	s.raise(t, domain.Topic{Title: "1", Priority: "High", Labels: []string{"HVAC", "MEP", "Fire"}})
	s.raise(t, domain.Topic{Title: "2", Priority: "Low", Labels: []string{"HVAC"}})
	wantCode(t, s.DeleteTopic(t.Context(), s.coordinator, s.project, domain.ByNumber(2)), "")
	set := func(field string, strict bool, entries ...domain.ListEntry) error {
		return s.reform(t, func(p *domain.Project) (domain.Reform, error) { return p.SetList(field, entries, strict) })
	}

	wantCode(t, set("labels", true, domain.ListEntry{Was: "MEP", Name: "MEP", Color: "teal"}, domain.ListEntry{Was: "HVAC", Name: "MEP"}), "")
	wantCode(t, set("priority", false, domain.ListEntry{Was: "High", Name: "Low"}, domain.ListEntry{Was: "Low", Name: "High"}), "")
	wantCode(t, set("labels", true, domain.ListEntry{Was: "Fire"}), domain.Conflict)
	wantSame(t, "restored", got(s.RestoreTopics(t.Context(), s.coordinator, s.project, domain.ByNumber(2).Filter()))(t), 1)

	one, two := s.numbered(t, 1), s.numbered(t, 2)
	if !slices.Equal(one.Labels, []string{"MEP", "Fire"}) || !slices.Equal(two.Labels, []string{"MEP"}) || one.Priority != "Low" || two.Priority != "High" {
		t.Errorf("got %v %s and %v %s", one.Labels, one.Priority, two.Labels, two.Priority)
	}
	if p := got(s.Project(t.Context(), s.viewer, s.project))(t); !slices.Equal(p.Extensions.Labels, []string{"MEP", "Fire"}) || p.Settings.Colors["labels"]["MEP"] != "teal" {
		t.Errorf("labels %v, colours %v", p.Extensions.Labels, p.Settings.Colors)
	}
	wantCode(t, s.change(t, s.editor, 1, func(t *domain.Topic) { t.Labels = []string{"HVAC"} }), domain.Invalid)
	wantCode(t, s.change(t, s.editor, 1, func(t *domain.Topic) { t.Priority = "Someday" }), "")
	_, err := s.ReformProject(t.Context(), s.editor, s.project, func(p *domain.Project) (domain.Reform, error) { return p.SetList("labels", nil, false) })
	wantCode(t, err, domain.Forbidden)
}

func TestWorkflowGuardsClosing(t *testing.T) {
	s := newScene(t)
	s.raise(t, domain.Topic{Title: "1", Status: "In Progress"})
	state := func(was, name, status string, category domain.Category, role domain.Role) domain.StateEntry {
		return domain.StateEntry{Was: was, State: domain.State{Name: name, Status: status, Category: category, Role: role}}
	}
	set := func(entries ...domain.StateEntry) {
		t.Helper()
		wantCode(t, s.reform(t, func(p *domain.Project) (domain.Reform, error) { return p.SetWorkflow(entries, false) }), "")
	}
	set(state("Open", "New", "Open", domain.CategoryOpen, ""), state("In Progress", "With the designer", "Open", domain.CategoryActive, ""),
		state("Closed", "Approved", "Closed", domain.CategoryClosed, domain.Coordinator))

	wantCode(t, s.change(t, s.editor, 1, func(t *domain.Topic) { t.Title, t.Status = "From a tool", "Open" }), "")
	if topic := s.numbered(t, 1); topic.StateName() != "With the designer" || topic.Status != "Open" || !topic.Settled.IsZero() {
		t.Errorf("state %q, status %q, settled %v", topic.StateName(), topic.Status, topic.Settled)
	}
	for _, status := range []string{"Closed", "closed", "Approved"} {
		wantCode(t, s.change(t, s.editor, 1, func(t *domain.Topic) { t.Status = status }), domain.Forbidden)
	}
	wantCode(t, s.change(t, s.coordinator, 1, func(t *domain.Topic) { t.Status = "Closed" }), "")
	if topic := s.numbered(t, 1); topic.StateName() != "Approved" || topic.Settled.IsZero() {
		t.Errorf("state %q, settled %v", topic.StateName(), topic.Settled)
	}
	set(state("Approved", "Approved", "Open", domain.CategoryActive, ""))
	if topic := s.numbered(t, 1); topic.StateName() != "Approved" || topic.Status != "Open" || !topic.Settled.IsZero() {
		t.Errorf("state %q, status %q, settled %v", topic.StateName(), topic.Status, topic.Settled)
	}
}

func TestRemovedCustomFieldLeavesNoValueAndNoKey(t *testing.T) {
	s := newScene(t)
	add := func(kind domain.CustomKind) (key string) {
		wantCode(t, s.reform(t, func(p *domain.Project) (domain.Reform, error) {
			field, err := p.AddCustomField("Cost (€)", kind)
			key = field.Key
			return domain.Reform{}, err
		}), "")
		return key
	}
	key := add(domain.CustomText)
	s.raise(t, domain.Topic{Title: "1", Own: domain.Own{Custom: map[string]string{key: "a lot"}}})
	wantCode(t, s.reform(t, func(p *domain.Project) (domain.Reform, error) { return p.RemoveCustomField(key) }), "")
	if again := add(domain.CustomNumber); key != "cost" || again != "cost_2" || s.numbered(t, 1).Custom != nil {
		t.Errorf("keys %q and %q, values %v", key, again, s.numbered(t, 1).Custom)
	}
	wantCode(t, s.change(t, s.editor, 1, func(t *domain.Topic) { t.Custom = map[string]string{"cost_2": "NaN"} }), domain.Invalid)
}

func TestDashboardCounts(t *testing.T) {
	s := newScene(t)
	s.raise(t, domain.Topic{Title: "1", Status: "Open", Due: time.Now(), Own: domain.Own{Discipline: "MEP"}})
	s.raise(t, domain.Topic{Title: "2", Status: "Open"})
	s.raise(t, domain.Topic{Title: "3", Status: "Closed", Due: time.Now(), Own: domain.Own{Discipline: "MEP"}})
	facets := got(new(domain.Project).FacetsNamed("discipline", "storey"))(t)
	d := got(s.Dashboard(t.Context(), s.viewer, s.project, domain.Expr{}, facets, time.Now().AddDate(0, 0, 21)))(t)
	if d.Total != 3 || d.Open != 2 || d.Overdue != 1 || *d.MedianDays != 0 || d.States["Closed"] != 1 ||
		d.Groups[0].Counts["MEP"] != 1 || d.Groups[1].Counts[""] != 2 ||
		!slices.Equal(d.Ages, []int{0, 0, 0, 2, 0, 0}) || !slices.Equal(d.Durations, []int{1, 0, 0, 0, 0, 0}) {
		t.Errorf("got %+v", d)
	}
	var weeks [][3]int
	for _, p := range d.Periods {
		weeks = append(weeks, [3]int{p.Raised, p.Settled, p.Open})
	}
	if want := [][3]int{{}, {}, {3, 1, 2}, {0, 0, 2}, {0, 0, 2}, {0, 0, 2}}; !slices.Equal(weeks, want) {
		t.Errorf("weeks %v, want %v", weeks, want)
	}
}
