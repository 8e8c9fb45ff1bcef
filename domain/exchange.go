package domain

import "time"

// Exchange is one entry in a project's log of imports and exports.
type Exchange struct {
	ID       int64 // 0 in a preview
	Export   bool
	Filename string
	Version  string
	// File is the file as it came or went. It is zero for an export that was broken off.
	File     Blob
	Author   string
	At       time.Time
	Counts   ExchangeCounts
	Warnings []Warning
	Undone   time.Time
	UndoneBy string
}

// ExchangeCounts sums up a file. Topics, Comments and Viewpoints count what it holds; the rest
// counts what its import did.
type ExchangeCounts struct {
	Topics     int `json:"topics"`
	Comments   int `json:"comments"`
	Viewpoints int `json:"viewpoints"`
	Created    int `json:"created,omitempty"`
	Updated    int `json:"updated,omitempty"`
	Unchanged  int `json:"unchanged,omitempty"`
	Conflicts  int `json:"conflicts,omitempty"`
	Warnings   int `json:"warnings,omitempty"`
}

// Hold counts a topic as part of the file.
func (c *ExchangeCounts) Hold(t *Topic) {
	c.Topics++
	c.Comments += len(t.Comments)
	c.Viewpoints += len(t.Viewpoints)
}

// ImportReport is what the import of one file did, or in a preview would do.
type ImportReport struct {
	Exchange
	// Topics are those that were created or updated.
	Topics    []ImportedTopic
	Conflicts []MergeConflict
	// Repeats are the open offers for the topics that it created.
	Repeats []Repeat
}

// ImportedTopic is a topic that an import created or updated.
type ImportedTopic struct {
	Number  int64  `json:"number"` // 0 for a new topic in a preview
	Title   string `json:"title"`
	Created bool   `json:"created,omitempty"`
	// Landed says that the file had it under the GUID of a topic that was merged into it.
	Landed bool `json:"landed,omitempty"`
	// Fields names the TopicFields that changed. Comments and Viewpoints count those added or changed.
	Fields     []string `json:"fields,omitempty"`
	Comments   int      `json:"comments,omitempty"`
	Viewpoints int      `json:"viewpoints,omitempty"`
}

// Imported sums up the events of an import on one topic.
func Imported(t *Topic, events []Event) ImportedTopic {
	summary := ImportedTopic{Number: t.Number, Title: t.Title}
	for _, e := range events {
		switch e.Kind {
		case TopicCreated, TopicRestored:
			summary.Created = true
		case TopicUpdated:
			for _, change := range e.Changes {
				summary.Fields = append(summary.Fields, change.Field)
			}
		case CommentCreated, CommentUpdated:
			summary.Comments++
		case ViewpointCreated, ViewpointUpdated:
			summary.Viewpoints++
		}
	}
	return summary
}

// UndoReport is what undoing an import did.
type UndoReport struct {
	Removed  int // topics that the import had created
	Reverted int // topics that it had changed
	// Kept are the topics that somebody has built on since.
	Kept []ImportedTopic
}

// Drop is a set of uploaded files that waits to be confirmed, or has been.
type Drop struct {
	ID        string
	Files     []DroppedFile
	Confirmed bool
}

// DroppedFile is a BCF file, a sheet, a model, or with a Refusal neither.
type DroppedFile struct {
	Name    string `json:"name"`
	File    Blob   `json:"file,omitzero"`
	Refusal string `json:"refusal,omitempty"`
	Model   bool   `json:"model,omitempty"`
	Sheet   bool   `json:"sheet,omitempty"`
	// Archive is the BCF file's Archive as JSON, so that the file is read only once. For a sheet
	// it is File, since each choice in the preview reads it anew.
	Archive Blob `json:"archive,omitzero"`
	// Exchange, for a BCF file, and Outcome and Warnings, for a model, are set on confirmation.
	Exchange int64    `json:"exchange,omitempty"`
	Outcome  string   `json:"outcome,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
}

// Waiting tells whether the file is a model that is still to be added.
func (f DroppedFile) Waiting() bool { return f.Model && f.Refusal == "" && f.Outcome == "" }

// The kinds of event about imports and conflicts. Their Subject is the id of the Exchange or
// of the MergeConflict.
const (
	ImportUndone    EventKind = "import.undone"
	ConflictOpened  EventKind = "conflict.opened"
	ConflictSettled EventKind = "conflict.settled"
)
