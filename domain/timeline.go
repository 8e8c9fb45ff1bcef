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
	// Replies are the comments that answer this one or each other, by date.
	Replies []Moment
}

// Timeline merges a topic's comments, at their own dates, with its events, which come oldest
// first. A move in the workflow shows as one change of "state", from name to name.
func Timeline(t *Topic, events []Event) []Moment {
	var moments []Moment
	brought := map[string]Event{}
	var created, commented Event
	for _, e := range withStateNames(t, events) {
		switch {
		case e.Kind == CommentCreated:
			brought[e.Subject], commented = e, e
			continue
		case e.OfMerge():
			continue
		case e.Kind == TopicCreated:
			created = e
		case e.Kind == CommentUpdated, e.Kind == ViewpointCreated && e.At.Equal(created.At):
			continue
		case e.Kind == TopicUpdated && len(e.Changes) == 0:
			continue
		case e.Kind == TopicUpdated && e.Source == SourceWeb && e.At.Equal(commented.At) && e.Changes[0].Field == "document_references":
			continue // the comment shows its own files
		}
		moments = append(moments, Moment{At: e.At, Event: e})
	}
	// At the same instant a comment comes before the change that it explains, but not before the topic.
	moments = append(moments, threads(t.Comments, brought)...)
	rank := func(m Moment) int {
		switch {
		case m.Comment != nil:
			return 1
		case m.Event.Kind == TopicCreated:
			return 0
		}
		return 2
	}
	slices.SortStableFunc(moments, func(a, b Moment) int {
		if a.At.Equal(b.At) {
			return rank(a) - rank(b)
		}
		return a.At.Compare(b.At)
	})
	return moments
}

// threads puts each reply under the comment that began its thread. Files may answer a comment that
// is gone, or a later one, or go round in a circle: such a reply begins a thread itself.
func threads(comments []Comment, brought map[string]Event) []Moment {
	all := make([]Moment, len(comments))
	for i := range comments {
		all[i] = Moment{At: comments[i].Date, Comment: &comments[i], Event: brought[comments[i].GUID]}
	}
	slices.SortStableFunc(all, func(a, b Moment) int { return a.At.Compare(b.At) })
	var roots []Moment
	thread := map[string]int{}
	for _, m := range all {
		i, ok := thread[m.Comment.ReplyTo]
		if ok {
			roots[i].Replies = append(roots[i].Replies, m)
		} else {
			i, roots = len(roots), append(roots, m)
		}
		thread[m.Comment.GUID] = i
	}
	return roots
}

// withStateNames works back from the topic as it is, since an event holds only the half that changed.
func withStateNames(t *Topic, events []Event) []Event {
	events = slices.Clone(events)
	then := Topic{Status: t.Status, Own: Own{State: t.State}}
	for i, e := range slices.Backward(events) {
		if e.Kind != TopicUpdated {
			continue
		}
		move := Change{Field: "state", New: then.StateName()}
		var others []Change
		for _, change := range e.Changes {
			switch change.Field {
			case "topic_status":
				then.Status = change.Old
			case "state":
				then.State = change.Old
			default:
				others = append(others, change)
			}
		}
		events[i].Changes = append(appendChange(nil, move.Field, then.StateName(), move.New), others...)
	}
	return events
}
