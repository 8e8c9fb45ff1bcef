package views

import (
	"slices"

	"github.com/a-h/templ"

	"bcfhub/domain"
)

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

// lacking returns the entries of one list's text form that the other's has not, in the same form.
func lacking(list, other string) string {
	others := listValue(other)
	return domain.JSONText(slices.DeleteFunc(listValue(list), func(entry string) bool { return slices.Contains(others, entry) }))
}
