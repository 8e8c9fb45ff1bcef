package domain

import (
	"cmp"
	"slices"
	"strings"
)

// Categories lists the categories in the order of work.
var Categories = []Category{CategoryOpen, CategoryActive, CategoryResolved, CategoryClosed}

// StateEntry is one row of the workflow as a coordinator left it. An empty Name removes the
// state, and an empty Status shows tools the Name.
type StateEntry struct {
	Was string
	State
}

// SetWorkflow replaces the project's states, and with them its list of BCF statuses.
func (p *Project) SetWorkflow(entries []StateEntry, strict bool) (Reform, error) {
	rows := make([]ListEntry, len(entries))
	for i, e := range entries {
		rows[i] = ListEntry{Was: e.Was, Name: e.Name}
	}
	names, reform, err := reorder("state", p.StateNames(), rows)
	if err != nil {
		return reform, err
	}
	if len(names) == 0 {
		return reform, Errorf(Invalid, "A workflow needs at least one state.")
	}
	states, statuses := make([]State, len(names)), make([]string, len(names))
	for i, name := range names {
		if states[i], err = p.stateFrom(entries, name); err != nil {
			return reform, err
		}
		// Topics must enter the state anew to take its status.
		if _, moved := reform.Moved[name]; !moved && states[i].Status != p.State(name).Status {
			reform.Moved[name] = name
		}
		statuses[i] = states[i].Status
	}
	p.Settings.States, p.Extensions.Statuses = states, distinct(statuses, strings.TrimSpace)
	p.setStrict("topic_status", strict)
	return reform, nil
}

// stateFrom takes a state from the row that had its name all along, so that merging another into
// it changes nothing about it; else from the first row of that name; else as it was.
func (p *Project) stateFrom(entries []StateEntry, name string) (State, error) {
	named := func(e StateEntry) bool { return strings.TrimSpace(e.Name) == name }
	i := slices.IndexFunc(entries, func(e StateEntry) bool { return named(e) && e.Was == name })
	if i < 0 {
		if i = slices.IndexFunc(entries, named); i < 0 {
			return p.State(name), nil
		}
	}
	state := entries[i].State
	state.Name, state.Status = name, cmp.Or(strings.TrimSpace(state.Status), name)
	switch {
	case !slices.Contains(Categories, state.Category):
		return state, Errorf(Invalid, "%s: %q is not a category. Use open, active, resolved or closed.", name, state.Category)
	case state.Role != "" && !slices.Contains(Roles[1:], state.Role):
		return state, Errorf(Invalid, "%s: %q cannot move topics. Use responder, editor or coordinator.", name, state.Role)
	}
	return state, CheckText("A status", state.Status, MaxValue)
}
