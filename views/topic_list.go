package views

import (
	"context"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/a-h/templ"

	"bcfhub/domain"
)

// TopicList is one page of the topic list.
type TopicList struct {
	Params  url.Values // of the URL
	Topics  []*domain.Topic
	Total   int
	Page    int // from 1
	PerPage int
	// Choices are the values that each facet offers, by its parameter.
	Choices map[string][]string
}

// Pages is the number of pages.
func (l TopicList) Pages() int { return (l.Total + l.PerPage - 1) / l.PerPage }

// withParams appends params to path, with the pairs of name and value in set replacing theirs.
// An empty value in set removes the parameter.
func withParams(path string, params url.Values, set ...string) string {
	changed := url.Values{}
	maps.Copy(changed, params)
	for pair := range slices.Chunk(set, 2) {
		if changed.Set(pair[0], pair[1]); pair[1] == "" {
			changed.Del(pair[0])
		}
	}
	if len(changed) == 0 {
		return path
	}
	return path + "?" + changed.Encode()
}

func (l TopicList) pageURL(ctx context.Context, page int) string {
	return withParams(here(ctx, "topics"), l.Params, "page", strconv.Itoa(page))
}

// sortState gives a column's aria-sort, and the value of "sort" that a click on it sets.
func (l TopicList) sortState(column string) (state, next string) {
	switch sort := l.Params.Get("sort"); {
	case sort == column, sort == "" && column == "number":
		return "ascending", "-" + column
	case sort == "-"+column:
		return "descending", column
	}
	return "none", column
}

func (l TopicList) filtered() bool {
	return l.Params.Get("q") != "" || l.Params.Has("due") ||
		slices.ContainsFunc(domain.Facets, func(f domain.Facet) bool { return l.Params.Has(f.Param) })
}

// facetOptions pairs value and label. Values in the URL are offered even if the project lacks them.
func (l TopicList) facetOptions(ctx context.Context, facet domain.Facet) [][2]string {
	values := l.Choices[facet.Param]
	for _, chosen := range l.Params[facet.Param] {
		values = withValue(values, chosen)
	}
	if len(values) == 0 && !l.Params.Has(facet.Param) {
		return nil
	}
	var pairs [][2]string
	for _, value := range values {
		pairs = append(pairs, [2]string{value, personName(ctx, value)})
	}
	return append(pairs, [2]string{"", "None"})
}

// morphing makes a link or form bring the page up to date in place, keeping focus and open menus.
var morphing = templ.Attributes{
	"hx-target": "#main", "hx-select": "#main", "hx-swap": "morph", "hx-push-url": "true", "hx-sync": "#main:replace",
}

func today(ctx context.Context) time.Time { return domain.Day(frame(ctx).Now.In(frame(ctx).Zone)) }

func number(t *domain.Topic) string { return strconv.FormatInt(t.Number, 10) }

func title(t *domain.Topic) string {
	if t.Title == "" {
		return "Untitled"
	}
	return t.Title
}

func overdue(ctx context.Context, t *domain.Topic) bool {
	return frame(ctx).Project.Overdue(t, today(ctx))
}
