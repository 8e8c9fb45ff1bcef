package domain

import (
	"net/url"
	"slices"
	"strings"
)

// SavedView is a name for the parameters of a topic list.
type SavedView struct {
	ID     string
	Name   string
	Params string // URL-encoded
	// Shared views are seen by every member; others by their owner alone.
	Shared bool
	// Mine says that the actor who read the view owns it.
	Mine bool
}

// Check trims the name, and refuses a view that would not open.
func (v *SavedView) Check(p *Project) error {
	if v.Name = strings.TrimSpace(v.Name); v.Name == "" {
		return Errorf(Invalid, "A view needs a name.")
	}
	if err := CheckText("The view's name", v.Name, 60); err != nil {
		return err
	}
	params, err := url.ParseQuery(v.Params)
	if v.Params = params.Encode(); err != nil || len(v.Params) > 8000 {
		return Errorf(Invalid, "This filter is too long, or cannot be read. Choose fewer values.")
	}
	if _, err := ParseTopicFilter(params, FilterContext{Project: p}); err != nil {
		return err
	}
	_, err = ParseTopicOrder(params, p)
	return err
}

// CanChangeView tells whether the actor may replace or delete the view.
func (a Access) CanChangeView(v SavedView) bool {
	return v.Mine && a.Has(Viewer) || v.Shared && a.Has(Coordinator)
}

// CarryView changes a view's parameters to suit the project's new settings.
func (r Reform) CarryView(p *Project, params url.Values) {
	if r.Cleared { // a custom field's parameter has the name of the field
		for _, end := range []string{"", ".from", ".to"} {
			params.Del(r.Field + end)
		}
		for _, name := range []string{"sort", "group", "col"} {
			params[name] = slices.DeleteFunc(params[name], func(value string) bool { return strings.TrimPrefix(value, "-") == r.Field })
		}
	}
	for _, facet := range p.Facets() {
		for i, value := range params[facet.Param] {
			if to, moved := r.Moved[value]; moved && facet.Field == r.Field {
				params[facet.Param][i] = to
			}
		}
	}
}

// RenameViewAssignee is Topic.RenameAssignee for a view's parameters.
func RenameViewAssignee(params url.Values, from, to string) {
	for _, name := range []string{"assignee", "co_assignee"} {
		for i, value := range params[name] {
			if value != Me && PersonKey(value) == PersonKey(from) {
				params[name][i] = to
			}
		}
	}
}
