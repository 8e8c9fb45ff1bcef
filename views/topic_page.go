package views

import (
	"context"
	"encoding/json"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/a-h/templ"

	"bcfhub/domain"
)

// TopicDetail is what a topic's page shows.
type TopicDetail struct {
	Topic    *domain.Topic
	Timeline []domain.Moment
	// Params are those of the list that the reader came from, and Place is the topic's place in it.
	Params        url.Values
	Place         domain.Place
	ViewpointGUID string
	Members       []domain.Member
	Related       []*domain.Topic
	Documents     []domain.Document
	// List stands beside the topic in the split layout, and is nil otherwise.
	List *TopicList
	// Alerts stand above the fields and Panels below the description. Each needs an id.
	Alerts, Panels []templ.Component
	// Meeting is set if the page is part of one that is running.
	Meeting *domain.Meeting
}

// The most that one comment may have attached.
const (
	MaxReplyFiles = 10
	MaxReplyBytes = 100_000_000
)

// pageField is the named field as the project's pages mean it, or else as the log does.
func pageField(ctx context.Context, name string) domain.Field {
	if field, ok := EditableField(frame(ctx).Project, name); ok {
		return field
	}
	return fieldNamed(name)
}

func fieldNamed(name string) domain.Field {
	field, _ := domain.FieldByName(name)
	return field
}

func canSet(ctx context.Context, t *domain.Topic, field string) bool {
	return frame(ctx).Project.Access.CanSet(t, field)
}

func (d TopicDetail) assignees(ctx context.Context) []string {
	return frame(ctx).Project.Assignees(d.Members)
}

// listURL leads back to the page of the list that the topic is on.
func (d TopicDetail) listURL(ctx context.Context) string {
	if d.Meeting != nil {
		return MeetingURL(d.Meeting)
	}
	set := []string{"page", ""}
	if page := (d.Place.Position-1)/TopicsPerPage + 1; page > 1 && d.Params.Get("layout") != "board" {
		set[1] = strconv.Itoa(page)
	}
	if d.List != nil {
		set = append(set, "layout", "")
	}
	return withParams(here(ctx, "topics"), d.Params, set...) + "#topic-" + number(d.Topic)
}

// resolving is the state to which a reply may take the topic along, or "".
func resolving(ctx context.Context, t *domain.Topic) string {
	p := frame(ctx).Project
	if p.Access.CanMove(t) && !p.State(t.StateName()).Category.Settled() {
		for _, name := range p.StateNames(domain.CategoryResolved) {
			if p.Access.CanEnter(p.State(name)) {
				return name
			}
		}
	}
	return ""
}

// draft marks a form whose text the page script keeps in the browser until it is sent.
func draft(ctx context.Context, name string) templ.Attributes {
	return templ.Attributes{"data-draft": frame(ctx).User.ID + " " + name}
}

func (d TopicDetail) neighbourURL(ctx context.Context, number int64) string {
	return withParams(here(ctx, "topics", strconv.FormatInt(number, 10)), d.Params)
}

func (d TopicDetail) documentName(ref domain.DocumentRef) string {
	for _, document := range d.Documents {
		if document.GUID == ref.DocumentGUID {
			return document.Filename
		}
	}
	return ""
}

func (d TopicDetail) absentRelated() int { return len(d.Topic.Related) - len(d.Related) }

// posting makes a form post without a page load, where there is script.
func posting(action string) templ.Attributes {
	return templ.Attributes{"method": "post", "action": action, "hx-post": action, "hx-swap": "none"}
}

// replacing makes a link swap in the main part of another page, keeping the loaded models.
var replacing = templ.Attributes{
	"hx-boost": "true", "hx-target": "#main", "hx-select": "#main", "hx-swap": "outerHTML show:none", "hx-sync": "#main:replace",
}

// fieldValue puts the text form of a field's value into words.
func fieldValue(ctx context.Context, field, value string) string {
	switch field {
	case "assigned_to":
		return personName(ctx, value)
	case "due_date":
		if due, err := time.Parse(time.RFC3339Nano, value); err == nil {
			return dueDay(ctx, due).Format("2 Jan 2006")
		}
	case "labels", "reference_links":
		return strings.Join(listValue(value), ", ")
	case "co_assignees":
		people := listValue(value)
		for i, person := range people {
			people[i] = personName(ctx, person)
		}
		return strings.Join(people, ", ")
	}
	return value
}

func listValue(value string) []string {
	var list []string
	_ = json.Unmarshal([]byte(value), &list) // "" is the empty list
	return list
}

// lacking returns the entries of one list's text form that the other's has not, in the same form.
func lacking(list, other string) string {
	return domain.JSONText(slices.DeleteFunc(listValue(list), func(entry string) bool { return slices.Contains(listValue(other), entry) }))
}

func isWebLink(link string) bool {
	u, err := url.Parse(link)
	return err == nil && (u.Scheme == "http" || u.Scheme == "https")
}

// origin says by which way an event came.
func origin(e domain.Event) string {
	way := map[domain.Source]string{domain.SourceWeb: "Web", domain.SourceAPI: "API", domain.SourceImport: "Import"}[e.Source]
	if e.Via != "" {
		return way + ": " + e.Via
	}
	return way
}

var eventPhrases = map[domain.EventKind]string{
	domain.TopicCreated: "created the topic", domain.TopicDeleted: "deleted the topic", domain.TopicRestored: "restored the topic",
	domain.CommentDeleted: "deleted a comment", domain.ViewpointCreated: "added a viewpoint",
	domain.ViewpointUpdated: "changed a viewpoint", domain.ViewpointDeleted: "deleted a viewpoint",
}

// eventViews word the events that a phrase cannot. A feature adds its own to either in init.
var eventViews = map[domain.EventKind]func(domain.Event) templ.Component{}

func eventPhrase(e domain.Event) string {
	if e.Kind == domain.TopicCreated && e.Source == domain.SourceImport {
		return "imported the topic"
	}
	return eventPhrases[e.Kind]
}
