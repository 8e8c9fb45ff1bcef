package domain

import (
	"encoding/json"
	"slices"
	"time"
)

// ConflictReason says why a merge wants a person to look.
type ConflictReason string

// The reasons.
const (
	BothChanged  ConflictReason = "both_changed"
	BaseUnclear  ConflictReason = "base_unclear"
	DeletedInHub ConflictReason = "deleted_in_hub"
	NotAllowed   ConflictReason = "not_allowed"
)

// What a MergeConflict can be about, besides one of TopicFields.
const (
	CommentText    = "comment"
	WholeTopic     = "deleted_topic"
	WholeComment   = "deleted_comment"
	WholeViewpoint = "deleted_viewpoint"
)

// MergeConflict holds both values of something on which the hub and a file disagree.
type MergeConflict struct {
	ID          int64          `json:"conflict_id,omitempty"` // 0 in a preview
	TopicGUID   string         `json:"topic_guid"`
	TopicNumber int64          `json:"topic_number"`
	TopicTitle  string         `json:"topic_title"`
	Reason      ConflictReason `json:"reason"`
	Field       string         `json:"field"`
	Subject     string         `json:"subject,omitempty"` // GUID of the comment or viewpoint
	// Hub and File are in the text form of Field.Get. A deleted comment or viewpoint is JSON.
	Hub  string `json:"hub_value"`
	File string `json:"file_value"`
	// FileStands tells which of the two the topic has for now.
	FileStands bool      `json:"file_stands"`
	FileAuthor string    `json:"file_author,omitempty"`
	FileDate   time.Time `json:"file_date,omitzero"`
	Filename   string    `json:"filename,omitempty"`
}

func (m Merge) conflict(reason ConflictReason, c cell, hub, file string) MergeConflict {
	return MergeConflict{
		TopicGUID: m.Hub.GUID, TopicNumber: m.Hub.Number, TopicTitle: m.Hub.Title,
		Reason: reason, Field: c.field, Subject: c.subject, Hub: hub, File: file,
		FileAuthor: m.File.Topic.ModifiedBy, FileDate: m.File.Topic.Modified,
	}
}

// Hold takes back from merged what the importer may not do, and returns the merge's conflicts with
// those through which a coordinator can do it.
func (m Merge) Hold(p *Project, merged *Topic, conflicts []MergeConflict) []MergeConflict {
	held := m.holdComments(p.Access, merged)
	if c, ok := m.holdStatus(p, merged); ok {
		held = append(held, c)
	}
	for _, h := range held {
		conflicts = append(slices.DeleteFunc(conflicts, func(c MergeConflict) bool { return c.Field == h.Field && c.Subject == h.Subject }), h)
	}
	return conflicts
}

// holdComments takes back new texts of other people's comments.
func (m Merge) holdComments(a Access, merged *Topic) (held []MergeConflict) {
	if m.Hub == nil || !m.Hub.Deleted.IsZero() { // it comes in as new
		return nil
	}
	for _, was := range m.Hub.Comments {
		if a.CanEditComment(&was) {
			continue
		}
		if now := merged.Comment(was.GUID); now != nil && now.Text != was.Text {
			held = append(held, m.conflict(NotAllowed, cell{ofComment, was.GUID, CommentText}, was.Text, now.Text))
			now.Text, now.Modified, now.ModifiedBy = was.Text, was.Modified, was.ModifiedBy
		}
	}
	return held
}

// holdStatus takes back a move that the workflow closes to the importer. A new topic starts as a draft does.
func (m Merge) holdStatus(p *Project, merged *Topic) (MergeConflict, bool) {
	p.SettleState(merged)
	if p.CheckMove(m.Hub, merged) == nil {
		return MergeConflict{}, false
	}
	held, wanted := m.Hub, merged.Status
	if held == nil {
		held, m.Hub = p.Draft(), merged
	}
	c := m.conflict(NotAllowed, cell{field: "topic_status"}, held.Status, wanted)
	if held.Status == wanted {
		c.Field, c.Hub, c.File = "state", held.State, merged.State
	}
	merged.State, merged.Status = held.State, held.Status
	return c, true
}

// Held restates for kept a conflict that Hold gave for the merged topic. It is false for any other
// conflict, and for one that kept leaves nothing of.
func (p MergePath) Held(c MergeConflict, kept *Topic) (MergeConflict, bool) {
	c.TopicGUID, c.TopicNumber, c.TopicTitle, c.Hub = kept.GUID, kept.Number, kept.Title, kept.Status
	if c.Field == CommentText {
		comment := kept.Comment(p.up(partComment, c.Subject))
		if comment == nil {
			return c, false
		}
		c.Subject, c.Hub = comment.GUID, comment.Text
	}
	return c, c.Reason == NotAllowed && c.File != c.Hub
}

// Settle gives t the file's side of the conflict, or the hub's.
func (c MergeConflict) Settle(t *Topic, forFile bool) error {
	value := c.Hub
	if forFile {
		value = c.File
	}
	if f, ok := FieldByName(c.Field); ok {
		return f.Set(t, value)
	}
	switch {
	case c.Field == CommentText && t.Comment(c.Subject) != nil:
		t.Comment(c.Subject).Text = value
	case c.Field == WholeTopic && forFile:
		t.Deleted = time.Time{}
	case c.Field == WholeComment && forFile && t.Comment(c.Subject) == nil:
		var comment Comment
		if err := json.Unmarshal([]byte(value), &comment); err != nil {
			return err
		}
		if t.Viewpoint(comment.ViewpointGUID) == nil {
			comment.ViewpointGUID = ""
		}
		t.Comments = insertByDate(t.Comments, comment)
	case c.Field == WholeViewpoint && forFile && t.Viewpoint(c.Subject) == nil:
		var viewpoint Viewpoint
		if err := json.Unmarshal([]byte(value), &viewpoint); err != nil {
			return err
		}
		t.Viewpoints = append(t.Viewpoints, viewpoint)
	}
	return nil
}
