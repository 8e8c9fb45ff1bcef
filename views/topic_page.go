package views

import (
	"context"
	"encoding/json"
	"net/url"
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
	// Params are those of the list that the reader came from, and Listed is the topic's position in it.
	Params        url.Values
	Listed        domain.ListPosition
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
	if page := (d.Listed.Position-1)/TopicsPerPage + 1; page > 1 && d.Params.Get("layout") != "board" {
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

// draft marks a posting form whose text the page script keeps in the browser until the hub has taken it.
func draft(ctx context.Context, name string) templ.Attributes {
	return templ.Attributes{"data-draft": frame(ctx).User.ID + " " + name}
}

// mentionable gives the page script the people to offer after "@". A page needs it once.
func mentionable(ctx context.Context) templ.Attributes {
	return templ.Attributes{"data-people": domain.JSONText(frame(ctx).Names)}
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

func isWebLink(link string) bool {
	u, err := url.Parse(link)
	return err == nil && (u.Scheme == "http" || u.Scheme == "https")
}
