package domain

const (
	// MinGroup is how many unsettled topics must share an element to be suggested as a group.
	MinGroup = 3
	// MaxGroupElements keeps out of groups the topics that are about a whole model, and no element in particular.
	MaxGroupElements = 50
)

// TopicGroup is the unsettled topics that share an element.
type TopicGroup struct {
	// Element has only its GlobalID if no model holds it.
	Element Element
	Size    int
	// Assignees are the distinct ones, with "" for none.
	Assignees []string
	// Topics are by number, and may be only the first.
	Topics []*Topic
}

// InGroup matches the topics of an element's group.
func (p *Project) InGroup(globalID string) Expr {
	return And(
		Compare("element", OpEq, globalID), Compare("element_count", OpLe, MaxGroupElements),
		Not(In("state", p.StateNames(CategoryResolved, CategoryClosed)...)),
	)
}
