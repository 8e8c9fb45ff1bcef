package domain

import (
	"slices"
	"testing"
)

func TestSettleState(t *testing.T) {
	p := &Project{Settings: Settings{States: []State{
		{Name: "New", Status: "Open"}, {Name: "Waiting", Status: "Open"},
		{Name: "Approved", Status: "Closed"}, {Name: "Closed", Status: "Closed"},
	}}}
	for _, c := range []struct{ why, state, status, want string }{
		{"the same status leaves the richer state", "Waiting", "Open", "Waiting"},
		{"a new status enters its first state", "Approved", "Open", "New"},
		{"the state named as the status comes before that", "Waiting", "Closed", "Closed"},
		{"a status outside the workflow stands for itself", "Waiting", "Parked", "Parked"},
		{"a removed state gives way", "Gone", "Open", "New"},
		{"a state's name sent as status enters that state", "", "Waiting", "Waiting"},
	} {
		topic := &Topic{Status: c.status, Own: Own{State: c.state}}
		p.SettleState(topic)
		if topic.StateName() != c.want || topic.Status != p.State(c.want).Status {
			t.Errorf("%s: got state %q with status %q, want %q", c.why, topic.StateName(), topic.Status, c.want)
		}
	}
}

func TestCopiedWorkflowMovesNoTopicAndKeepsItsRoles(t *testing.T) {
	p := &Project{Extensions: DefaultExtensions()}
	used := []*Topic{{Status: "Open"}, {Status: "closed"}}
	p.CopySettings(&Project{Settings: Settings{States: []State{
		{Name: "New", Status: "Open", Category: CategoryOpen},
		{Name: "Closed", Status: "Closed", Category: CategoryClosed, Role: Coordinator},
	}}}, used)
	for _, topic := range used {
		was := topic.StateName()
		if p.SettleState(topic); topic.StateName() != was || !slices.Contains(p.StateNames(), was) {
			t.Errorf("%q became %q among %v", was, topic.StateName(), p.StateNames())
		}
	}
	if p.State("Closed").Role != Coordinator || p.State("closed").Role != Coordinator {
		t.Errorf("closing needs no approval in %+v", p.States())
	}
}
