package domain

import (
	"slices"
	"strings"
	"time"
)

// Tidy brings what a page or tool wrote into the form that the hub keeps: GUIDs are made up
// where missing and made canonical, and the values that come from lists lose their padding.
func (t *Topic) Tidy() {
	identify := func(guid *string) {
		if *guid = CanonicalGUID(*guid); *guid == "" {
			*guid = NewGUID()
		}
	}
	identify(&t.GUID)
	for _, value := range []*string{&t.Title, &t.Type, &t.Status, &t.Priority, &t.Stage, &t.AssignedTo, &t.Discipline} {
		*value = strings.TrimSpace(*value)
	}
	t.Due = Instant(t.Due)
	t.Labels = distinct(t.Labels, strings.TrimSpace)
	t.CoAssignees = distinct(t.CoAssignees, strings.TrimSpace)
	t.RestrictedTo = distinct(t.RestrictedTo, CanonicalGUID)
	t.Related = distinct(t.Related, CanonicalGUID)
	for i := range t.DocumentRefs {
		ref := &t.DocumentRefs[i]
		identify(&ref.GUID)
		ref.DocumentGUID = CanonicalGUID(ref.DocumentGUID)
	}
	for i := range t.Comments {
		c := &t.Comments[i]
		identify(&c.GUID)
		c.ViewpointGUID, c.ReplyTo = CanonicalGUID(c.ViewpointGUID), CanonicalGUID(c.ReplyTo)
	}
	for i := range t.Viewpoints {
		v := &t.Viewpoints[i]
		identify(&v.GUID)
		v.Bitmaps = slices.Clone(v.Bitmaps)
		for j := range v.Bitmaps {
			identify(&v.Bitmaps[j].GUID)
		}
	}
}

func distinct(values []string, canonical func(string) string) []string {
	var kept []string
	seen := map[string]bool{"": true}
	for _, value := range values {
		if value = canonical(value); !seen[value] {
			kept, seen[value] = append(kept, value), true
		}
	}
	return kept
}

// Stamp records on the topic who caused the event, and when. Imports do not stamp: a file's own
// dates and authors are kept.
func (t *Topic) Stamp(e Event, author string, now time.Time) {
	switch e.Kind {
	case TopicCreated:
		t.Created, t.CreatedBy, t.Modified, t.ModifiedBy = now, author, time.Time{}, ""
	case TopicUpdated:
		// Files must not look newer for a change that they cannot show.
		if slices.ContainsFunc(e.Changes, Change.inBCF) {
			t.Modified, t.ModifiedBy = now, author
		}
	case CommentCreated:
		c := t.Comment(e.Subject)
		c.Date, c.Author, c.Modified, c.ModifiedBy = now, author, time.Time{}, ""
	case CommentUpdated:
		c := t.Comment(e.Subject)
		c.Modified, c.ModifiedBy = now, author
	case ViewpointCreated:
		t.Viewpoint(e.Subject).Author = author
	}
}

func (c Change) inBCF() bool {
	return slices.ContainsFunc(TopicFields, func(f Field) bool { return f.Name == c.Field })
}
