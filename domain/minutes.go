package domain

import (
	"slices"
	"strings"
	"time"
)

// decisionMark starts a comment that records a decision. As plain text, it reaches every BCF tool.
const decisionMark = "Decision:"

// DecisionComment returns the comment that records a decision.
func DecisionComment(text string) (Comment, error) {
	if text, _ = cutDecision(text); text == "" {
		return Comment{}, Errorf(Invalid, "A decision needs text. Write what was agreed.")
	}
	return Comment{Text: decisionMark + " " + text}, nil
}

func cutDecision(text string) (rest string, marked bool) {
	text = strings.TrimSpace(text)
	if len(text) >= len(decisionMark) && strings.EqualFold(text[:len(decisionMark)], decisionMark) {
		return strings.TrimSpace(text[len(decisionMark):]), true
	}
	return text, false
}

// Minutes are what a meeting did, read from the log.
type Minutes struct {
	*Meeting
	// Items has an entry for each topic that was shown, changed or raised, in the agenda's order.
	Items []Minute
	// Left is the rest of the agenda.
	Left []AgendaItem
}

// Minute is what a meeting did with one topic.
type Minute struct {
	// Topic has the title, state, assignee and due date with which it left the meeting.
	Topic  *Topic
	Raised bool
	// Changes go from before the meeting to after it. A move in the workflow is one of "state".
	Changes             []Change
	Decisions, Comments []Remark
}

// Remark is a comment as it stood when the meeting ended.
type Remark struct {
	GUID, Author, Text string
	At                 time.Time
}

// Quiet tells whether the topic was only looked at.
func (m Minute) Quiet() bool {
	return !m.Raised && len(m.Changes)+len(m.Decisions)+len(m.Comments) == 0
}

// Tally counts the decisions that were recorded, and the topics that were changed or raised.
func (m *Minutes) Tally() (decisions, changed int) {
	for _, item := range m.Items {
		if decisions += len(item.Decisions); item.Raised || len(item.Changes) > 0 {
			changed++
		}
	}
	return decisions, changed
}

// Sitting says which events are a meeting's own.
type Sitting struct {
	// Joined holds, by address, the newest event when each attendee came.
	Joined map[string]int64
	Last   int64
}

func (s Sitting) made(e Event) bool {
	joined, attends := s.Joined[e.Author]
	return attends && joined < e.Number && e.Number <= s.Last && e.Source != SourceImport
}

// outcomeFields are those that a Minute's Topic has as they were.
var outcomeFields = []string{"title", "topic_status", "state", "assigned_to", "due_date"}

// Minute sums up a topic, given as it is now, by its events since the meeting began, oldest first.
// Among them are those of the comments of topics that are merged into it.
func (s Sitting) Minute(t *Topic, events []Event) Minute {
	m := Minute{Topic: s.rewind(t, events)}
	var remarks []Remark
	for _, e := range withStateNames(t, events) {
		known := slices.IndexFunc(remarks, func(r Remark) bool { return r.GUID == e.Subject })
		switch {
		case e.Kind == CommentDeleted && known >= 0: // what is deleted later must not live on here
			remarks = slices.Delete(remarks, known, known+1)
		case e.Kind == CommentUpdated && known >= 0 && e.Number <= s.Last:
			remarks[known].Text = commentText(e, remarks[known].Text)
		case !s.made(e):
		case e.Kind == CommentCreated && e.OfMerge() && !(Comment{Text: commentText(e, "")}).TellsOfMerge(): // it has only moved here
		case e.Kind == CommentCreated:
			remarks = append(remarks, Remark{GUID: e.Subject, Author: e.Author, Text: commentText(e, ""), At: e.At})
		case e.Kind == TopicCreated:
			m.Raised = true
		case e.Kind == TopicUpdated:
			m.note(e.Changes)
		}
	}
	m.Changes = slices.DeleteFunc(m.Changes, func(c Change) bool { return c.Old == c.New })
	for _, r := range remarks {
		var decided bool
		switch r.Text, decided = cutDecision(r.Text); {
		case r.Text == "":
		case decided:
			m.Decisions = append(m.Decisions, r)
		default:
			m.Comments = append(m.Comments, r)
		}
	}
	return m
}

func (s Sitting) rewind(t *Topic, events []Event) *Topic {
	then := t.Clone()
	for _, e := range slices.Backward(events) {
		for _, c := range e.Changes {
			if e.Number > s.Last && e.Kind == TopicUpdated && slices.Contains(outcomeFields, c.Field) {
				field, _ := FieldByName(c.Field)
				_ = field.Set(then, c.Old) // it is what Get gave
			}
		}
	}
	return then
}

func (m *Minute) note(changes []Change) {
	for _, c := range changes {
		if at := slices.IndexFunc(m.Changes, func(earlier Change) bool { return earlier.Field == c.Field }); at >= 0 {
			m.Changes[at].New = c.New
		} else if DescribeChanges([]Change{c}) != "" {
			m.Changes = append(m.Changes, c)
		}
	}
}

func commentText(e Event, otherwise string) string {
	for _, c := range e.Changes {
		if c.Field == "comment" {
			return c.New
		}
	}
	return otherwise
}

// Word puts one of a Minute's Changes in words: the field's label, and what became of it. name
// gives a person's name.
func (p *Project) Word(c Change, name func(string) string, zone *time.Location) (label, outcome string) {
	field, ok := p.Field(c.Field)
	if !ok {
		field, _ = FieldByName(c.Field)
	}
	value := func(text string) string {
		var t Topic
		_ = field.Set(&t, text) // it is what Get gave
		switch c.Field {
		case "assigned_to":
			return name(text)
		case "due_date":
			if day, err := time.Parse(time.DateOnly, dueDay(t.Due, zone)); err == nil {
				return day.Format("2 Jan 2006")
			}
		case "labels":
			return strings.Join(t.Labels, ", ")
		case "co_assignees":
			for i, person := range t.CoAssignees {
				t.CoAssignees[i] = name(person)
			}
			return strings.Join(t.CoAssignees, ", ")
		}
		return text
	}
	switch {
	case c.Field == "description" || c.Field == "document_references":
		return field.Label, "changed"
	case c.New == "":
		return field.Label, "removed (was " + value(c.Old) + ")"
	case c.Old == "":
		return field.Label, value(c.New)
	}
	return field.Label, value(c.New) + " (was " + value(c.Old) + ")"
}

// Span says when the meeting was, such as "Tue 5 Mar 2030, 09:00–10:15".
func (m *Meeting) Span(zone *time.Location) string {
	const day, clock = "Mon 2 Jan 2006, ", "15:04"
	from, to := m.Started.In(zone), m.Ended.In(zone)
	switch start := from.Format(day + clock); {
	case m.Running() || start == to.Format(day+clock):
		return start
	case from.Format(day) == to.Format(day):
		return start + "–" + to.Format(clock)
	default:
		return start + " – " + to.Format(day+clock)
	}
}
