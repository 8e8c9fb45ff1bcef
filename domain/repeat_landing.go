package domain

import "slices"

// What still arrives under a merged topic's GUID is first weighed against that topic, which its
// sender knows. Only what it changes there lands on the kept topic. docs/repeats.md gives the rules.

// Land returns kept with what a file has changed in the merged topic, from was to now. Where kept
// has a value of its own, that stands, with a conflict. events are kept's.
func (p MergePath) Land(was, now, kept *Topic, events []Event) (*Topic, []MergeConflict) {
	after, asking := kept.Clone(), Merge{Hub: kept, File: FileState{Topic: now}}
	var conflicts []MergeConflict
	for _, f := range p.bringFields(was, now, after, false) {
		conflicts = append(conflicts, asking.conflict(BothChanged, cell{field: f.Name}, f.Get(kept), f.Get(now)))
	}
	if fieldChanges(kept, after) != nil && now.Modified.After(after.Modified) {
		after.Modified, after.ModifiedBy = now.Modified, now.ModifiedBy
	}
	for _, c := range p.bringParts(was, now, after, events) {
		conflicts = append(conflicts, asking.conflict(BothChanged, cell{ofComment, c.GUID, CommentText}, kept.Comment(c.GUID).Text, c.Text))
	}
	return after, conflicts
}

// bringFields changes in kept the fields that changed from was to now. Unless it may overwrite, it
// leaves and returns those in which kept has a third value.
func (p MergePath) bringFields(was, now, kept *Topic, overwrite bool) (disputed []Field) {
	for _, f := range FieldsOf(was, now) {
		old, value, held := f.Get(was), f.Get(now), f.Get(kept)
		switch {
		case old == value || held == value:
		case slices.Contains([]string{"index", "files", "unknown", "restricted_to"}, f.Name): // each topic's own bookkeeping
		case slices.Contains(joinedLists, f.Name):
			p.bringEntries(f.Name, was, now, kept)
		case f.Name == "state" && kept.Status != now.Status: // the status is in dispute
		// A tool that drops a value which it does not know says nothing about kept's.
		case held == old || overwrite && value != "":
			_ = f.Set(kept, value) // it is what Get returned
		case value != "":
			disputed = append(disputed, f)
		}
	}
	return disputed
}

// Landing is what a request under a merged topic's GUID comes to.
type Landing struct {
	Merged, Kept *Topic
	path         MergePath
	// echo holds the comment or viewpoint that the request only sent again.
	echo Topic
}

// Edit makes a tool's change. whole says that the tool sends fields whether or not it has changed
// them. Its copy is then taken to be of the topic from which it is fewer edits away. missed are
// the edits that others made to the merged topic, of which the tool may not have heard.
func (p MergePath) Edit(merged, kept *Topic, whole bool, missed []Event, change func(*Topic) error) (*Landing, error) {
	l := &Landing{Merged: merged, Kept: kept.Clone(), path: p}
	view := p.Down(kept)
	sent := view.Clone()
	if err := change(sent); err != nil {
		return nil, err
	}
	if !sent.Deleted.IsZero() { // the tool tidies away its repeat, which is gone already
		return l, nil
	}
	view.Tidy()
	sent.Tidy()
	if whole {
		was := merged.Clone()
		was.GUID = kept.GUID
		was.Tidy()
		now := was.Clone()
		if err := change(now); err != nil {
			return nil, err
		}
		now.Tidy()
		if catchUp(was, now, missed); editsBetween(was, now) <= editsBetween(view, sent) {
			sent = view.Clone()
			p.bringFields(was, now, sent, true)
			now.GUID, l.Merged = merged.GUID, now
		}
	}
	l.sortOutParts(view, sent)
	l.Kept = renamed(sent, p.up)
	l.Kept.GUID = kept.GUID
	return l, nil
}

// catchUp gives now the values of was where it only has one that the missed events replaced.
func catchUp(was, now *Topic, missed []Event) {
	latest, replaced := map[string]string{}, map[Change]bool{}
	for _, e := range missed {
		for _, c := range e.Changes {
			latest[c.Field], replaced[Change{Field: c.Field, Old: c.Old}] = c.New, true
		}
	}
	for _, f := range FieldsOf(was, now) {
		// Once the tool has moved a field on itself, it means what it sends there.
		if replaced[Change{Field: f.Name, Old: f.Get(now)}] && latest[f.Name] == f.Get(was) {
			_ = f.Set(now, f.Get(was)) // it is what Get returned
		}
	}
}

func editsBetween(before, after *Topic) (edits int) {
	for _, c := range fieldChanges(before, after) {
		if !slices.Contains(joinedLists, c.Field) && c.Field != "files" {
			edits++
			continue
		}
		was, now := entries(c.Old), entries(c.New)
		for _, entry := range slices.Concat(was, now) {
			if !slices.Contains(was, entry) || !slices.Contains(now, entry) {
				edits++
			}
		}
	}
	return edits
}

// sortOutParts takes out of sent a part that was appended though the hub has had it, as when a
// tool misses its topic in the list and uploads all of it again. A new one is noted as brought.
func (l *Landing) sortOutParts(view, sent *Topic) {
	if n := len(view.Viewpoints); len(sent.Viewpoints) == n+1 {
		v := &sent.Viewpoints[n]
		if twin := l.twinViewpoint(view, v); twin != nil {
			l.echo.Viewpoints, sent.Viewpoints = []Viewpoint{*twin}, sent.Viewpoints[:n]
		} else {
			l.path.note(partViewpoint, v.GUID)
		}
	}
	if n := len(view.Comments); len(sent.Comments) == n+1 {
		c := &sent.Comments[n]
		if twin := l.twinComment(view, c); twin != nil {
			l.echo.Comments, sent.Comments = []Comment{*twin}, sent.Comments[:n]
		} else {
			l.path.note(partComment, c.GUID)
		}
	}
	if n := len(view.DocumentRefs); len(sent.DocumentRefs) == n+1 {
		if ref := sent.DocumentRefs[n]; slices.ContainsFunc(slices.Concat(view.DocumentRefs, l.Merged.DocumentRefs), ref.sameTarget) {
			sent.DocumentRefs = sent.DocumentRefs[:n]
		} else {
			l.path.note("document_references", JSONText(ref))
		}
	}
}

func (l *Landing) twinViewpoint(view *Topic, v *Viewpoint) *Viewpoint {
	if held := view.Viewpoint(v.GUID); held != nil && sameView(held, v) {
		return held
	}
	for i := range l.Merged.Viewpoints {
		if own := &l.Merged.Viewpoints[i]; own.GUID == v.GUID || sameView(own, v) {
			return own
		}
	}
	return nil
}

func (l *Landing) twinComment(view *Topic, c *Comment) *Comment {
	if held := view.Comment(c.GUID); held != nil && held.Text == c.Text {
		return held
	}
	for i := range l.Merged.Comments {
		if own := &l.Merged.Comments[i]; own.GUID == c.GUID || own.Text == c.Text && (c.Text != "" || own.ViewpointGUID == c.ViewpointGUID) {
			if held := view.Comment(own.GUID); held != nil {
				return held
			}
			return own
		}
	}
	return nil
}

// Reply is the kept topic as the tool is to see it. A part that it sent again comes last, where a new one would.
func (l *Landing) Reply() *Topic {
	t := l.path.Down(l.Kept)
	t.Comments, t.Viewpoints = append(t.Comments, l.echo.Comments...), append(t.Viewpoints, l.echo.Viewpoints...)
	return t
}
