package domain

import (
	"slices"
	"time"
)

// Moment is one entry in a topic's timeline: a comment, or else a change.
type Moment struct {
	At      time.Time
	Comment *Comment
	// Event is the change, or the event that brought the comment.
	Event Event
}

// Timeline merges a topic's comments, at their own dates, with its events. The topic's creation
// comes first, unless it was imported: then the import stands where it happened.
func Timeline(t *Topic, events []Event) []Moment {
	var moments []Moment
	brought := map[string]Event{}
	var created Event
	for _, e := range events {
		switch {
		case e.Kind == CommentCreated:
			brought[e.Subject] = e
			continue
		case e.Kind == TopicCreated:
			created = e
		case e.Kind == CommentUpdated, e.Kind == ViewpointCreated && e.At.Equal(created.At):
			continue
		}
		moments = append(moments, Moment{At: e.At, Event: e})
	}
	for i := range t.Comments {
		c := &t.Comments[i]
		moments = append(moments, Moment{At: c.Date, Comment: c, Event: brought[c.GUID]})
	}
	slices.SortStableFunc(moments, func(a, b Moment) int { return a.At.Compare(b.At) })
	return moments
}
