package domain

import (
	"fmt"
	"strings"
	"time"
)

// Reason is why somebody hears of a topic.
type Reason string

// The reasons.
const (
	ReasonAssigned  Reason = "assigned"
	ReasonMentioned Reason = "mentioned"
	ReasonReplied   Reason = "replied"
	ReasonCommented Reason = "commented"
	ReasonChanged   Reason = "changed"
	ReasonDue       Reason = "due"
	ReasonOverdue   Reason = "overdue"
)

// Notification is a line of somebody's inbox.
type Notification struct {
	ID     int64
	Reason Reason
	At     time.Time
	Unread bool
	// By is the name of whoever acted. It is empty for a reminder.
	By string
	// Count is how many topics the line stands for. Above 1, Bundle names them, and the topic is the last of them.
	Count  int
	Bundle string

	ProjectID, ProjectName string
	TopicNumber            int64
	Title                  string
	Cover                  string // hash of the topic's first snapshot
	CommentGUID            string
	// Detail is the start of the comment, or what changed.
	Detail string
}

// Headline says what happened, such as "Architect mentioned you".
func (n Notification) Headline() string {
	phrases := map[Reason][2]string{
		ReasonAssigned:  {"assigned you", "assigned you %d topics"},
		ReasonMentioned: {"mentioned you", "mentioned you in %d topics"},
		ReasonReplied:   {"replied to you", "replied to you in %d topics"},
		ReasonCommented: {"commented", "commented on %d topics"},
		ReasonChanged:   {"made a change", "changed %d topics"},
		ReasonDue:       {"Due soon", "%d topics are due soon"},
		ReasonOverdue:   {"Overdue", "%d topics are overdue"},
	}[n.Reason]
	phrase := phrases[0]
	if n.Count > 1 {
		phrase = fmt.Sprintf(phrases[1], n.Count)
	}
	return strings.TrimSpace(n.By + " " + phrase)
}

// InboxFilter selects lines of an inbox. What is not set matches all.
type InboxFilter struct {
	Unread bool
	// Bundle lists the topics of one line, each on its own.
	Bundle string
	// Before is the ID below which to start.
	Before int64
}

// InboxState is what the header shows of an inbox.
type InboxState struct {
	// Unread counts lines, and Newest is the ID of the latest of them.
	Unread int   `json:"unread"`
	Newest int64 `json:"newest"`
}

// DescribeChanges puts changes to a topic in a line, such as "Status: Open → Closed". It leaves out
// what can name other topics or teams, or means nothing to a person.
func DescribeChanges(changes []Change) string {
	var parts []string
	for _, c := range changes {
		field, _ := FieldByName(c.Field)
		switch c.Field {
		case "due_date":
			c.Old, _, _ = strings.Cut(c.Old, "T")
			c.New, _, _ = strings.Cut(c.New, "T")
			fallthrough
		case "title", "topic_status", "state", "topic_type", "priority", "stage", "discipline", "assigned_to":
			switch {
			case c.New == "":
				parts = append(parts, field.Label+" removed")
			case c.Old == "":
				parts = append(parts, field.Label+": "+c.New)
			default:
				parts = append(parts, field.Label+": "+c.Old+" → "+c.New)
			}
		case "description", "labels", "co_assignees", "document_references":
			parts = append(parts, field.Label+" changed")
		default:
			if strings.HasPrefix(c.Field, CustomPrefix) {
				parts = append(parts, field.Label+" changed")
			}
		}
	}
	return strings.Join(parts, " · ")
}
