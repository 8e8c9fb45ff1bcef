package domain

import (
	"cmp"
	"slices"
	"strings"
	"time"
)

// State is a step in a project's workflow. Several states may show tools the same BCF status.
type State struct {
	Name     string   `json:"name"`
	Category Category `json:"category"`
	Status   string   `json:"status"`
	// Role is the least that may move a topic into the state. Empty means whoever may move it.
	Role Role `json:"role,omitempty"`
}

// States returns the project's own states, then one for each status that none of them shows.
func (p *Project) States() []State {
	states := slices.Clone(p.Settings.States)
	for _, status := range p.Extensions.Statuses {
		if !slices.ContainsFunc(states, func(s State) bool { return s.Status == status || s.Name == status }) {
			states = append(states, p.plainState(status))
		}
	}
	return states
}

// plainState stands for a status outside the workflow. It takes the lowest role that opens its
// category, or else "closed" would get round the approval that "Closed" needs.
func (p *Project) plainState(status string) State {
	state, found := State{Name: status, Category: CategoryOf(status), Status: status}, false
	for _, own := range p.Settings.States {
		if own.Category == state.Category && (!found || slices.Index(Roles, own.Role) < slices.Index(Roles, state.Role)) {
			state.Role, found = own.Role, true
		}
	}
	return state
}

// State returns the state with this name. A name that the workflow lacks is a bare status.
func (p *Project) State(name string) State {
	if i := slices.IndexFunc(p.Settings.States, func(s State) bool { return s.Name == name }); i >= 0 {
		return p.Settings.States[i]
	}
	return p.plainState(name)
}

// StateNames lists the states in order, or only those of the given categories.
func (p *Project) StateNames(categories ...Category) []string {
	var names []string
	for _, state := range p.States() {
		if len(categories) == 0 || slices.Contains(categories, state.Category) {
			names = append(names, state.Name)
		}
	}
	return names
}

// StateName is the name of the topic's state.
func (t *Topic) StateName() string { return cmp.Or(t.State, t.Status) }

// Enter puts the topic into a state.
func (t *Topic) Enter(state State) {
	if t.State, t.Status = state.Name, state.Status; state.Name == state.Status {
		t.State = ""
	}
}

// CheckState refuses a name that the workflow lacks. Only a BCF status may bring a new one.
func (p *Project) CheckState(name string) error {
	if names := p.StateNames(); !slices.Contains(names, name) {
		return Errorf(Invalid, "The workflow has no state %.60q. Use one of: %s.", name, strings.Join(names, ", "))
	}
	return nil
}

// Move puts the topic into the workflow's state of that name, unless it is in it.
func (p *Project) Move(t *Topic, name string) error {
	if name == t.StateName() {
		return nil
	}
	if err := p.CheckState(name); err != nil {
		return err
	}
	t.Enter(p.State(name))
	return nil
}

// SettleState makes the topic's state agree with its status, which is all that BCF changes. A
// state that shows this status stays; otherwise the topic enters the first one that does.
func (p *Project) SettleState(t *Topic) {
	if t.State != "" && p.State(t.State).Status == t.Status {
		t.Enter(p.State(t.State))
		return
	}
	state := p.State(t.Status)
	if !slices.Contains(p.Settings.States, state) || state.Status != t.Status {
		if i := slices.IndexFunc(p.Settings.States, func(s State) bool { return s.Status == t.Status }); i >= 0 {
			state = p.Settings.States[i]
		}
	}
	t.Enter(state)
}

// CanEnter tells whether the actor's role may move topics into the state.
func (a Access) CanEnter(state State) bool { return state.Role == "" || a.Has(state.Role) }

// CheckMove refuses a move into a state that is closed to the actor. before is nil for a new topic.
func (p *Project) CheckMove(before, after *Topic) error {
	state := p.State(after.StateName())
	if before != nil && before.StateName() == state.Name || p.Access.CanEnter(state) {
		return nil
	}
	return p.Access.Require(state.Role, "move a topic to "+state.Name)
}

func (p *Project) stateField() Field {
	return Field{
		Name: "state", Label: "Status", Get: (*Topic).StateName,
		Set: func(t *Topic, name string) error {
			t.Enter(p.State(strings.TrimSpace(name)))
			return nil
		},
	}
}

// NoteSettled keeps Record.Settled in step with the topic's state. A topic that a file settles
// takes the file's date, and any other now.
func (p *Project) NoteSettled(t *Topic, source Source, now time.Time) {
	switch {
	case !p.State(t.StateName()).Category.Settled():
		t.Settled = time.Time{}
	case !t.Settled.IsZero():
	case source != SourceImport:
		t.Settled = now
	default:
		dates := []time.Time{t.Created, t.Modified}
		for _, c := range t.Comments {
			dates = append(dates, c.Date)
		}
		if t.Settled = slices.MaxFunc(dates, time.Time.Compare); t.Settled.IsZero() || t.Settled.After(now) {
			t.Settled = now
		}
	}
}
