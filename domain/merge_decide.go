package domain

import (
	"encoding/json"
	"slices"
	"time"
)

// verdict is what one base makes of a cell in which file and hub differ.
type verdict int

const (
	hubChanged verdict = iota
	fileChanged
	bothChanged
	unknowable
)

// decide tells whether the file's value of a cell stands, and why that is in doubt, if it is.
func (r *merging) decide(c cell) (take bool, doubt ConflictReason) {
	bases := r.findLineage().bases
	if len(bases) == 0 {
		return r.fileIsNewer(c), BaseUnclear
	}
	best := bases[slices.IndexFunc(bases, func(b *base) bool { return !r.continued(b) })]
	ruling := r.judge(c, best)
	for _, b := range bases {
		if v := r.judge(c, b); v != ruling && (v == hubChanged || !r.continued(b)) {
			doubt = BaseUnclear
		}
	}
	switch {
	case ruling == hubChanged:
		return false, doubt
	case ruling == unknowable:
		return r.fileIsNewer(c), BaseUnclear
	case ruling == bothChanged && r.editedInHub(c).IsZero() && c.bookkeeping():
		return r.fileIsNewer(c), BaseUnclear
	case ruling == bothChanged:
		return r.fileIsNewer(c), BothChanged
	case r.overtaken(c, best), r.seenBefore(c) && !r.fileIsNewer(c):
		return false, BaseUnclear
	case r.file.topic.Modified.IsZero() && !best.Out && !r.file.date().After(best.date()):
		// Either file may be the other's parent. A modified date outweighs the order of arrival.
		return best.topic.Modified.IsZero(), BaseUnclear
	}
	return true, doubt
}

func (r *merging) judge(c cell, b *base) verdict {
	switch {
	case !b.has(c):
		return unknowable
	case b.says(c, r.file.values[c]):
		return hubChanged
	case !b.says(c, r.hub.values[c]):
		return bothChanged
	case r.editedInHub(c).After(latest(b.At, r.file.date())):
		return bothChanged // somebody chose the old value again, after the file was edited
	}
	return fileChanged
}

// seenBefore tells whether the file's value is one that the topic has had in some file.
func (r *merging) seenBefore(c cell) bool {
	return slices.ContainsFunc(r.lineage.states, func(s *side) bool { return s.says(c, r.file.values[c]) })
}

func (r *merging) fileIsNewer(c cell) bool {
	if c.part == ofComment && c.field == CommentText {
		theirs, ours := r.file.topic.Comment(c.subject).Modified, r.Hub.Comment(c.subject).Modified
		if !theirs.IsZero() || !ours.IsZero() {
			return theirs.After(ours)
		}
	}
	ours := r.editedInHub(c)
	if ours.IsZero() {
		for _, s := range r.lineage.states {
			if !s.Out && s.has(c) && s.values[c] == r.hub.values[c] {
				ours = latest(ours, s.date())
			}
		}
	}
	if ours.IsZero() {
		ours = r.hub.date()
	}
	return r.file.date().After(ours)
}

// editedInHub is when a person or tool set the cell's present value, or zero if a file did.
func (r *merging) editedInHub(c cell) time.Time {
	for _, e := range slices.Backward(r.Events) {
		if e.Source == SourceImport || e.Subject != c.subject {
			continue
		}
		if i := slices.IndexFunc(e.Changes, func(ch Change) bool { return ch.Field == c.field }); i >= 0 {
			if e.Changes[i].New == r.hub.values[c] {
				return e.At
			}
			break
		}
	}
	return time.Time{}
}

// keepUncarried puts back into a list that was taken from the file what its version cannot hold.
func (r *merging) keepUncarried(c cell) {
	if f, ok := c.topicField(); ok {
		_ = f.Set(r.result, r.withUncarried(f)) // made of what Get returned
	}
}

// withUncarried returns the file's value of a field. In a list, entries that the version only
// impoverished are the hub's own again, and those that it has no room for are added.
func (r *merging) withUncarried(f Field) string {
	c := cell{field: f.Name}
	value := r.file.values[c]
	if !slices.Contains([]string{"labels", "reference_links", "related_topics", "files", "document_references"}, f.Name) {
		return value
	}
	theirs, ours, carried := entries(value), entries(r.hub.values[c]), entries(r.hub.asCarried()[c])
	var merged []json.RawMessage
	for _, entry := range theirs {
		if i := slices.Index(carried, entry); i >= 0 && len(carried) == len(ours) {
			entry = ours[i]
		}
		merged = append(merged, json.RawMessage(entry))
	}
	for _, entry := range ours {
		if len(carried) < len(ours) && !slices.Contains(carried, entry) && !slices.Contains(theirs, entry) {
			merged = append(merged, json.RawMessage(entry))
		}
	}
	return JSONText(merged)
}

// entries splits the text form of a list.
func entries(list string) []string {
	var raw []json.RawMessage
	if json.Unmarshal([]byte(list), &raw) != nil {
		return nil // an empty list is ""
	}
	texts := make([]string, len(raw))
	for i, entry := range raw {
		texts[i] = string(entry)
	}
	return texts
}
