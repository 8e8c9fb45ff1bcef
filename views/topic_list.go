package views

import (
	"context"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/a-h/templ"

	"bcfhub/domain"
)

// TopicsPerPage is the length of a page of the list.
const TopicsPerPage = 50

// TopicList is one page of the topic list, in any layout.
type TopicList struct {
	Params url.Values // as ListParams gives them
	Topics []*domain.Topic
	Total  int
	Page   int // from 1
	// Choices are the values that each facet offers, by its parameter, and Counts how many topics
	// have each, for the facets that were counted.
	Choices map[string][]string
	Counts  map[string]map[string]int
	// Values holds the facets that LookedUp names, by parameter and topic number.
	Values map[string]map[int64]string
	// Excerpts hold the first words of the topics that Alike returns, by number.
	Excerpts map[int64]string
	// GroupSizes counts the topics of each group, on all pages.
	GroupSizes map[string]int
	// Lanes take the place of Topics on the board.
	Lanes []Lane
	Views []domain.SavedView
	// Undo is the batch that a plain form has just made.
	Undo string
	// Current is the topic beside the list, in the split layout.
	Current *domain.Topic
}

// Lane is a column of the board, with the first of its Total topics.
type Lane struct {
	Value  string
	Topics []*domain.Topic
	Total  int
}

// listActions add entries to the list's menu of further actions. A feature appends its own in init.
var listActions []func(TopicList) templ.Component

var (
	defaultColumns = []string{"cover", "status", "type", "priority", "assignee", "label", "due", "updated"}
	// displayParams say how topics are shown, where the others say which.
	displayParams = []string{"layout", "group", "sort", "col"}
	exportFormats = [][2]string{
		{"bcf-3.0", "BCF 3.0"}, {"bcf-2.1", "BCF 2.1"}, {"bcf-2.0", "BCF 2.0"}, {"pdf", "PDF report"}, {"xlsx", "Excel workbook"}, {"csv", "CSV"},
	}
)

// ListParams keeps of a URL's parameters those that describe a list, and drops what says nothing,
// so that equal lists have equal URLs.
func ListParams(params url.Values) url.Values {
	kept := url.Values{}
	for name, values := range params {
		single := name == "q" || slices.Contains(displayParams, name) || strings.HasSuffix(name, ".from") || strings.HasSuffix(name, ".to")
		switch {
		case name == "page", name == "undo", name == "viewpoint", name == "show", name == "compare", single && values[0] == "":
		case name == "layout" && values[0] == "table", name == "sort" && values[0] == "number":
		case name == "col" && slices.Equal(slices.Sorted(slices.Values(values)), slices.Sorted(slices.Values(append([]string{"title"}, defaultColumns...)))):
		default:
			kept[name] = slices.Sorted(slices.Values(values))
		}
	}
	return kept
}

// Pages is the number of pages.
func (l TopicList) Pages() int { return (l.Total + TopicsPerPage - 1) / TopicsPerPage }

// Paging is the place of the page in the list.
func (l TopicList) Paging() Paging {
	return Paging{Page: l.Page, PerPage: TopicsPerPage, Total: l.Total}
}

// Layout is table, gallery, board or split.
func (l TopicList) Layout() string {
	if layout := l.Params.Get("layout"); layout == "gallery" || layout == "board" || layout == "split" {
		return layout
	}
	return "table"
}

// TopicURL opens a topic as a part of this list.
func (l TopicList) TopicURL(t *domain.Topic) string {
	if l.Layout() == "board" && !l.Params.Has("group") { // so that Next goes down the lane
		return withParams(TopicURL(t), l.Params, "group", "status")
	}
	return withParams(TopicURL(t), l.Params)
}

// LaneFacet is the facet whose values are the board's lanes: one that dragging a card can set.
func (l TopicList) LaneFacet(p *domain.Project) domain.Facet {
	facet, ok := domain.FindFacet(p.Facets(), l.Params.Get("group"))
	if !ok || !slices.Contains(p.BulkFields(), facet.Field) {
		facet, _ = domain.FindFacet(p.Facets(), "status")
	}
	return facet
}

// LookedUp names the facets that the list shows and that a topic does not hold itself.
func (l TopicList) LookedUp(p *domain.Project) []domain.Facet {
	return slices.DeleteFunc(p.Facets(), func(f domain.Facet) bool {
		_, held := p.Field(f.Field)
		return f.Param != l.Params.Get("group") && (held || f.Param == "author" || l.Layout() != "table" || !l.shows(f.Param))
	})
}

// Alike returns the topics on show that their titles do not tell apart. Some checkers give all the same one.
func (l TopicList) Alike() []*domain.Topic {
	topics, uses := slices.Clone(l.Topics), map[string]int{"": 1}
	for _, lane := range l.Lanes {
		topics = append(topics, lane.Topics...)
	}
	for _, t := range topics {
		uses[t.Title]++
	}
	return slices.DeleteFunc(topics, func(t *domain.Topic) bool { return uses[t.Title] < 2 })
}

func (l TopicList) shows(column string) bool {
	if l.Params.Has("col") {
		return slices.Contains(l.Params["col"], column)
	}
	return slices.Contains(defaultColumns, column)
}

// columns are those to the right of the title, under which the labels stand.
func (l TopicList) columns(ctx context.Context) []domain.Facet {
	return slices.DeleteFunc(frame(ctx).Project.Columns(), func(f domain.Facet) bool { return f.Param == "label" || !l.shows(f.Param) })
}

// groups cuts the page's topics where the value to group by changes. Without one there is one group.
func (l TopicList) groups() []Lane {
	var groups []Lane
	sizes := map[string]int{}
	for value, size := range l.GroupSizes {
		sizes[strings.ToLower(value)] += size
	}
	for _, t := range l.Topics {
		value := l.Values[l.Params.Get("group")][t.Number]
		if len(groups) == 0 || !strings.EqualFold(groups[len(groups)-1].Value, value) {
			groups = append(groups, Lane{Value: value, Total: sizes[strings.ToLower(value)]})
		}
		last := &groups[len(groups)-1]
		last.Topics = append(last.Topics, t)
	}
	return groups
}

func (l TopicList) groupFacet(ctx context.Context) (domain.Facet, bool) {
	return domain.FindFacet(frame(ctx).Project.Facets(), l.Params.Get("group"))
}

// url is that of the same page with some parameters changed.
func (l TopicList) url(ctx context.Context, set ...string) string {
	return withParams(frame(ctx).Path, l.Params, set...)
}

// laneURL lists all of a lane's topics.
func (l TopicList) laneURL(ctx context.Context, facet domain.Facet, lane Lane) string {
	params := maps.Clone(l.Params)
	params[facet.Param] = []string{lane.Value}
	return withParams(here(ctx, "topics"), params, "layout", "", "group", "")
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

// BulkSummary words a result. verb is what was done to the topics.
func BulkSummary(result domain.BulkResult, verb string) string {
	if result.Changed == 0 {
		return "There was nothing to change."
	}
	summary := count(result.Changed, "topic") + " " + verb + "."
	if len(result.Skipped) == 0 {
		return summary
	}
	first := result.Skipped[0]
	return fmt.Sprintf("%s %d left alone, such as #%d: %.300v", summary, len(result.Skipped), first.Number, first.Reason)
}

// inList marks an element as a topic's row or card, for the page script.
func inList(t *domain.Topic) templ.Attributes {
	return templ.Attributes{"id": "topic-" + number(t), "data-number": number(t), "data-labels": domain.JSONText(t.Labels)}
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

func init() {
	maps.Copy(icons, map[string]string{
		"gallery":  "M2.5 2.5h4.5V7H2.5zM9 2.5h4.5V7H9zM2.5 9H7v4.5H2.5zM9 9h4.5v4.5H9z",
		"board":    "M2 2.5h3v11H2zM6.5 2.5h3v7h-3zM11 2.5h3v9h-3z",
		"split":    "M1.5 3h13v10h-13zM5 3v10M9.5 3v10",
		"filter":   "M2.5 4h11M4.5 8h7M6.5 12h3",
		"bookmark": "M4 2.5h8v11l-4-3-4 3z",
		"clip":     "M12.5 7.5l-4.6 4.6a3 3 0 01-4.2-4.2l5-5a2 2 0 012.8 2.8l-4.9 4.9a1 1 0 01-1.4-1.4L9.5 5",
		"keyboard": "M1.5 4h13v8h-13zM4 6.5h.01M6.7 6.5h.01M9.3 6.5h.01M12 6.5h.01M5 9.5h6",
		"work":     "M2 5h12v8H2zM5.5 5V3h5v2M2 8.5h12",
	})
}
