package db

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// queryField says how a field of a query tree reads in SQL.
type queryField struct {
	kind domain.Kind
	// sql is an expression, or for a list a subquery of one column with a row per entry. It is
	// never made from input.
	sql string
	// args, if set, fills the placeholders in sql.
	args func(*domain.Project) []any
	// caseless fields, such as addresses, compare without case.
	caseless bool
	// guid fields compare in canonical form.
	guid bool
	// folded fields hold what domain.Fold gives.
	folded bool
	// head, if set, is the field's first indexedHead characters, as an index has them.
	head string
	// table, if set, holds the field, as x, in rows that have a project_id and a topic_id. It is
	// read once for the whole query, where a subquery is read once for each topic. For a list, sql is
	// then the column of its entries.
	table string
	// sortsAs, if set, names the field by which this one is sorted.
	sortsAs string
	// internal fields serve the hub's own pages and filters. The API neither offers nor takes them.
	internal bool
}

const indexedHead = 200

// queryFields are the fields of one kind of list, by the names that the BCF API gives them.
type queryFields map[string]queryField

func (fields queryFields) kinds() map[string]domain.Kind {
	kinds := make(map[string]domain.Kind, len(fields))
	for name, f := range fields {
		if !f.internal {
			kinds[name] = f.kind
		}
	}
	return kinds
}

func (fields queryFields) find(p *domain.Project, name string) (queryField, error) {
	if inner, ok := strings.CutPrefix(name, domain.Joined); ok {
		f, err := fields.find(p, inner)
		return f.joined(), err
	}
	f, ok := fields[name]
	if _, ofTopics := fields["state"]; !ok && ofTopics {
		if custom, defined := p.CustomField(name); defined {
			return customQueryField(custom), nil
		}
	}
	if !ok {
		return f, domain.Errorf(domain.Invalid, "There is no field %q. Use one of: %s.",
			name, strings.Join(slices.Sorted(maps.Keys(fields.kinds())), ", "))
	}
	return f, nil
}

// filter narrows q to the rows that e matches. A bad tree makes q fail when it runs.
func (r *reader) filter(q *bun.SelectQuery, fields queryFields, e domain.Expr) *bun.SelectQuery {
	c := compiler{project: r.project, fields: fields}
	if err := c.expr(e); err != nil {
		return q.Err(err)
	}
	return q.Where(c.sql.String(), c.args...)
}

// query applies a filter, order and page to q. last is the unique column that settles ties.
func (r *reader) query(q *bun.SelectQuery, fields queryFields, query domain.Query, last string) *bun.SelectQuery {
	q = r.filter(q, fields, query.Filter)
	desc := false
	for _, order := range query.Order {
		f, err := fields.find(r.project, order.Field)
		if err != nil {
			return q.Err(err)
		}
		if f.sortsAs != "" {
			f = fields[f.sortsAs]
		}
		if f.kind == domain.KindList || f.table != "" {
			return q.Err(domain.Errorf(domain.Invalid, "%s is a list, so it cannot be sorted by.", order.Field))
		}
		c := compiler{project: r.project}
		c.order(f, order)
		q.OrderExpr(c.sql.String(), c.args...)
		desc = order.Desc
	}
	// Ties follow the last key's direction, so that one index serves both ways.
	if desc {
		last += " DESC"
	}
	q.OrderExpr(last)
	if query.Top != nil && *query.Top == 0 {
		return q.Where("false") // bun leaves out LIMIT 0
	} else if query.Top != nil {
		q.Limit(int64(*query.Top))
	}
	return q.Offset(int64(query.Skip))
}

// compiler is the one place that turns a query tree into SQL. Values only ever become arguments.
type compiler struct {
	project *domain.Project
	fields  queryFields
	sql     strings.Builder
	args    []any
}

func (c *compiler) write(sql string, args ...any) {
	c.sql.WriteString(sql)
	c.args = append(c.args, args...)
}

func (c *compiler) field(f queryField, lower bool) {
	if lower {
		c.write("lower")
	}
	c.write("(" + f.sql + ")")
	if f.args != nil {
		c.args = append(c.args, f.args(c.project)...)
	}
}

func (c *compiler) order(f queryField, order domain.Order) {
	if f.kind == domain.KindText {
		c.write("nullif(")
		c.field(f, true)
		c.write(", '')")
	} else {
		c.field(f, false)
	}
	switch {
	case order.Desc:
		c.write(" DESC NULLS LAST")
	case order.UnsetLast:
		c.write(" NULLS LAST")
	default:
		c.write(" NULLS FIRST")
	}
}

func (c *compiler) expr(e domain.Expr) error {
	switch e.Op {
	case "":
		c.write("true")
		return nil
	case domain.OpAnd:
		return c.join(e.Args, "true", " AND ")
	case domain.OpOr:
		return c.join(e.Args, "false", " OR ")
	case domain.OpNot:
		// A comparison with an unset value is false, not unknown, so its negation holds.
		defer c.write(" IS NOT TRUE")
		return c.join(e.Args, "true", " AND ")
	}
	f, err := c.fields.find(c.project, e.Field)
	if err != nil {
		return err
	}
	if f.kind == domain.KindList {
		return c.list(f, e)
	}
	if f.table != "" && e.Op != domain.OpIn {
		c.write("t.id IN (SELECT x.topic_id FROM "+f.table+" AS x WHERE x.project_id = ? AND ", c.project.ID)
		defer c.write(")")
	}
	return c.compare(f, e)
}

func (c *compiler) join(args []domain.Expr, neutral, operator string) error {
	c.write("(" + neutral)
	for _, arg := range args {
		c.write(operator + "(")
		if err := c.expr(arg); err != nil {
			return err
		}
		c.write(")")
	}
	c.write(")")
	return nil
}

func (c *compiler) list(f queryField, e domain.Expr) error {
	entry, negate := e, false
	entry.Field = domain.Entry
	switch {
	case e.Op == domain.OpAny:
		entry = domain.And(e.Args...)
	case (e.Op == domain.OpEq || e.Op == domain.OpNe) && len(e.Values) == 1 && e.Values[0] == nil:
		entry, negate = domain.Expr{}, e.Op == domain.OpEq
	case e.Op == domain.OpNe:
		entry.Op, negate = domain.OpEq, true
	}
	if negate {
		c.write("NOT ")
	}
	column := "entry"
	if f.table != "" {
		c.write("EXISTS (SELECT FROM "+f.table+" AS x WHERE x.topic_id = t.id AND x.project_id = ? AND ", c.project.ID)
		column = f.sql
	} else {
		c.write("EXISTS (SELECT FROM ")
		c.field(f, false)
		c.write(" AS entries (entry) WHERE ")
	}
	outer := c.fields
	c.fields = maps.Clone(outer)
	c.fields[domain.Entry] = queryField{kind: domain.KindText, sql: column, caseless: f.caseless, guid: f.guid}
	err := c.expr(entry)
	c.fields = outer
	c.write(")")
	return err
}

// comparisons holds what stands before the field, between it and the value, and after the value.
var comparisons = map[domain.Op][3]string{
	domain.OpEq: {"", " = ", ""}, domain.OpNe: {"", " IS DISTINCT FROM ", ""},
	domain.OpGt: {"", " > ", ""}, domain.OpGe: {"", " >= ", ""},
	domain.OpLt: {"", " < ", ""}, domain.OpLe: {"", " <= ", ""},
	domain.OpContains:   {"strpos(", ", ", ") > 0"},
	domain.OpStartsWith: {"starts_with(", ", ", ")"},
	domain.OpEndsWith:   {"starts_with(reverse(", "), reverse(", "))"},
}

var likeLiteral = strings.NewReplacer(`\`, `\\`, "%", `\%`, "_", `\_`)

func (c *compiler) compare(f queryField, e domain.Expr) error {
	if e.Op == domain.OpIn {
		// PostgreSQL does not plan a long OR well, but lists from pages and tools are short.
		options := make([]domain.Expr, len(e.Values))
		for i, value := range e.Values {
			options[i] = domain.Expr{Op: domain.OpEq, Field: e.Field, Lower: e.Lower, Values: []any{value}}
		}
		return c.join(options, "false", " OR ")
	}
	parts, ok := comparisons[e.Op]
	if !ok || len(e.Values) != 1 || parts[0] != "" && f.kind != domain.KindText {
		return domain.Errorf(domain.Invalid, "%s cannot be applied to %s in this way.", e.Op, e.Field)
	}
	if e.Values[0] == nil {
		c.unset(f, e.Op)
		return nil
	}
	value, err := f.value(e.Field, e.Values[0])
	if err != nil {
		return err
	}
	text, _ := value.(string)
	if f.folded && e.Op == domain.OpContains { // an index of trigrams serves LIKE only
		c.write(f.sql+" LIKE ?", "%"+likeLiteral.Replace(text)+"%")
		return nil
	}
	if f.head != "" && e.Op == domain.OpEq && !e.Lower && len(text) < indexedHead {
		f.sql = f.head
	}
	c.write(parts[0])
	c.field(f, f.kind == domain.KindText && (e.Lower || f.caseless))
	placeholder := "?"
	if f.caseless {
		placeholder = "lower(?)"
	}
	c.write(parts[1]+placeholder+parts[2], value)
	return nil
}

func (c *compiler) unset(f queryField, op domain.Op) {
	if op != domain.OpEq && op != domain.OpNe {
		c.write("false")
		return
	}
	c.field(f, false)
	c.write(map[[2]bool]string{
		{true, true}: " = ''", {true, false}: " <> ''", {false, true}: " IS NULL", {false, false}: " IS NOT NULL",
	}[[2]bool{f.kind == domain.KindText, op == domain.OpEq}])
}

func (f queryField) value(name string, value any) (any, error) {
	switch v := value.(type) {
	case string:
		if f.kind == domain.KindText {
			if f.guid {
				v = domain.CanonicalGUID(v)
			} else if f.folded {
				v = domain.Fold(v)
			}
			return v, domain.CheckText("The value for "+name, v, domain.MaxText)
		}
	case int, int64, float64:
		if f.kind == domain.KindNumber {
			return v, nil
		}
	case time.Time:
		if year := v.UTC().Year(); f.kind == domain.KindTime && year >= 1 && year <= 9999 {
			return v.UTC().Format(time.RFC3339Nano), nil
		}
	}
	return nil, domain.Errorf(domain.Invalid, "%s cannot be compared with %v.", name, value)
}
