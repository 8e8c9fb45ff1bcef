package domain

import (
	"fmt"
	"slices"
	"strings"
)

// ChangeCounts counts changed elements. One that changed in two ways counts under both.
type ChangeCounts struct {
	Elements   int `json:"elements" doc:"How many changed in any way."`
	Added      int `json:"added"`
	Removed    int `json:"removed"`
	Moved      int `json:"moved"`
	Reshaped   int `json:"reshaped"`
	Parts      int `json:"parts" doc:"Wholes of which a part changed."`
	Properties int `json:"properties"`
}

func (c *ChangeCounts) at(kind ChangeKind) *int {
	return [...]*int{&c.Added, &c.Removed, &c.Moved, &c.Reshaped, &c.Parts, &c.Properties}[slices.Index(ChangeKinds, kind)]
}

// Of returns the count for one of ChangeKinds.
func (c ChangeCounts) Of(kind ChangeKind) int { return *c.at(kind) }

// CountChanges counts the changes by kind.
func CountChanges(changes []ElementChange) ChangeCounts {
	counts := ChangeCounts{Elements: len(changes)}
	for _, change := range changes {
		for _, kind := range change.Kinds {
			*counts.at(kind)++
		}
	}
	return counts
}

// Words gives "2 added, 1 moved", or "no element changed".
func (c ChangeCounts) Words() string {
	var words []string
	for _, kind := range ChangeKinds {
		if n := c.Of(kind); n > 0 {
			words = append(words, fmt.Sprintf("%d %s", n, kind.Words()))
		}
	}
	if words == nil {
		return "no element changed"
	}
	return strings.Join(words, ", ")
}

// Comparison is how one revision of a model differs from an earlier one.
type Comparison struct {
	Model         Model
	Before, After Revision
	Counts        ChangeCounts
	// Changes are the page that was asked for, of Total that match.
	Changes []ElementChange
	Total   int
}

// ComparisonQuery picks two revisions of a model by their numbers, and a page of the changes.
type ComparisonQuery struct {
	// To is the latest if it is 0, and From the one before To.
	From, To int
	Kind     ChangeKind // empty for all
	Skip     int
	Top      *int
	// Brief leaves out which properties changed, which is the slow part.
	Brief bool
}

// Pick returns the revisions that the query names.
func (q ComparisonQuery) Pick(m Model) (before, after Revision, err error) {
	if q.Kind != "" && !slices.Contains(ChangeKinds, q.Kind) {
		return before, after, Errorf(Invalid, "There is no kind of change %.40q. Use one of %v.", q.Kind, ChangeKinds)
	}
	latest := m.Latest().Number
	if q.To == 0 {
		q.To = latest
	}
	if q.From == 0 {
		q.From = q.To - 1
	}
	switch {
	case latest == 1:
		return before, after, Errorf(NotFound, "%s has only one revision. Add a file of the same name to compare it with.", m.Name)
	case q.From < 1 || q.To > latest || q.From >= q.To:
		return before, after, Errorf(Invalid, "%s has revisions 1 to %d. Compare an earlier one (from) with a later one (to).", m.Name, latest)
	}
	return m.Revisions[latest-q.From], m.Revisions[latest-q.To], nil
}

// Page returns the changes that the query asks for, and how many are of its kind.
func (q ComparisonQuery) Page(changes []ElementChange) (page []ElementChange, total int) {
	if q.Kind != "" {
		changes = slices.DeleteFunc(slices.Clone(changes), func(c ElementChange) bool { return !c.Has(q.Kind) })
	}
	if page = changes[min(max(0, q.Skip), len(changes)):]; q.Top != nil {
		page = page[:min(max(0, *q.Top), len(page))]
	}
	return page, len(changes)
}
