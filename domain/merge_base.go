package domain

import (
	"cmp"
	"slices"
	"strings"
	"time"
)

// clockSlack is how far a tool's clock may lag: many write local time and name no zone.
const clockSlack = 14 * time.Hour

// lineage is what can be told about where the entering file comes from. A file does not name its
// parent, so each earlier state is weighed as one.
type lineage struct {
	states []*side
	// bases are the states that the file may descend from, the likeliest first.
	bases []*base
}

// base is a state and the cost of explaining the file as its descendant.
type base struct {
	*side
	// against counts what would be a coincidence if the file came from here.
	against int
	// edits counts, in halves, the changes that lead from here to the file.
	edits int
	// idle is set if the file has a new date and yet nothing else that is new.
	idle bool
}

func (r *merging) findLineage() *lineage {
	if r.lineage != nil {
		return r.lineage
	}
	l := &lineage{}
	r.lineage = l
	for _, state := range r.States {
		l.states = append(l.states, newSide(state, state.Topic, &r.Merge))
	}
	candidates := r.candidates(l.states)
	if len(candidates) == 0 {
		return l
	}
	for _, s := range slices.Backward(candidates) { // of equals, the latest comes first
		l.bases = append(l.bases, r.weigh(s, candidates))
	}
	bar := slices.MinFunc(l.bases, func(a, b *base) int { return cmp.Compare(a.bar(), b.bar()) }).bar()
	l.bases = slices.DeleteFunc(l.bases, func(b *base) bool { return b.against > bar })
	slices.SortStableFunc(l.bases, func(a, b *base) int { return cmp.Compare(a.edits, b.edits) })
	return l
}

// bar is how much may speak against a rival that is still to be reckoned with. Where a base
// explains no edit, the edit may have been to put an old text back.
func (b *base) bar() int {
	if b.idle {
		return b.against + 1
	}
	return b.against
}

// candidates returns the states that the dates allow as the file's ancestor.
func (r *merging) candidates(states []*side) []*side {
	modified := r.file.topic.Modified
	if r.File.FromHub {
		states = prefer(states, func(s *side) bool { return s.Out || s.FromHub })
	}
	// An export is a sure ancestor if the file names the project or the topic never came by file.
	exported := func(s *side) bool { return s.Out && (r.File.FromHub || states[0].Out) }
	if modified.IsZero() {
		// No date means "never modified", or a tool that writes none.
		return where(states, func(s *side) bool {
			return exported(s) || (!s.Out || s.topic.Modified.IsZero()) && !s.lastActivity().After(r.file.lastActivity())
		})
	}
	// A file that still bears a state's date was not edited, or by a tool that does not stamp.
	for _, precision := range []time.Duration{time.Microsecond, time.Second} {
		if same := where(states, func(s *side) bool { return s.topic.Modified.Truncate(precision).Equal(modified) }); same != nil {
			return same
		}
	}
	if earlier := where(states, func(s *side) bool { return !s.stamp().After(modified) }); earlier != nil {
		return prefer(earlier, func(s *side) bool {
			return !s.Out || !s.At.Truncate(time.Second).After(modified) || r.shows(s, earlier)
		})
	}
	return where(states, func(s *side) bool { return exported(s) && s.stamp().Before(modified.Add(clockSlack)) })
}

// shows tells whether the file holds a comment or viewpoint that only this state could give it.
func (r *merging) shows(s *side, among []*side) bool {
	return slices.ContainsFunc(s.parts(), func(c cell) bool {
		return r.file.has(c) && !slices.ContainsFunc(among, func(o *side) bool { return o.At.Before(s.At) && o.has(c) })
	})
}

func (r *merging) weigh(s *side, rivals []*side) *base {
	b := &base{side: s}
	for _, c := range r.file.parts() {
		if !s.has(c) {
			b.edits += 2
			if slices.ContainsFunc(rivals, func(o *side) bool { return o.has(c) }) {
				b.against += 4 // nobody makes the same GUID twice
			}
		}
	}
	for _, c := range s.parts() {
		if !r.file.has(c) {
			b.against += 2 // few tools delete comments
		}
	}
	for _, c := range r.file.cells {
		value := r.file.values[c]
		if c.bookkeeping() || !s.has(c) || s.says(c, value) {
			continue
		}
		b.edits += 2
		if c.prose() && slices.ContainsFunc(rivals, func(o *side) bool { return o.says(c, value) }) {
			b.against++
		}
	}
	if modified := r.file.topic.Modified; b.edits == 0 && modified.Truncate(time.Second).After(s.stamp()) {
		b.idle, b.edits = true, 3 // less likely than one edit, more likely than two
	}
	return b
}

// continued tells whether the file's author has sent another file since this one. People work
// on in their own copy, whereas an export goes to many.
func (r *merging) continued(b *base) bool {
	return !b.Out && slices.ContainsFunc(r.lineage.bases, func(o *base) bool {
		later := o.date().After(b.date()) || o.date().Equal(b.date()) && o.At.After(b.At)
		return !o.Out && later && strings.EqualFold(o.topic.ModifiedBy, r.file.topic.ModifiedBy)
	})
}

// overtaken tells whether a later file has come in that seems to descend from the entering one,
// and that holds the hub's value of the cell.
func (r *merging) overtaken(c cell, from *base) bool {
	return slices.ContainsFunc(r.lineage.states, func(s *side) bool {
		if s.Out || !s.date().After(r.file.date()) || !s.has(c) || s.values[c] != r.hub.values[c] {
			return false
		}
		if !from.Out && strings.EqualFold(s.topic.ModifiedBy, r.file.topic.ModifiedBy) {
			return true
		}
		return slices.ContainsFunc(r.file.parts(), func(p cell) bool { return s.has(p) && !from.has(p) })
	})
}

func where(states []*side, keep func(*side) bool) []*side {
	var kept []*side
	for _, s := range states {
		if keep(s) {
			kept = append(kept, s)
		}
	}
	return kept
}

// prefer is where, unless that leaves nothing.
func prefer(states []*side, keep func(*side) bool) []*side {
	if kept := where(states, keep); kept != nil {
		return kept
	}
	return states
}
