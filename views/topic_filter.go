package views

import (
	"context"
	"maps"
	"net/url"
	"slices"
	"strings"

	"bcfhub/domain"
)

// barFacets have a button in the filter bar. The others share one menu.
var barFacets = []string{"status", "assignee", "priority"}

// builtInViews stand before the saved ones.
var builtInViews = []domain.SavedView{
	{Name: "All"},
	{Name: "Unresolved", Params: "category=active&category=open"},
	{Name: "Mine", Params: "assignee=me&category=active&category=open"},
	{Name: "Unassigned", Params: "assignee=&category=active&category=open"},
	{Name: "Overdue", Params: "due=overdue"},
}

// only returns the parameters that say how the list is shown, or else those that say what it holds.
func (l TopicList) only(display bool) url.Values {
	params := url.Values{}
	for name, values := range l.Params {
		if slices.Contains(displayParams, name) == display {
			params[name] = values
		}
	}
	return params
}

func (l TopicList) filtered() bool { return len(l.only(false)) > 0 }

// viewLink is a view's tab. A built-in view is only a filter, and keeps the display as it is.
func (l TopicList) viewLink(ctx context.Context, v domain.SavedView) (href string, current bool) {
	params, _ := url.ParseQuery(v.Params)
	if v.ID == "" {
		maps.Copy(params, l.only(true))
	}
	return withParams(here(ctx, "topics"), params), params.Encode() == l.Params.Encode()
}

// currentView is the place of the last view that is this list among builtInViews and l.Views, or -1.
func (l TopicList) currentView(ctx context.Context) int {
	for i, v := range slices.Backward(slices.Concat(builtInViews, l.Views)) {
		if _, current := l.viewLink(ctx, v); current {
			return i
		}
	}
	return -1
}

// facetOptions pairs value and label. Values in the URL are offered even if the project lacks them.
func (l TopicList) facetOptions(ctx context.Context, facet domain.Facet) [][2]string {
	if !l.offers(facet) {
		return nil
	}
	values := l.Choices[facet.Param]
	if facet.OfPeople() {
		values = append([]string{domain.Me}, values...)
	}
	for _, chosen := range l.Params[facet.Param] {
		values = withValue(values, chosen)
	}
	pairs := make([][2]string, 0, len(values)+1)
	for _, value := range append(slices.Clip(values), "") {
		pairs = append(pairs, [2]string{value, facetLabel(ctx, facet, value)})
	}
	return pairs
}

func (l TopicList) offers(facet domain.Facet) bool {
	return len(l.Choices[facet.Param]) > 0 || facet.OfPeople() || l.Params.Has(facet.Param) || strings.HasPrefix(facet.Param, domain.CustomPrefix)
}

func facetLabel(ctx context.Context, facet domain.Facet, value string) string {
	switch {
	case value == "":
		return "None"
	case !facet.OfPeople():
		return value
	case value == domain.Me:
		return "Me"
	}
	return personName(ctx, value)
}

// usable drops the facets that this project has no values for.
func (l TopicList) usable(ctx context.Context, facets []domain.Facet) []domain.Facet {
	all := frame(ctx).Project.Facets()
	return slices.DeleteFunc(facets, func(f domain.Facet) bool {
		return slices.Contains(all, f) && !l.offers(f) && !l.shows(f.Param) && l.Params.Get("group") != f.Param
	})
}

func (l TopicList) groupOptions(ctx context.Context) [][2]string {
	p := frame(ctx).Project
	options := [][2]string{{"", "Nothing"}}
	if l.Layout() == "board" {
		options = [][2]string{{"", "Status"}}
	}
	for _, f := range l.usable(ctx, p.Facets()) {
		if l.Layout() != "board" || f.Field != "state" && slices.Contains(p.BulkFields(), f.Field) {
			options = append(options, [2]string{f.Param, f.Label})
		}
	}
	return options
}

func (l TopicList) sortOptions(ctx context.Context) (options [][2]string) {
	fixed := []domain.Facet{{Param: "number", Label: "Number"}, {Param: "title", Label: "Title"}}
	for _, f := range slices.Concat(fixed, l.usable(ctx, frame(ctx).Project.Columns())) {
		options = append(options, [2]string{f.Param, f.Label}, [2]string{"-" + f.Param, f.Label + ", descending"})
	}
	return options
}

// chip is a filter in force, and the link that lifts it.
type chip struct{ label, value, without string }

func (l TopicList) chips(ctx context.Context) (chips []chip) {
	p := frame(ctx).Project
	add := func(param, label string, word func(string) string) {
		var words []string
		for _, value := range l.Params[param] {
			words = append(words, word(value))
		}
		if words != nil {
			chips = append(chips, chip{label, strings.Join(words, ", "), l.url(ctx, param, "")})
		}
	}
	among := func(options [][2]string) func(string) string {
		return func(value string) string {
			return options[max(0, slices.IndexFunc(options, func(o [2]string) bool { return o[0] == value }))][1]
		}
	}
	add("category", "Progress", among(domain.CategoryFilters))
	for _, f := range p.Facets() {
		add(f.Param, f.Label, func(value string) string { return facetLabel(ctx, f, value) })
	}
	add("due", "Due", among(domain.DueFilters))
	for _, r := range p.Ranges() {
		add(r.Param+".from", r.Label+" from", strings.TrimSpace)
		add(r.Param+".to", r.Label+" up to", strings.TrimSpace)
	}
	add("topic", "Number", strings.TrimSpace)
	return chips
}
