package domain

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// The kinds of event about checking a topic against a model's new revision.
const (
	// ElementsChanged and ElementsUnchanged have the model's name as their Subject. See RevisionNote.
	ElementsChanged   EventKind = "check.changed"
	ElementsUnchanged EventKind = "check.unchanged"
	CheckConfirmed    EventKind = "check.confirmed"
	CheckReopened     EventKind = "check.reopened"
)

// CheckReason is what a model's revisions have shown about a topic since it last moved in the workflow.
type CheckReason string

// The first two put the topic into Check again.
const (
	// CheckChanged is for an open topic whose elements changed: the revision may have fixed it.
	CheckChanged CheckReason = "changed"
	// CheckUnchanged is for a resolved topic whose elements did not: the fix may not have arrived.
	CheckUnchanged CheckReason = "unchanged"
	// CheckBacked is for a resolved topic whose elements did change.
	CheckBacked CheckReason = "backed"
	// CheckPassed is for a topic whose fix someone has confirmed.
	CheckPassed CheckReason = "confirmed"
)

// Flags tells whether the reason puts a topic into Check again.
func (r CheckReason) Flags() bool { return r == CheckChanged || r == CheckUnchanged }

// CheckAgainParams is the filter of the Check again view.
const CheckAgainParams = "check=changed&check=unchanged"

// CheckAgain matches the topics that a revision has flagged.
func CheckAgain() Expr { return Compare("check_again", OpNe, nil) }

func init() { Facets = append(Facets, Facet{"check", "Check again", "check_again"}) }

// JudgeRevision says what a revision means for a topic that has elements in the model. It is "" if nothing.
// vouched is for a topic whose fix was confirmed, or is backed by another model: a clash between
// two models is fixed by a change in either.
func JudgeRevision(category Category, changed, vouched bool) CheckReason {
	switch {
	case category == CategoryClosed:
	case category != CategoryResolved && changed:
		return CheckChanged
	case category == CategoryResolved && changed:
		return CheckBacked
	case category == CategoryResolved && !vouched:
		return CheckUnchanged
	}
	return ""
}

// EndsChecks tells whether a move answers what revisions have asked of the topic. Starting work on it does not.
func EndsChecks(was, now Category) bool {
	return was != now && (was.Settled() || now.Settled())
}

// Check is what one model's revisions have done to a topic's elements.
type Check struct {
	Reason        CheckReason
	Model         Model
	Before, After Revision
	// Changes are those of the topic's elements, up to MaxCheckChanges of Total.
	Changes []ElementChange
	Total   int
}

// MaxCheckChanges is how many of a topic's changed elements its page and timeline name.
const MaxCheckChanges = 20

// Checks are those of one topic.
type Checks []Check

// Flagged tells whether the topic is in Check again.
func (checks Checks) Flagged() bool {
	return slices.ContainsFunc(checks, func(c Check) bool { return c.Reason.Flags() })
}

// Newest is the ID of the last revision among the checks.
func (checks Checks) Newest() (id int64) {
	for _, c := range checks {
		id = max(id, c.After.ID)
	}
	return id
}

// Verdict is a person's answer to a flag.
type Verdict string

// The verdicts.
const (
	Confirm Verdict = "confirm"
	Reopen  Verdict = "reopen"
)

// StateAfter is the state into which the actor's verdict moves a topic. To confirm is one step
// forward, as far as the workflow lets the actor go.
func (p *Project) StateAfter(t *Topic, verdict Verdict) State {
	now := p.State(t.StateName())
	var wanted []Category
	switch {
	case verdict == Reopen && now.Category.Settled():
		wanted = []Category{CategoryOpen, CategoryActive}
	case verdict == Confirm && !now.Category.Settled():
		wanted = []Category{CategoryResolved, CategoryClosed}
	case verdict == Confirm && now.Category == CategoryResolved:
		wanted = []Category{CategoryClosed}
	}
	for _, category := range wanted {
		for _, state := range p.States() {
			dropped := slices.Contains([]string{"rejected", "cancelled", "canceled"}, strings.ToLower(state.Name))
			if state.Category == category && p.Access.CanEnter(state) && !dropped {
				return state
			}
		}
	}
	return now
}

// RevisionNote is what an ElementsChanged or ElementsUnchanged event says.
type RevisionNote struct {
	ModelID  int64
	Revision int
	// Total counts the topic's changed elements, of which Elements names the first.
	Total    int
	Elements []NotedElement
}

// Words puts the note in a line.
func (n RevisionNote) Words(model string) string {
	if len(n.Elements) == 0 {
		return fmt.Sprintf("Revision %d of %s changed none of its elements", n.Revision, model)
	}
	line := fmt.Sprintf("Revision %d of %s: %s %s", n.Revision, model, n.Elements[0].Label, n.Elements[0].Words)
	if n.Total > 1 {
		line += fmt.Sprintf(", and %d more", n.Total-1)
	}
	return line
}

// NotedElement is an ElementChange in words.
type NotedElement struct{ GlobalID, Label, Words string }

const elementPrefix = "element."

// RevisionEvent makes the note for a topic's timeline, from the changes of the topic's elements.
func RevisionEvent(model Model, changes []ElementChange) Event {
	e := Event{Kind: ElementsUnchanged, Subject: model.Name, Changes: []Change{
		{Field: "model_id", New: strconv.FormatInt(model.ID, 10)},
		{Field: "revision", Old: strconv.Itoa(model.Latest().Number - 1), New: strconv.Itoa(model.Latest().Number)},
	}}
	if len(changes) > 0 {
		e.Kind, e.Changes = ElementsChanged, append(e.Changes, Change{Field: "elements", New: strconv.Itoa(len(changes))})
	}
	for _, c := range changes[:min(len(changes), MaxCheckChanges)] {
		e.Changes = append(e.Changes, Change{Field: elementPrefix + c.GlobalID, Old: c.Label(), New: c.Words()})
	}
	return e
}

// RevisionNote reads what RevisionEvent wrote.
func (e Event) RevisionNote() (note RevisionNote) {
	for _, c := range e.Changes {
		n, _ := strconv.ParseInt(c.New, 10, 64)
		switch id, isElement := strings.CutPrefix(c.Field, elementPrefix); {
		case isElement:
			note.Elements = append(note.Elements, NotedElement{id, c.Old, c.New})
		case c.Field == "model_id":
			note.ModelID = n
		case c.Field == "revision":
			note.Revision = int(n)
		case c.Field == "elements":
			note.Total = int(n)
		}
	}
	return note
}
