package domain

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"time"
)

// FileState is a topic as it left or entered the hub by file.
type FileState struct {
	// Topic is what the file said or, if Out, what the hub held when it wrote the file.
	Topic   *Topic
	Out     bool
	At      time.Time // when it left or entered
	Version string    // of the format
	// FromHub marks an entering file that names this very project, and so stems from an export.
	FromHub bool
	// Digest identifies what an entering file said, before its values were mapped.
	Digest string
	// Row is set for an entering row of a sheet.
	Row *Row `json:",omitempty"`
}

// Digest is a hash of all that a file could say about the topic.
func (t *Topic) Digest() string {
	sum := sha256.Sum256([]byte(JSONText(t)))
	return hex.EncodeToString(sum[:16])
}

// Merge is a three-way merge of a file's topic into the hub's. docs/merging.md gives the rules.
type Merge struct {
	Hub  *Topic // nil if the project lacks the topic
	File FileState
	// States are the topic's earlier crossings, and Events its log, both oldest first.
	States []FileState
	Events []Event
	// Carry returns a topic as it reads back from a file of a version: less what the version
	// cannot hold, plus what a writer must fill in.
	Carry func(version string, t *Topic) *Topic
}

// Run returns the topic that the hub should now hold, and what a person should look at.
// It changes none of its inputs.
func (m Merge) Run() (*Topic, []MergeConflict) {
	m.States = m.ancestors()
	switch {
	case m.Hub == nil:
		created := m.entering()
		created.Number = 0
		return created, nil
	case !m.Hub.Deleted.IsZero() && m.deletedByPerson(TopicDeleted, ""):
		return m.Hub, []MergeConflict{m.conflict(DeletedInHub, cell{field: WholeTopic}, "", m.File.Topic.Title)}
	case !m.Hub.Deleted.IsZero(): // its import was undone, so it comes in as new
		again := m.entering()
		again.Number, again.Record = m.Hub.Number, m.Hub.Record
		again.Deleted, again.RestrictedTo = time.Time{}, m.Hub.RestrictedTo
		return again, nil
	case slices.ContainsFunc(m.States, m.sameFile):
		return m.Hub, m.deletedParts(m.aligned())
	case m.File.Row != nil:
		return m.mergeRow()
	}
	r := &merging{Merge: m, result: m.Hub.Clone()}
	r.file = newSide(m.File, m.aligned(), &m)
	r.hub = newSide(FileState{Out: true, Version: m.File.Version}, m.Hub, &m)
	r.unite()
	for _, c := range r.file.cells {
		r.mergeCell(c)
	}
	r.stamp()
	return r.result, append(r.conflicts, m.deletedParts(r.file.topic)...)
}

func (m Merge) sameFile(s FileState) bool {
	return !s.Out && s.Digest != "" && s.Digest == m.File.Digest
}

// merging is a Merge under way.
type merging struct {
	Merge
	file, hub *side
	lineage   *lineage // found when the first cell differs
	result    *Topic
	conflicts []MergeConflict
}

func (r *merging) mergeCell(c cell) {
	theirs := r.file.values[c]
	ours, shared := r.hub.values[c]
	if !shared || r.hub.says(c, theirs) {
		return
	}
	if c.sticky() && (ours == "" || theirs == "") {
		if ours == "" {
			c.copy(r.result, r.file.topic)
		}
		return
	}
	take, reason := r.decide(c)
	if take {
		c.copy(r.result, r.file.topic)
		r.keepUncarried(c)
	}
	if reason != "" && c.worthAsking(reason) {
		if take {
			theirs = c.get(r.result)
		} else if f, ok := c.topicField(); ok {
			theirs = r.withUncarried(f)
		}
		conflict := r.conflict(reason, c, ours, theirs)
		conflict.FileStands = take
		r.conflicts = append(r.conflicts, conflict)
	}
}

// stamp carries over the file's dates and authors, which are no cells.
func (r *merging) stamp() {
	t, file := r.result, r.file.topic
	if file.Modified.Truncate(time.Second).After(t.Modified) || file.Modified.After(t.Modified) && t.Digest() != r.Hub.Digest() {
		t.Modified, t.ModifiedBy = file.Modified, file.ModifiedBy
	}
	if r.File.FromHub {
		return // whatever else it adds, the hub's own writer filled in
	}
	if t.Created.IsZero() {
		t.Created = file.Created
	}
	if t.CreatedBy == "" {
		t.CreatedBy = file.CreatedBy
	}
}
