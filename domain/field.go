package domain

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Field is one separately editable part of a topic. History, merging and undo all work on
// fields through their text form.
type Field struct {
	Name  string // as in the BCF API, where it has one
	Label string
	// Get returns the value as text: "" if unset, RFC 3339 for a date, JSON for a list or record.
	Get func(*Topic) string
	// Set takes what Get returns.
	Set func(*Topic, string) error
}

// TopicFields lists the Fields that BCF has.
var TopicFields = []Field{
	textField("title", "Title", func(t *Topic) *string { return &t.Title }),
	textField("description", "Description", func(t *Topic) *string { return &t.Description }),
	textField("topic_status", "Status", func(t *Topic) *string { return &t.Status }),
	textField("topic_type", "Type", func(t *Topic) *string { return &t.Type }),
	textField("priority", "Priority", func(t *Topic) *string { return &t.Priority }),
	textField("stage", "Stage", func(t *Topic) *string { return &t.Stage }),
	textField("assigned_to", "Assignee", func(t *Topic) *string { return &t.AssignedTo }),
	{Name: "due_date", Label: "Due date", Get: getDue, Set: setDue},
	{Name: "index", Label: "Index", Get: getIndex, Set: setIndex},
	jsonField("labels", "Labels", func(t *Topic) *[]string { return &t.Labels }),
	jsonField("reference_links", "Links", func(t *Topic) *[]string { return &t.ReferenceLinks }),
	jsonField("related_topics", "Related topics", func(t *Topic) *[]string { return &t.Related }),
	jsonField("files", "Model files", func(t *Topic) *[]HeaderFile { return &t.Files }),
	jsonField("bim_snippet", "Snippet", func(t *Topic) **Snippet { return &t.Snippet }),
	jsonField("document_references", "Documents", func(t *Topic) *[]DocumentRef { return &t.DocumentRefs }),
	jsonField("unknown", "Tool-specific data", func(t *Topic) **Unknown { return &t.Unknown }),
}

// FieldByName finds one of TopicFields or OwnFields, or makes that of a custom field.
func FieldByName(name string) (Field, bool) {
	if strings.HasPrefix(name, CustomPrefix) {
		return customField(name), true
	}
	for _, fields := range [][]Field{TopicFields, OwnFields} {
		if i := slices.IndexFunc(fields, func(f Field) bool { return f.Name == name }); i >= 0 {
			return fields[i], true
		}
	}
	return Field{}, false
}

func textField(name, label string, at func(*Topic) *string) Field {
	return Field{
		Name: name, Label: label,
		Get: func(t *Topic) string { return *at(t) },
		Set: func(t *Topic, s string) error { *at(t) = s; return nil },
	}
}

func jsonField[T any](name, label string, at func(*Topic) *T) Field {
	return Field{
		Name: name, Label: label,
		Get: func(t *Topic) string { return JSONText(*at(t)) },
		Set: func(t *Topic, s string) error {
			var value T
			if s != "" {
				if err := json.Unmarshal([]byte(s), &value); err != nil {
					return Errorf(Invalid, "%s cannot be read: %v.", label, err)
				}
			}
			*at(t) = value
			return nil
		},
	}
}

// JSONText is the text form of a list or record: its JSON, or "" if it is empty.
func JSONText(value any) string {
	text, err := json.Marshal(value)
	if s := string(text); err == nil && s != "null" && s != "[]" && s != "{}" {
		return s
	}
	return ""
}

func getDue(t *Topic) string {
	if t.Due.IsZero() {
		return ""
	}
	return t.Due.UTC().Format(time.RFC3339Nano)
}

func setDue(t *Topic, s string) error {
	if s == "" {
		t.Due = time.Time{}
		return nil
	}
	for _, layout := range []string{time.RFC3339Nano, time.DateOnly} {
		if due, err := time.Parse(layout, s); err == nil && due.UTC().Year() >= 1 && due.UTC().Year() <= 9999 {
			t.Due = Instant(due)
			return nil
		}
	}
	return Errorf(Invalid, "The due date %q is not a date. Write it like 2030-12-31.", s)
}

func getIndex(t *Topic) string {
	if t.Index == nil {
		return ""
	}
	return strconv.Itoa(*t.Index)
}

func setIndex(t *Topic, s string) error {
	if s == "" {
		t.Index = nil
		return nil
	}
	index, err := strconv.Atoi(s)
	if err != nil {
		return Errorf(Invalid, "The index %q is not a whole number.", s)
	}
	t.Index = &index
	return nil
}
