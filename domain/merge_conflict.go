package domain

import (
	"encoding/json"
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
	ID          int64          `json:"id,omitempty"` // 0 in a preview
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

// HoldStatus takes back from merged a move that the workflow closes to the importer, and returns
// the conflict through which a coordinator can make it. A new topic starts as a draft does.
func (m Merge) HoldStatus(p *Project, merged *Topic) (MergeConflict, bool) {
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
