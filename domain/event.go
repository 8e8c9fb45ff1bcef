package domain

import "time"

// EventKind says what happened.
type EventKind string

// The kinds of event about topics, and about the project itself.
const (
	TopicCreated     EventKind = "topic.created"
	TopicUpdated     EventKind = "topic.updated"
	TopicDeleted     EventKind = "topic.deleted"
	TopicRestored    EventKind = "topic.restored"
	CommentCreated   EventKind = "comment.created"
	CommentUpdated   EventKind = "comment.updated"
	CommentDeleted   EventKind = "comment.deleted"
	ViewpointCreated EventKind = "viewpoint.created"
	ViewpointUpdated EventKind = "viewpoint.updated"
	ViewpointDeleted EventKind = "viewpoint.deleted"
	ProjectUpdated   EventKind = "project.updated"
	MemberUpdated    EventKind = "member.updated"
	DocumentCreated  EventKind = "document.created"
)

// Event is one entry in a project's log. Numbers commit in order and without gaps.
type Event struct {
	Number      int64
	Kind        EventKind
	TopicGUID   string // empty for an event about the project
	TopicNumber int64
	Subject     string // GUID of the comment, viewpoint or document; a member's address
	Changes     []Change
	At          time.Time
	Author      string
	Source      Source
	Via         string // the key, tool or file
	// Batch is shared by the events of one act on many topics, such as an import, a bulk edit or a
	// renaming. Undo finds them by it, and inboxes and chats tell of them at once.
	Batch string
}

// Change is a field's value before and after, in the text form of Field.Get. The fields of a
// comment are "comment", "viewpoint_guid" and "reply_to_comment_guid".
type Change struct {
	Field string `json:"field"`
	Old   string `json:"old,omitempty"`
	New   string `json:"new,omitempty"`
}

// Diff returns the events that lead from before to after, with Kind, Subject and Changes set.
// before is nil for a new topic. Dates and authors alone make no event.
func Diff(before, after *Topic) []Event {
	var events []Event
	if before == nil {
		before = &Topic{}
		events = append(events, Event{Kind: TopicCreated, Changes: fieldChanges(before, after)})
	} else {
		if !before.Deleted.IsZero() && after.Deleted.IsZero() {
			events = append(events, Event{Kind: TopicRestored})
		}
		if changes := fieldChanges(before, after); changes != nil {
			events = append(events, Event{Kind: TopicUpdated, Changes: changes})
		}
	}
	events = append(events, viewpointEvents(before, after)...)
	events = append(events, commentEvents(before, after)...)
	if before.Deleted.IsZero() && !after.Deleted.IsZero() {
		events = append(events, Event{Kind: TopicDeleted})
	}
	return events
}

func fieldChanges(before, after *Topic) []Change {
	var changes []Change
	for _, f := range FieldsOf(before, after) {
		changes = appendChange(changes, f.Name, f.Get(before), f.Get(after))
	}
	return changes
}

func appendChange(changes []Change, field, was, now string) []Change {
	if was == now {
		return changes
	}
	return append(changes, Change{Field: field, Old: was, New: now})
}

func commentChanges(was, now Comment) []Change {
	changes := appendChange(nil, "comment", was.Text, now.Text)
	changes = appendChange(changes, "viewpoint_guid", was.ViewpointGUID, now.ViewpointGUID)
	return appendChange(changes, "reply_to_comment_guid", was.ReplyTo, now.ReplyTo)
}

func commentEvents(before, after *Topic) []Event {
	var events []Event
	gone := make(map[string]Comment, len(before.Comments))
	for _, c := range before.Comments {
		gone[c.GUID] = c
	}
	for _, now := range after.Comments {
		was, existed := gone[now.GUID]
		delete(gone, now.GUID)
		if changes := commentChanges(was, now); !existed {
			events = append(events, Event{Kind: CommentCreated, Subject: now.GUID, Changes: changes})
		} else if changes != nil {
			events = append(events, Event{Kind: CommentUpdated, Subject: now.GUID, Changes: changes})
		}
	}
	for _, was := range before.Comments {
		if _, deleted := gone[was.GUID]; deleted {
			events = append(events, Event{Kind: CommentDeleted, Subject: was.GUID})
		}
	}
	return events
}

func viewpointEvents(before, after *Topic) []Event {
	var events []Event
	for _, now := range after.Viewpoints {
		if was := before.Viewpoint(now.GUID); was == nil {
			events = append(events, Event{Kind: ViewpointCreated, Subject: now.GUID})
		} else if JSONText(was) != JSONText(now) {
			events = append(events, Event{Kind: ViewpointUpdated, Subject: now.GUID})
		}
	}
	for _, was := range before.Viewpoints {
		if after.Viewpoint(was.GUID) == nil {
			events = append(events, Event{Kind: ViewpointDeleted, Subject: was.GUID})
		}
	}
	return events
}
