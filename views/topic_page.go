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
	Assignees     []string
	Related       []*domain.Topic
	Documents     []domain.Document
	// Alerts stand above the fields and Panels below the description. Each needs an id.
	Alerts, Panels []templ.Component
}

// Editable tells whether the pages have a control for the named field.
func Editable(field string) bool {
	return slices.Contains([]string{
		"title", "description", "topic_status", "topic_type", "priority", "stage", "assigned_to", "due_date", "labels",
	}, field)
}

func fieldNamed(name string) domain.Field {
	field, _ := domain.FieldByName(name)
	return field
}

func canSet(ctx context.Context, t *domain.Topic, field string) bool {
	return frame(ctx).Project.Access.CanSet(t, field)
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
	"hx-boost": "true", "hx-target": "#main", "hx-select": "#main", "hx-swap": "outerHTML", "hx-sync": "#main:replace",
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
	}
	return value
}

func listValue(value string) []string {
	var list []string
	_ = json.Unmarshal([]byte(value), &list) // "" is the empty list
	return list
}

func dueInput(ctx context.Context, t *domain.Topic) string {
	if t.Due.IsZero() {
		return ""
	}
	return dueDay(ctx, t.Due).Format(time.DateOnly)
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
