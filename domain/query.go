package domain

// Op is what a node of a query tree does.
type Op string

// The operators. On a list field, such as labels, a comparison holds if it holds for any entry.
const (
	OpAnd        Op = "and"
	OpOr         Op = "or"
	OpNot        Op = "not"
	OpEq         Op = "eq"
	OpNe         Op = "ne"
	OpGt         Op = "gt"
	OpGe         Op = "ge"
	OpLt         Op = "lt"
	OpLe         Op = "le"
	OpIn         Op = "in"
	OpContains   Op = "contains"
	OpStartsWith Op = "startswith"
	OpEndsWith   Op = "endswith"
	// OpAny holds if one entry of the list Field satisfies Args[0], in which the field Entry
	// stands for that entry. Without Args it holds if the list is not empty.
	OpAny Op = "any"
)

// Entry is the name of the list entry inside an OpAny.
const Entry = "$entry"

// Expr is a filter. OData, page filters and export filters all become one. The zero Expr
// matches everything, and so does an OpAnd without Args; an OpOr without Args matches nothing.
type Expr struct {
	Op    Op
	Args  []Expr // of and, or, not, any
	Field string
	Lower bool // compare the field in lower case
	// Values are string, int64, float64 or time.Time, as the field's Kind says, or nil for "not set".
	// Only OpIn has more than one.
	Values []any
}

// MatchesAll tells whether e is the empty filter.
func (e Expr) MatchesAll() bool { return e.Op == "" || e.Op == OpAnd && len(e.Args) == 0 }

// And matches what all of args match.
func And(args ...Expr) Expr { return Expr{Op: OpAnd, Args: args} }

// Or matches what any of args matches.
func Or(args ...Expr) Expr { return Expr{Op: OpOr, Args: args} }

// Not matches what arg does not.
func Not(arg Expr) Expr { return Expr{Op: OpNot, Args: []Expr{arg}} }

// Compare matches rows whose field stands in the relation op to value.
func Compare(field string, op Op, value any) Expr {
	return Expr{Op: op, Field: field, Values: []any{value}}
}

// In matches rows whose field is one of values.
func In[T any](field string, values ...T) Expr {
	e := Expr{Op: OpIn, Field: field}
	for _, value := range values {
		e.Values = append(e.Values, value)
	}
	return e
}

// Order is one sort key. Unset values sort as the smallest, as in OData, unless UnsetLast.
type Order struct {
	Field     string
	Desc      bool
	UnsetLast bool
}

// Query selects a page of a list. The Store adds a last sort key that makes the order stable.
type Query struct {
	Filter Expr
	Order  []Order
	Skip   int
	Top    *int // nil for all rows
}

// Kind is the type of a field in a query.
type Kind int

// The kinds of field.
const (
	KindText Kind = iota + 1
	KindNumber
	KindTime
	KindList // of text
)

// ListPosition is where a topic stands in a list. Previous and Next are topic numbers, or 0 at the ends.
type ListPosition struct {
	Position, Total int
	Previous, Next  int64
}
