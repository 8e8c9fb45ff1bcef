package domain

import (
	"fmt"
	"slices"
	"strings"
)

// aligned returns the file's topic with the hub's GUIDs on comments and viewpoints that a tool
// has given new ones, so that they are not doubled.
func (m Merge) aligned() *Topic {
	t := m.File.Topic.Clone()
	known := []*Topic{m.Hub}
	for _, s := range m.States {
		known = append(known, s.Topic)
	}
	var comments []Comment
	var viewpoints []Viewpoint
	for _, k := range known {
		comments, viewpoints = append(comments, k.Comments...), append(viewpoints, k.Viewpoints...)
	}
	views := realign(t.Viewpoints, viewpoints, len(m.Hub.Viewpoints), func(v *Viewpoint) *string { return &v.GUID }, viewpointLook)
	for i := range t.Comments {
		if guid, renamed := views[t.Comments[i].ViewpointGUID]; renamed {
			t.Comments[i].ViewpointGUID = guid
		}
	}
	replies := realign(t.Comments, comments, len(m.Hub.Comments), func(c *Comment) *string { return &c.GUID }, commentLook)
	for i := range t.Comments {
		if guid, renamed := replies[t.Comments[i].ReplyTo]; renamed {
			t.Comments[i].ReplyTo = guid
		}
	}
	return t
}

// realign gives each of parts that the hub lacks the GUID of a known one that looks the same and
// is not among parts itself. The first held of known are the hub's. It returns new GUIDs by old.
func realign[T any](parts, known []T, held int, guid func(*T) *string, look func(*T) string) map[string]string {
	inHub, taken := map[string]bool{}, map[string]bool{}
	for i := range held {
		inHub[*guid(&known[i])] = true
	}
	for i := range parts {
		taken[*guid(&parts[i])] = true
	}
	twins := map[string][]string{}
	for i := range known {
		if id := *guid(&known[i]); !taken[id] {
			if key := look(&known[i]); !slices.Contains(twins[key], id) {
				twins[key] = append(twins[key], id)
			}
		}
	}
	renamed := map[string]string{}
	for i := range parts {
		id := guid(&parts[i])
		if inHub[*id] || len(twins) == 0 {
			continue
		}
		for _, twin := range twins[look(&parts[i])] {
			if !taken[twin] {
				renamed[*id], taken[twin] = twin, true
				*id = twin
				break
			}
		}
	}
	return renamed
}

func commentLook(c *Comment) string {
	return fmt.Sprint(c.Date.Unix(), "\x00", strings.ToLower(c.Author), "\x00", strings.Join(strings.Fields(c.Text), " "))
}

// viewpointLook leaves out what a change of version alters.
func viewpointLook(v *Viewpoint) string {
	look := v.Snapshot.Hash
	if c := v.Camera; c != nil {
		look += fmt.Sprintf("%.4f %.4f", c.Position, c.Direction)
	}
	if v.Snapshot.IsZero() {
		look += JSONText([]any{v.Selection, v.Visibility, v.Coloring, v.Lines, v.ClippingPlanes})
	}
	return look
}

// unite adds the file's comments and viewpoints that the hub has never had. What a file lacks is
// not deleted: many tools export only a part.
func (r *merging) unite() {
	t := r.result
	isNew := func(c cell, deletion EventKind) bool {
		return !r.hub.has(c) && !r.deletedByPerson(deletion, c.subject)
	}
	for _, v := range r.file.topic.Viewpoints {
		if isNew(cell{ofViewpoint, v.GUID, "camera"}, ViewpointDeleted) {
			t.Viewpoints = append(t.Viewpoints, v)
		}
	}
	for i, c := range r.file.topic.Comments {
		if c.ViewpointGUID != "" && t.Viewpoint(c.ViewpointGUID) == nil && r.deletedByPerson(ViewpointDeleted, c.ViewpointGUID) {
			c.ViewpointGUID = ""
			r.file.topic.Comments[i] = c
			r.file.values[cell{ofComment, c.GUID, "viewpoint_guid"}] = ""
		}
		if isNew(cell{ofComment, c.GUID, CommentText}, CommentDeleted) {
			t.Comments = insertByDate(t.Comments, c)
		}
	}
}

func insertByDate(comments []Comment, c Comment) []Comment {
	at := len(comments)
	for at > 0 && !c.Date.IsZero() && comments[at-1].Date.After(c.Date) {
		at--
	}
	return slices.Insert(comments, at, c)
}

// deletedByPerson tells a deletion that somebody meant from the undoing of an import.
func (m Merge) deletedByPerson(kind EventKind, subject string) bool {
	for _, e := range slices.Backward(m.Events) {
		if e.Kind == kind && e.Subject == subject {
			return e.Source != SourceImport
		}
	}
	return kind == TopicDeleted
}

// deletedParts asks about each comment and viewpoint of the file that somebody deleted in the hub.
func (m Merge) deletedParts(file *Topic) []MergeConflict {
	var asks []MergeConflict
	for _, v := range file.Viewpoints {
		if m.deletedByPerson(ViewpointDeleted, v.GUID) && m.Hub.Viewpoint(v.GUID) == nil {
			asks = append(asks, m.conflict(DeletedInHub, cell{ofViewpoint, v.GUID, WholeViewpoint}, "", JSONText(v)))
		}
	}
	for _, c := range file.Comments {
		if m.deletedByPerson(CommentDeleted, c.GUID) && m.Hub.Comment(c.GUID) == nil {
			asks = append(asks, m.conflict(DeletedInHub, cell{ofComment, c.GUID, WholeComment}, "", JSONText(c)))
		}
	}
	return asks
}
