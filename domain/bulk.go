package domain

import (
	"maps"
	"slices"
	"strings"
	"time"
)

// MaxBulk is the most topics that one Bulk may touch, since others wait for the project meanwhile.
const MaxBulk = 10_000

// BulkBatch begins the Batch of the events of a Bulk.
const BulkBatch = "bulk-"

// Bulk is one edit for any number of topics.
type Bulk struct {
	// Set holds new values by the name that Project.Field takes.
	Set                     map[string]string
	AddLabels, RemoveLabels []string
	Comment                 string
	Delete                  bool
	// Since, if not 0, is the last event that the actor has seen. A topic on which someone else
	// has changed a field of Set after it is skipped.
	Since int64
}

// BulkResult tells how a Bulk, or its undoing, went.
type BulkResult struct {
	Batch   string
	Changed int
	Skipped []Skipped
}

// Skipped is a topic that was left as it is, and why.
type Skipped struct {
	Number int64
	Reason error
}

// Check refuses a Bulk that would do nothing, or that is wrong whatever the topic.
func (b Bulk) Check(p *Project) error {
	if len(b.Set)+len(b.AddLabels)+len(b.RemoveLabels) == 0 && strings.TrimSpace(b.Comment) == "" && !b.Delete {
		return Errorf(Invalid, "Choose something to change, or write a comment.")
	}
	if err := CheckText("The comment", b.Comment, MaxText); err != nil {
		return err
	}
	if state := strings.TrimSpace(b.Set["state"]); state != "" {
		if err := p.CheckState(state); err != nil {
			return err
		}
	}
	return b.Apply(p, &Topic{}, time.Time{})
}

// Apply makes the edit on one topic.
func (b Bulk) Apply(p *Project, t *Topic, now time.Time) error {
	for _, name := range slices.Sorted(maps.Keys(b.Set)) {
		field, ok := p.Field(name)
		if !ok || !slices.Contains(p.BulkFields(), name) {
			return Errorf(Invalid, "The field %q cannot be set on several topics. Use one of: %s.", name, strings.Join(p.BulkFields(), ", "))
		}
		if name == "state" && strings.TrimSpace(b.Set[name]) == "" {
			return Errorf(Invalid, "A topic cannot lose its status. Choose another.")
		}
		if err := field.Set(t, b.Set[name]); err != nil {
			return err
		}
	}
	t.Labels = slices.DeleteFunc(append(t.Labels, b.AddLabels...), func(label string) bool { return slices.Contains(b.RemoveLabels, label) })
	if strings.TrimSpace(b.Comment) != "" {
		t.Comments = append(t.Comments, Comment{Text: b.Comment})
	}
	if b.Delete {
		t.Deleted = now
	}
	return nil
}

// BulkFields names the fields that a Bulk may set.
func (p *Project) BulkFields() []string {
	names := []string{"state", "assigned_to", "priority", "due_date", "topic_type", "stage", "discipline"}
	for _, f := range p.Settings.Custom {
		names = append(names, CustomPrefix+f.Key)
	}
	return names
}

// Collision refuses to overwrite on t what the event, which the actor has not seen, did to it.
func (b Bulk) Collision(p *Project, t *Topic, unseen Event) error {
	for _, change := range unseen.Changes {
		if change.Field == "topic_status" {
			change.Field = "state"
		}
		value, sets := b.Set[change.Field]
		if !sets {
			continue
		}
		field, _ := p.Field(change.Field)
		mine := t.Clone()
		if err := field.Set(mine, value); err != nil {
			return err
		}
		if theirs := field.Get(t); theirs != field.Get(mine) {
			return Errorf(Conflict, "%s has just set %s to %q, and you chose %q. Choose it again to overwrite theirs.",
				unseen.Author, strings.ToLower(field.Label), strings.TrimSuffix(theirs, "T00:00:00Z"), value)
		}
	}
	return nil
}

// Revert takes back on t the events of one batch, unless someone has built on them since.
func Revert(t *Topic, events []Event) error {
	builtOn := Errorf(Conflict, "It has been changed again since.")
	for _, e := range slices.Backward(events) {
		if e.Kind == TopicDeleted {
			t.Deleted = time.Time{}
		} else if !t.Deleted.IsZero() {
			return Errorf(Conflict, "It has been deleted since.")
		}
		switch e.Kind {
		case TopicUpdated:
			for _, change := range e.Changes {
				field, _ := FieldByName(change.Field)
				if now := field.Get(t); now != change.New && now != change.Old {
					return builtOn
				}
				if err := field.Set(t, change.Old); err != nil {
					return err
				}
			}
		case CommentCreated:
			if slices.ContainsFunc(t.Comments, func(c Comment) bool {
				return c.ReplyTo == e.Subject || c.GUID == e.Subject && !c.Modified.IsZero()
			}) {
				return builtOn
			}
			t.Comments = slices.DeleteFunc(t.Comments, func(c Comment) bool { return c.GUID == e.Subject })
		}
	}
	return nil
}
