package bcfapi

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"bcfhub/domain"
)

// topicFields are what a client sets, in both versions.
type topicFields struct {
	Title          string    `json:"title"`
	Description    string    `json:"description,omitempty"`
	Type           string    `json:"topic_type,omitempty"`
	Status         string    `json:"topic_status,omitempty"`
	Priority       string    `json:"priority,omitempty"`
	Stage          string    `json:"stage,omitempty"`
	AssignedTo     string    `json:"assigned_to,omitempty"`
	Due            timestamp `json:"due_date,omitzero"`
	Index          *int      `json:"index,omitempty"`
	Labels         []string  `json:"labels,omitzero"`
	ReferenceLinks []string  `json:"reference_links,omitzero"`
	Snippet        *snippet  `json:"bim_snippet,omitempty"`
}

type topicInput struct {
	GUID string `json:"guid,omitempty" doc:"The GUID that a new topic is to have."`
	topicFields
}

type topic21 struct {
	GUID string `json:"guid"`
	topicFields
	Created       timestamp           `json:"creation_date"`
	CreatedBy     string              `json:"creation_author"`
	Modified      timestamp           `json:"modified_date,omitzero" doc:"When the hub last changed the topic or anything under it."`
	ModifiedBy    string              `json:"modified_author,omitempty"`
	Authorization *topicAuthorization `json:"authorization,omitempty"`
}

type topic30 struct {
	topic21
	ServerAssignedID string `json:"server_assigned_id" doc:"The topic's number in the project."`
}

// snippet has pointers because all four parts are mandatory (3.0, section 3.2.2).
type snippet struct {
	Type      *string `json:"snippet_type"`
	External  *bool   `json:"is_external"`
	Reference *string `json:"reference"`
	Schema    *string `json:"reference_schema"`
}

func newTopic21(t *domain.Topic, auth *topicAuthorization) topic21 {
	out := topic21{
		GUID: t.GUID, Created: timestamp(t.Created), CreatedBy: t.CreatedBy,
		Modified: timestamp(t.Changed), ModifiedBy: t.ChangedBy, Authorization: auth,
		topicFields: topicFields{
			Title: t.Title, Description: t.Description, Type: t.Type, Status: t.Status, Priority: t.Priority,
			Stage: t.Stage, AssignedTo: t.AssignedTo, Due: timestamp(t.Due), Index: t.Index,
			Labels: orEmpty(t.Labels), ReferenceLinks: orEmpty(t.ReferenceLinks),
		},
	}
	if s := t.Snippet; s != nil {
		out.Snippet = &snippet{&s.Type, &s.External, &s.Reference, &s.Schema}
	}
	return out
}

func newTopic30(t *domain.Topic, auth *topicAuthorization) topic30 {
	return topic30{newTopic21(t, auth), strconv.FormatInt(t.Number, 10)}
}

// apply replaces the fields that the standard defines, and leaves the rest of t alone.
func (in topicFields) apply(t *domain.Topic) error {
	t.Title, t.Description, t.Type, t.Status = in.Title, in.Description, in.Type, in.Status
	t.Priority, t.Stage, t.AssignedTo, t.Due, t.Index = in.Priority, in.Stage, in.AssignedTo, time.Time(in.Due), in.Index
	t.Labels = in.Labels
	t.ReferenceLinks = slices.DeleteFunc(slices.Clone(in.ReferenceLinks), func(link string) bool { return strings.TrimSpace(link) == "" })

	s, old := in.Snippet, t.Snippet
	if s == nil || *s == (snippet{}) {
		t.Snippet = nil
		return nil
	}
	if s.Type == nil || s.External == nil || s.Reference == nil || s.Schema == nil {
		return domain.Errorf(domain.Invalid, "bim_snippet needs all of snippet_type, is_external, reference and reference_schema.")
	}
	t.Snippet = &domain.Snippet{Type: *s.Type, External: *s.External, Reference: *s.Reference, Schema: *s.Schema}
	if old != nil && (!t.Snippet.External || old.External && old.Reference == t.Snippet.Reference) {
		t.Snippet.Content = old.Content
	}
	return nil
}
