package domain

import (
	"net/url"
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
	{"label", "Label", "labels"},
	{"stage", "Stage", "stage"},
	{"discipline", "Discipline", "discipline"},
	{"model", "Model", "model"},
	{"storey", "Storey", "storey"},
	{"class", "IFC class", "ifc_class"},
	{"element", "Element", "element"},
}

// DueFilters are the values of the "due" parameter, with their labels.
var DueFilters = [][2]string{{"overdue", "Overdue"}, {"week", "Within a week"}, {"none", "No due date"}}

// FilterContext is what a filter's meaning depends on besides its parameters.
type FilterContext struct {
	Project *Project
	// Today is the reader's date, as midnight UTC, which is how bare due dates are stored.
	Today time.Time
}

// ParseTopicFilter turns the parameters of a topic list's URL into a query tree. An empty value
// of a facet means "not set". Unknown parameters are ignored.
func ParseTopicFilter(params url.Values, in FilterContext) (Expr, error) {
	var all []Expr
	for _, facet := range Facets {
		if values := params[facet.Param]; len(values) > 0 {
			all = append(all, anyOf(facet.Field, values))
		}
	}
	for word := range strings.FieldsSeq(params.Get("q")) {
		all = append(all, matchWord(word))
	}
	if values := params["due"]; len(values) > 0 {
		due, err := matchDue(values, in)
		if err != nil {
			return Expr{}, err
		}
		all = append(all, due)
	}
	return And(all...), nil
}

func anyOf(field string, values []string) Expr {
	options := make([]Expr, len(values))
	for i, value := range values {
		if options[i] = Compare(field, OpEq, value); value == "" {
			options[i] = Compare(field, OpEq, nil)
		}
	}
	return Or(options...)
}

func matchWord(word string) Expr {
	var options []Expr
	for _, field := range []string{"title", "description"} {
		options = append(options, Expr{Op: OpContains, Field: field, Lower: true, Values: []any{strings.ToLower(word)}})
	}
	if number, err := strconv.ParseInt(strings.TrimPrefix(word, "#"), 10, 64); err == nil {
		options = append(options, Compare("number", OpEq, number))
	}
	return Or(options...)
}

func matchDue(values []string, in FilterContext) (Expr, error) {
	settled := in.Project.StateNames(CategoryResolved, CategoryClosed)
	var options []Expr
	for _, value := range values {
		switch value {
		case "overdue":
			options = append(options, And(Compare("due_date", OpLt, in.Today), Not(In("state", settled...))))
		case "week":
			options = append(options, And(Compare("due_date", OpGe, in.Today), Compare("due_date", OpLt, in.Today.AddDate(0, 0, 8))))
		case "none":
			options = append(options, Compare("due_date", OpEq, nil))
		default:
			return Expr{}, Errorf(Invalid, "due=%s is not a filter. Use overdue, week or none.", value)
		}
	}
	return Or(options...), nil
}

// Day returns the date that t has in its own zone, as midnight UTC.
func Day(t time.Time) time.Time { return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC) }

// Overdue tells whether the topic is unsettled and was due before today, a Day.
func (p *Project) Overdue(t *Topic, today time.Time) bool {
	return !t.Due.IsZero() && t.Due.Before(today) && !p.State(t.StateName()).Category.Settled()
}

var sortFields = map[string]string{
	"number": "number", "title": "title", "status": "status_rank", "type": "topic_type", "priority": "priority_rank",
	"assignee": "assigned_to", "due": "due_date", "created": "creation_date", "updated": "modified_date",
}

// ParseTopicOrder reads the "sort" parameter: a column's name, with "-" before it to descend.
// Without one, topics come by number.
func ParseTopicOrder(params url.Values) ([]Order, error) {
	name, desc := strings.CutPrefix(params.Get("sort"), "-")
	if name == "" {
		return nil, nil
	}
	field, ok := sortFields[name]
	if !ok {
		return nil, Errorf(Invalid, "Topics cannot be sorted by %q. Choose a column of the list.", name)
	}
	return []Order{{Field: field, Desc: desc, UnsetLast: true}}, nil
}
