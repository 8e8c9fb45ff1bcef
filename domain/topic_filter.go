package domain

import (
	"cmp"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Facet is a filter on the topic list that offers a list of values. Its parameter may repeat:
// a topic then matches if it has any of the values.
type Facet struct {
	Param string // in the URL
	Label string
	Field string // in a query
}

// Facets lists the filters in the order in which the list offers them.
var Facets = []Facet{
	{"status", "Status", "state"},
	{"type", "Type", "topic_type"},
	{"priority", "Priority", "priority"},
	{"assignee", "Assignee", "assigned_to"},
	{"co_assignee", "Co-assignee", "co_assignees"},
	{"author", "Author", "creation_author"},
	{"label", "Label", "labels"},
	{"stage", "Stage", "stage"},
	{"discipline", "Discipline", "discipline"},
	{"floor", "Floor", "floor"},
	{"room", "Room", "room"},
	{"zone", "Zone", "zone"},
	{"model", "Model", "model"},
	{"storey", "Storey", "storey"},
	{"class", "IFC class", "ifc_class"},
	{"element", "Element", "element"},
}

// Facets returns the package's Facets and one for each custom field that is a choice or text.
func (p *Project) Facets() []Facet {
	facets := slices.Clone(Facets)
	for _, f := range p.Settings.Custom {
		if f.Kind == CustomChoice || f.Kind == CustomText {
			facets = append(facets, Facet{CustomPrefix + f.Key, f.Label, CustomPrefix + f.Key})
		}
	}
	return facets
}

// Me stands for the reader among the values of a facet of people.
const Me = "me"

// DueFilters are the values of the "due" parameter, with their labels.
var DueFilters = [][2]string{{"overdue", "Overdue"}, {"week", "Within a week"}, {"none", "No due date"}}

// CategoryFilters are the values of the "category" parameter, with their labels.
var CategoryFilters = [][2]string{{"open", "Open"}, {"active", "In progress"}, {"resolved", "Resolved"}, {"closed", "Closed"}}

// FilterContext is what a filter's meaning depends on besides its parameters.
type FilterContext struct {
	Project *Project
	// Today is the reader's date, as midnight UTC, which is how bare due dates are stored.
	Today time.Time
	// Zone is where the days of a range begin. nil means UTC.
	Zone *time.Location
}

// ParseTopicFilter turns the parameters of a topic list's URL into a query tree. An empty value
// of a facet means "not set". Unknown parameters are ignored.
func ParseTopicFilter(params url.Values, in FilterContext) (Expr, error) {
	search, err := Search(params.Get("q"))
	if err != nil {
		return Expr{}, err
	}
	all := search.Args
	for _, facet := range in.Project.Facets() {
		if values := params[facet.Param]; len(values) > 0 {
			all = append(all, facet.Match(in.Project, values...))
		}
	}
	for _, param := range []struct {
		name  string
		match func(string) (Expr, error)
	}{{"due", in.matchDue}, {"category", in.matchCategory}, {"topic", matchTopic}} {
		var options []Expr
		for _, value := range params[param.name] {
			option, err := param.match(value)
			if err != nil {
				return Expr{}, err
			}
			options = append(options, option)
		}
		if options != nil {
			all = append(all, Or(options...))
		}
	}
	for _, r := range in.Project.Ranges() {
		bounds, err := r.match(params, cmp.Or(in.Zone, time.UTC))
		if err != nil {
			return Expr{}, err
		}
		all = append(all, bounds...)
	}
	return And(all...), nil
}

// OfPeople tells whether the facet's values are people.
func (f Facet) OfPeople() bool {
	return f.Field == "assigned_to" || f.Field == "co_assignees" || f.Field == "creation_author"
}

// Match matches the topics that have one of the values. A member's address also stands for the
// names that are tied to it.
func (f Facet) Match(p *Project, values ...string) Expr {
	options := make([]Expr, len(values))
	for i, value := range values {
		switch {
		case value == "":
			options[i] = Compare(f.Field, OpEq, nil)
		case !f.OfPeople():
			options[i] = Compare(f.Field, OpEq, value)
		case value == Me && f.Field == "assigned_to":
			options[i] = p.Access.mine()
		default:
			options[i] = In(f.Field, p.NamesMeant(value)...)
		}
	}
	return Or(options...)
}

// NamesMeant returns the texts that one value of a facet of people stands for.
func (p *Project) NamesMeant(value string) []string {
	if value == Me {
		return p.Access.Names()
	}
	return p.NamesOf(value)
}

// mine matches the topics that are assigned to the actor or one of their teams, alone or with others.
func (a Access) mine() Expr {
	var options []Expr
	for _, name := range a.Names() {
		// The first test is cheap, and spares most topics the second.
		options = append(options, And(Compare("assignees_text", OpContains, name), Compare("assignees", OpEq, name)))
	}
	return Or(options...)
}

func (in FilterContext) matchDue(value string) (Expr, error) {
	switch value {
	case "overdue":
		return And(Compare("due_date", OpLt, in.Today), Not(In("state", in.Project.StateNames(CategoryResolved, CategoryClosed)...))), nil
	case "week":
		return And(Compare("due_date", OpGe, in.Today), Compare("due_date", OpLt, in.Today.AddDate(0, 0, 8))), nil
	case "none":
		return Compare("due_date", OpEq, nil), nil
	}
	return Expr{}, Errorf(Invalid, "due=%s is not a filter. Use overdue, week or none.", value)
}

func (in FilterContext) matchCategory(value string) (Expr, error) {
	switch category := Category(value); category {
	case CategoryOpen: // which takes in a topic without a status
		return Not(In("state", in.Project.StateNames(CategoryActive, CategoryResolved, CategoryClosed)...)), nil
	case CategoryActive, CategoryResolved, CategoryClosed:
		return In("state", in.Project.StateNames(category)...), nil
	}
	return Expr{}, Errorf(Invalid, "category=%s is not a filter. Use open, active, resolved or closed.", value)
}

func matchTopic(value string) (Expr, error) {
	number, err := strconv.ParseInt(strings.TrimPrefix(value, "#"), 10, 64)
	if err != nil {
		return Expr{}, Errorf(Invalid, "%q is not the number of a topic. Write it like 12.", value)
	}
	return ByNumber(number).Filter(), nil
}

// Day returns the date that t has in its own zone, as midnight UTC.
func Day(t time.Time) time.Time { return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC) }

// Overdue tells whether the topic is unsettled and was due before today, a Day.
func (p *Project) Overdue(t *Topic, today time.Time) bool {
	return !t.Due.IsZero() && t.Due.Before(today) && !p.State(t.StateName()).Category.Settled()
}
