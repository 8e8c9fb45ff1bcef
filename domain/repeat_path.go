package domain

import (
	"slices"
	"strconv"
)

// MergePath leads from a merged topic to the live one that holds it now. It has several Mergers if
// the kept topic was merged in turn, and none for a topic that is not merged.
type MergePath []*Merger

// Down returns the kept topic with the GUIDs by which the merged topic's tools know its parts.
func (p MergePath) Down(t *Topic) *Topic {
	return renamed(t, func(kind, guid string) string {
		for _, m := range slices.Backward(p) {
			guid = m.swap(kind, guid)
		}
		return guid
	})
}

// Viewpoint returns the GUID that one of the merged topic's viewpoints has in the kept topic.
func (p MergePath) Viewpoint(guid string) string { return p.up(partViewpoint, CanonicalGUID(guid)) }

func (p MergePath) up(kind, guid string) string {
	for _, m := range p {
		guid = m.swap(kind, guid)
	}
	return guid
}

func renamed(t *Topic, name func(kind, guid string) string) *Topic {
	t = t.Clone()
	for i := range t.Viewpoints {
		t.Viewpoints[i].GUID = name(partViewpoint, t.Viewpoints[i].GUID)
	}
	for i := range t.Comments {
		c := &t.Comments[i]
		c.GUID, c.ReplyTo, c.ViewpointGUID = name(partComment, c.GUID), name(partComment, c.ReplyTo), name(partViewpoint, c.ViewpointGUID)
	}
	return t
}

// note records that a part came by this path, so that undoing any of its merges takes the part along.
func (p MergePath) note(kind, id string) {
	for _, m := range p {
		if m.Brought == nil {
			m.Brought = map[string][]string{}
		}
		if !m.has(kind, id) {
			m.Brought[kind] = append(m.Brought[kind], id)
		}
		id = m.swap(kind, id)
	}
}

// bringParts gives kept the comments and viewpoints that the merged topic has gained or changed
// from was to now. It returns the comments whose text kept has changed too. events are kept's.
func (p MergePath) bringParts(was, now, kept *Topic, events []Event) (disputed []Comment) {
	// admit settles the name of a new part, and tells whether kept is to get it.
	admit := func(kind, guid string, deletion EventKind, held, same bool) bool {
		switch brought := p[0].has(kind, guid); {
		case held && (same || brought), brought && (Merge{Events: events}).deletedByPerson(deletion, p.up(kind, guid)):
			return false
		case held:
			p[0].rename(kind, guid)
		}
		p.note(kind, guid)
		return true
	}
	for _, v := range now.Viewpoints {
		old, held := was.Viewpoint(v.GUID), kept.Viewpoint(p.up(partViewpoint, v.GUID))
		switch {
		case old == nil && admit(partViewpoint, v.GUID, ViewpointDeleted, held != nil, held != nil && sameView(held, &v)):
			v.GUID = p.up(partViewpoint, v.GUID)
			kept.Viewpoints = append(kept.Viewpoints, v)
		case old != nil && held != nil && p[0].has(partViewpoint, v.GUID) && JSONText(old) != JSONText(v):
			v.GUID = held.GUID
			*held = v
		}
	}
	var admitted []Comment
	for _, c := range now.Comments {
		old, held := was.Comment(c.GUID), kept.Comment(p.up(partComment, c.GUID))
		switch {
		case old == nil:
			same := held != nil && commentLook(held) == commentLook(&c) && held.ViewpointGUID == p.up(partViewpoint, c.ViewpointGUID)
			if admit(partComment, c.GUID, CommentDeleted, held != nil, same) {
				admitted = append(admitted, c)
			}
		case held == nil || old.Text == c.Text || held.Text == c.Text:
		case held.Text == old.Text:
			held.Text, held.Modified, held.ModifiedBy = c.Text, c.Modified, c.ModifiedBy
		default:
			c.GUID = held.GUID
			disputed = append(disputed, c)
		}
	}
	for _, c := range renamed(&Topic{Comments: admitted}, p.up).Comments {
		if kept.Viewpoint(c.ViewpointGUID) == nil && (Merge{Events: events}).deletedByPerson(ViewpointDeleted, c.ViewpointGUID) {
			c.ViewpointGUID = ""
		}
		kept.Comments = insertByDate(kept.Comments, c)
	}
	return disputed
}

func sameView(a, b *Viewpoint) bool {
	return viewpointLook(a) == viewpointLook(b) && slices.Equal(a.subject(), b.subject())
}

// bringEntries adds to kept's list what the merged topic's has gained, and removes what that has
// lost, unless the entry was kept's own.
func (p MergePath) bringEntries(name string, was, now, kept *Topic) {
	f, _ := FieldByName(name)
	before, after := entries(f.Get(was)), entries(f.Get(now))
	list := slices.DeleteFunc(entries(f.Get(kept)), func(entry string) bool {
		return p[0].has(name, entry) && slices.Contains(before, entry) && !slices.Contains(after, entry)
	})
	setEntries(f, kept, list)
	for i, entry := range after {
		if slices.Contains(before, entry) || slices.Contains(list, entry) {
			continue
		}
		switch name {
		case "related_topics":
			if entry == strconv.Quote(kept.GUID) {
				continue
			}
		case "document_references":
			ref := now.DocumentRefs[i]
			if slices.ContainsFunc(kept.DocumentRefs, ref.sameTarget) {
				continue
			}
			if slices.ContainsFunc(kept.DocumentRefs, func(held DocumentRef) bool { return held.GUID == ref.GUID }) {
				ref.GUID = NewGUID()
				entry = JSONText(ref)
			}
		}
		list = append(list, entry)
		p.note(name, entry)
	}
	setEntries(f, kept, list)
}

func (d DocumentRef) sameTarget(other DocumentRef) bool {
	return d.DocumentGUID == other.DocumentGUID && d.URL == other.URL
}
