package domain

import (
	"slices"
	"strings"
)

// Colors are what a value of a list can be tinted with. Each has a light and a dark form that
// keeps its text readable, which a free choice of colour would not.
var Colors = []string{"red", "orange", "yellow", "green", "teal", "blue", "purple", "pink"}

// ListFields names the Fields whose lists a coordinator edits directly. Statuses follow the workflow.
var ListFields = []string{"topic_type", "priority", "labels", "stage", "discipline"}

// Reform is what a change of settings asks of the project's topics.
type Reform struct {
	// Field is the name of the Field concerned, as Project.Field means it.
	Field string
	// Moved gives the new value for each old one. Topics that have an old one are carried along.
	Moved map[string]string
	// Dropped values must not be in use.
	Dropped []string
	// Cleared says that the field is gone, and its values with it.
	Cleared bool
}

// Affected matches the topics that Carry may change.
func (r Reform) Affected() Expr {
	if r.Cleared {
		return Compare(r.Field, OpNe, nil)
	}
	var old []string
	for value := range r.Moved {
		old = append(old, value)
	}
	return In(r.Field, old...)
}

// Carry changes a topic to suit the project's new settings.
func (r Reform) Carry(p *Project, t *Topic) {
	move := func(value string) string {
		if to, moved := r.Moved[value]; moved || r.Cleared {
			return to
		}
		return value
	}
	if r.Field == "labels" {
		t.Labels = distinct(t.Labels, move)
		return
	}
	field, _ := p.Field(r.Field)
	_ = field.Set(t, move(field.Get(t))) // these fields take any text
}

// ListEntry is one row of a list as a coordinator left it.
type ListEntry struct {
	// Was is the value that the row had, or "" for a new row. Name is "" to remove it.
	Was, Name, Color string
}

// reorder applies entries to a list. Rows with one name merge into the first of them. Values that
// no entry mentions arrived while the form was open, and stay at the end.
func reorder(field string, list []string, entries []ListEntry) ([]string, Reform, error) {
	reform := Reform{Field: field, Moved: map[string]string{}}
	var names []string
	for _, e := range entries {
		name := strings.TrimSpace(e.Name)
		if err := CheckText("A list entry", name, MaxValue); err != nil {
			return nil, reform, err
		}
		names = append(names, name)
		switch {
		case e.Was == name || !slices.Contains(list, e.Was):
		case name == "":
			reform.Dropped = append(reform.Dropped, e.Was)
		default:
			reform.Moved[e.Was] = name
		}
	}
	for _, value := range list {
		if !slices.ContainsFunc(entries, func(e ListEntry) bool { return e.Was == value }) {
			names = append(names, value)
		}
	}
	return distinct(names, strings.TrimSpace), reform, nil
}

// SetList replaces the order, names and colours of one of ListFields, and whether it is strict.
func (p *Project) SetList(field string, entries []ListEntry, strict bool) (Reform, error) {
	if !slices.Contains(ListFields, field) {
		return Reform{}, Errorf(NotFound, "There is no list %q. Use one of: %s.", field, strings.Join(ListFields, ", "))
	}
	list, reform, err := reorder(field, *p.List(field), entries)
	if err != nil {
		return reform, err
	}
	colors := map[string]string{}
	for name, color := range p.Settings.Colors[field] {
		if slices.Contains(list, name) && !slices.ContainsFunc(entries, func(e ListEntry) bool { return e.Was == name }) {
			colors[name] = color
		}
	}
	for _, e := range slices.Backward(entries) {
		if e.Color != "" && !slices.Contains(Colors, e.Color) {
			return reform, Errorf(Invalid, "%q is not a colour. Use one of: %s.", e.Color, strings.Join(Colors, ", "))
		}
		if name := strings.TrimSpace(e.Name); name != "" && e.Color != "" {
			colors[name] = e.Color
		}
	}
	if p.Settings.Colors == nil {
		p.Settings.Colors = map[string]map[string]string{}
	}
	*p.List(field), p.Settings.Colors[field] = list, colors
	p.setStrict(field, strict)
	return reform, nil
}

func (p *Project) setStrict(field string, strict bool) {
	if i := slices.Index(p.Settings.Strict, field); strict && i < 0 {
		p.Settings.Strict = append(p.Settings.Strict, field)
	} else if !strict && i >= 0 {
		p.Settings.Strict = slices.Delete(p.Settings.Strict, i, i+1)
	}
}

// IsStrict tells whether the named Field's list refuses new values.
func (p *Project) IsStrict(field string) bool { return slices.Contains(p.Settings.Strict, field) }
