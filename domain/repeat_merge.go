package domain

import (
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
)

// MergeBatch begins the Batch of the events of a merge of topics, and of its undoing.
const MergeBatch = "merge-"

// The kinds of part in a Merger, beside the names of joinedLists.
const (
	partComment   = "comment"
	partViewpoint = "viewpoint"
)

// joinedLists are the fields whose entries a merge unites. The others stay as the kept topic has them.
var joinedLists = []string{"labels", "reference_links", "related_topics", "document_references"}

// Merger records how one topic was merged into another, the kept one.
type Merger struct {
	// Brought holds, by kind, what the kept topic has from the merged one, as the merged one names it.
	Brought map[string][]string `json:"brought,omitempty"`
	// Swapped pairs GUIDs, both ways, where each topic had another part under the same one.
	Swapped map[string]string `json:"swapped,omitempty"`
	// Note is the GUID of the comment that tells of the merge.
	Note string `json:"note"`
	// Linked says that the kept topic was related to the merged one.
	Linked bool `json:"linked,omitempty"`
	// Was and Became are the kept topic's states, if the merge reopened it.
	Was    *State `json:"was,omitempty"`
	Became string `json:"became,omitempty"`
}

// MergedTopic is a topic that has been merged into another.
type MergedTopic struct {
	Topic, Into *Topic
	At          time.Time
	Author      string
	// Batch is shared by the Together topics that were merged at once.
	Batch    string
	Together int
}

// Absorb merges a topic into kept, which it changes. With reopen, kept takes on the other's state.
func (p *Project) Absorb(kept, merged *Topic, reopen bool, author string, now time.Time) (*Merger, error) {
	switch {
	case kept.GUID == merged.GUID:
		return nil, Errorf(Invalid, "A topic cannot be merged into itself. Name another.")
	case !(Repeat{Topic: merged, Earlier: kept}).Mergeable():
		return nil, Errorf(Conflict, "#%d and #%d are not open to the same people, so a merge would show one to outsiders. Give both the same restriction first, or link them.",
			merged.Number, kept.Number)
	}
	m := &Merger{Note: NewGUID(), Linked: slices.Contains(kept.Related, merged.GUID)}
	was := p.State(kept.StateName())
	if reopen && was.Category.Settled() {
		state := p.State(merged.StateName())
		if state.Name == "" || state.Category.Settled() {
			state = p.State(p.Draft().StateName())
		}
		kept.Enter(state)
		m.Was, m.Became = &was, state.Name
	}
	// To merge into a closed topic is to close, which the workflow may reserve.
	if err := p.CheckMove(merged, kept); err != nil {
		return nil, err
	}
	path, nothing := MergePath{m}, &Topic{GUID: merged.GUID}
	path.bringParts(nothing, merged, kept, nil)
	for _, name := range joinedLists {
		path.bringEntries(name, nothing, merged, kept)
	}
	kept.Related = slices.DeleteFunc(kept.Related, func(guid string) bool { return guid == merged.GUID })
	note := Comment{GUID: m.Note, Date: now, Author: author, Text: mergeNote(merged)}
	if len(merged.Viewpoints) > 0 {
		note.ViewpointGUID = m.swap(partViewpoint, merged.Viewpoints[0].GUID)
	}
	kept.Comments = append(kept.Comments, note)
	kept.Modified, kept.ModifiedBy = now, author
	return m, nil
}

// TellsOfMerge tells whether the comment is a merge's note. Its text says so in any hub that a file takes it to.
func (c Comment) TellsOfMerge() bool { return mergeNoteStart.MatchString(c.Text) }

var mergeNoteStart = regexp.MustCompile(`^Merged #\d+ into this topic: `)

// mergeNote keeps the merged topic's own words in the thread, where tools and files get them too.
func mergeNote(t *Topic) string {
	note := fmt.Sprintf("Merged #%d into this topic: %s", t.Number, cmp.Or(t.Title, "Untitled"))
	if t.Description != "" {
		note += "\n\n" + t.Description
	}
	var facts []string
	for _, fact := range [][2]string{{"Status", t.StateName()}, {"Priority", t.Priority}, {"Assignee", t.AssignedTo}, {"Raised by", t.CreatedBy}} {
		if fact[1] != "" {
			facts = append(facts, fact[0]+": "+fact[1])
		}
	}
	return strings.TrimSpace(note + "\n\n" + strings.Join(facts, " · "))
}

// Undo gives the merged topic back what came from it, as that is now. It changes both topics, and
// returns the GUIDs of the comments that left kept.
func (m *Merger) Undo(kept, merged *Topic) (left []string) {
	theirs := MergePath{m}.Down(kept)
	merged.Comments = takeBack(merged.Comments, theirs.Comments, func(c Comment) string { return c.GUID }, m.Brought[partComment])
	merged.Viewpoints = takeBack(merged.Viewpoints, theirs.Viewpoints, func(v Viewpoint) string { return v.GUID }, m.Brought[partViewpoint])
	for _, c := range merged.Comments {
		if v := theirs.Viewpoint(c.ViewpointGUID); v != nil && merged.Viewpoint(v.GUID) == nil {
			merged.Viewpoints = append(merged.Viewpoints, *v)
		}
	}

	kept.Comments = slices.DeleteFunc(kept.Comments, func(c Comment) bool {
		leaves := c.GUID == m.Note || m.has(partComment, m.swap(partComment, c.GUID))
		if leaves {
			left = append(left, c.GUID)
		}
		return leaves
	})
	kept.Viewpoints = slices.DeleteFunc(kept.Viewpoints, func(v Viewpoint) bool {
		return m.has(partViewpoint, m.swap(partViewpoint, v.GUID)) &&
			!slices.ContainsFunc(kept.Comments, func(c Comment) bool { return c.ViewpointGUID == v.GUID })
	})
	for _, name := range joinedLists {
		f, _ := FieldByName(name)
		held := entries(f.Get(kept))
		own := takeBack(entries(f.Get(merged)), held, func(entry string) string { return entry }, m.Brought[name])
		setEntries(f, merged, own)
		setEntries(f, kept, slices.DeleteFunc(held, func(entry string) bool { return m.has(name, entry) }))
	}
	// A reference that had to take another GUID has come back beside its original.
	refs := slices.Clone(merged.DocumentRefs)
	merged.DocumentRefs = slices.DeleteFunc(merged.DocumentRefs, func(ref DocumentRef) bool {
		return m.has("document_references", JSONText(ref)) && slices.ContainsFunc(refs, func(own DocumentRef) bool {
			return own.sameTarget(ref) && !m.has("document_references", JSONText(own))
		})
	})
	if m.Linked && !slices.Contains(kept.Related, merged.GUID) {
		kept.Related = append(kept.Related, merged.GUID)
	}
	if m.Was != nil && kept.StateName() == m.Became {
		kept.Enter(*m.Was)
	}
	return left
}

// takeBack returns own, in which what was brought to the other topic is as it is held there now.
func takeBack[T any](own, held []T, id func(T) string, brought []string) []T {
	current := map[string]T{}
	for _, part := range held {
		if slices.Contains(brought, id(part)) {
			current[id(part)] = part
		}
	}
	var parts []T
	for _, part := range own {
		if now, ok := current[id(part)]; ok {
			parts = append(parts, now)
		} else if !slices.Contains(brought, id(part)) {
			parts = append(parts, part)
		}
		delete(current, id(part))
	}
	for _, part := range held {
		if _, late := current[id(part)]; late {
			parts = append(parts, part)
		}
	}
	return parts
}

func setEntries(f Field, t *Topic, list []string) {
	raw := make([]json.RawMessage, len(list))
	for i, entry := range list {
		raw[i] = json.RawMessage(entry)
	}
	_ = f.Set(t, JSONText(raw)) // made of what Get returned
}

func (m *Merger) has(kind, id string) bool { return slices.Contains(m.Brought[kind], id) }

func (m *Merger) swap(kind, guid string) string { return cmp.Or(m.Swapped[kind+" "+guid], guid) }

func (m *Merger) rename(kind, guid string) {
	if m.Swapped == nil {
		m.Swapped = map[string]string{}
	}
	other := NewGUID()
	m.Swapped[kind+" "+guid], m.Swapped[kind+" "+other] = other, guid
}

// OfMerge tells whether the event is only the means of a merge or of its undoing, and no news itself.
func (e Event) OfMerge() bool {
	return strings.HasPrefix(e.Batch, MergeBatch) && !slices.Contains([]EventKind{TopicUpdated, TopicMerged, TopicUnmerged}, e.Kind)
}
