package db

import (
	"slices"
	"strings"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// The table topic_tallies counts topics by state and one other field at a time. A count that asks
// for no more than that is read from it; any other reads the topics. Both give the same answer.

var (
	talliedValues = []string{"topic_type", "priority", "assigned_to", "stage", "discipline"}
	// A topic counts once for each entry of a list, so these can be counted by, but not filtered by.
	talliedLists = []string{"labels", "floor"}
)

// topicsPerBlock is how many numbers share a step of the tally "block".
const topicsPerBlock = 1024

// tallies selects, as t, the rows of one field that the actor may see.
func (r *reader) tallies(field string) *bun.SelectQuery {
	return r.scope(r.tx.NewSelect().TableExpr("topic_tallies AS t")).Where("t.field = ? AND t.topics > 0", field)
}

// tallyOf selects the tallies, as t, of the topics that match, and names the column that holds the
// field by. It returns nil if the tallies cannot tell.
func (r *reader) tallyOf(filter domain.Expr, by string) (q *bun.SelectQuery, column string) {
	if inner := strings.TrimPrefix(by, domain.Joined); !slices.Contains(talliedLists, inner) {
		by = inner
	}
	field, column := by, "t.value"
	if by == "state" {
		field, column = "", "t.state"
	} else if by != "block" && !slices.Contains(talliedValues, by) && !slices.Contains(talliedLists, by) {
		return nil, ""
	}
	if !needsOnly(filter, &field) {
		return nil, ""
	}
	fields := queryFields{
		"state":        {kind: domain.KindText, sql: "t.state"},
		"settled_date": {kind: domain.KindTime, sql: "nullif(t.open, true)"},
	}
	if field == "" {
		field = "state"
	} else {
		fields[field] = queryField{kind: domain.KindText, sql: "t.value", caseless: topicFields[field].caseless}
	}
	return r.filter(r.tallies(field), fields, filter), column
}

// needsOnly tells whether e looks at nothing but the state, whether a topic is settled, and *field,
// which it sets if it is empty.
func needsOnly(e domain.Expr, field *string) bool {
	switch {
	case e.Op == "" || e.Op == domain.OpAnd || e.Op == domain.OpOr || e.Op == domain.OpNot:
		return !slices.ContainsFunc(e.Args, func(arg domain.Expr) bool { return !needsOnly(arg, field) })
	case e.Field == "state":
		return true
	case e.Field == "settled_date":
		return len(e.Values) == 1 && e.Values[0] == nil
	case slices.Contains(talliedValues, e.Field) && (*field == "" || *field == e.Field):
		*field = e.Field
		return true
	}
	return false
}

// counting selects the number of topics that match.
func (r *reader) counting(filter domain.Expr) *bun.SelectQuery {
	if q, _ := r.tallyOf(filter, "state"); q != nil {
		return q.ColumnExpr("coalesce(sum(t.topics), 0)")
	}
	return r.matching(filter).ColumnExpr("count(*)")
}
