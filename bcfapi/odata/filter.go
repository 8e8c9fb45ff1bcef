package odata

import (
	"strings"

	"bcfhub/domain"
)

// mirrored holds each comparison, and the one that means the same with its sides swapped.
var mirrored = map[domain.Op]domain.Op{
	domain.OpEq: domain.OpEq, domain.OpNe: domain.OpNe,
	domain.OpGt: domain.OpLt, domain.OpLt: domain.OpGt,
	domain.OpGe: domain.OpLe, domain.OpLe: domain.OpGe,
}

// parseFilter reads this grammar:
//
//	or      = and { "or" and }
//	and     = unary { "and" unary }
//	unary   = "not" unary | test [ ("eq" | "ne") boolean ] | boolean | compare
//	test    = "(" or ")" | function "(" operand "," operand ")" | field "/" ("any" | "all") "(" [ name ":" or ] ")"
//	compare = operand operator operand | operand "in" "(" operand { "," operand } ")"
//	operand = field | value | "tolower" "(" operand ")"
func parseFilter(text string, fields Fields) (domain.Expr, error) {
	p, err := newParser("$filter", text, fields)
	if err != nil || p.peek().kind == end {
		return domain.Expr{}, err
	}
	e, err := p.or()
	if err == nil && p.peek().kind != end {
		err = p.fail(p.peek(), `expected "and" or "or", found %s`, p.peek())
	}
	return e, err
}

func (p *parser) or() (domain.Expr, error)  { return p.chain(domain.OpOr, p.and) }
func (p *parser) and() (domain.Expr, error) { return p.chain(domain.OpAnd, p.unary) }

func (p *parser) chain(op domain.Op, part func() (domain.Expr, error)) (domain.Expr, error) {
	var args []domain.Expr
	for more := true; more; more = p.accept(string(op)) {
		e, err := part()
		if err != nil {
			return e, err
		}
		args = append(args, e)
	}
	if len(args) == 1 {
		return args[0], nil
	}
	return domain.Expr{Op: op, Args: args}, nil
}

func (p *parser) unary() (domain.Expr, error) {
	if p.depth > MaxDepth {
		return domain.Expr{}, p.fail(p.peek(), "this is nested more than %d deep", MaxDepth)
	}
	p.depth++
	defer func() { p.depth-- }()

	var e domain.Expr
	var err error
	switch first := p.peek(); {
	case p.accept("not"):
		e, err = p.unary()
		return domain.Not(e), err
	case p.accept("true"):
		return domain.And(), nil
	case p.accept("false"):
		return domain.Or(), nil
	case p.accept("("):
		if e, err = p.or(); err == nil {
			err = p.expect(")")
		}
	case first.is("contains") || first.is("startswith") || first.is("endswith"):
		e, err = p.function()
	case first.kind == word && p.tokens[1].is("/"):
		e, err = p.lambda()
	default:
		return p.compare()
	}
	if err != nil {
		return e, err
	}
	return p.truth(e)
}

// truth reads the "eq true" or "eq false" that query builders put after a test.
func (p *parser) truth(e domain.Expr) (domain.Expr, error) {
	if !p.peek().is("eq") && !p.peek().is("ne") {
		return e, nil
	}
	equal, value := p.next().is("eq"), p.next()
	if !value.is("true") && !value.is("false") {
		return e, p.fail(value, "expected true or false, found %s", value)
	}
	if equal != value.is("true") {
		e = domain.Not(e)
	}
	return e, nil
}

func (p *parser) function() (domain.Expr, error) {
	e := domain.Expr{Op: domain.Op(strings.ToLower(p.next().text))}
	if err := p.expect("("); err != nil {
		return e, err
	}
	field, err := p.field()
	if err != nil {
		return e, err
	}
	if field.kind != domain.KindText && field.kind != domain.KindList {
		return e, p.fail(field.token, "%s needs a text field", e.Op)
	}
	if err := p.expect(","); err != nil {
		return e, err
	}
	at := p.peek()
	value, err := p.valueFor(field)
	if err != nil {
		return e, err
	}
	if value == nil {
		return e, p.fail(at, "%s needs text, not null", e.Op)
	}
	// BCF API 2.1, section 4.2.1, uses contains(labels, 'x') for "has the label x".
	if e.Op == domain.OpContains && field.kind == domain.KindList {
		e.Op = domain.OpEq
	}
	return field.test(e.Op, value), p.expect(")")
}

func (p *parser) lambda() (domain.Expr, error) {
	list := p.next()
	p.next()
	e := domain.Expr{Op: domain.OpAny, Field: list.text}
	all := p.accept("all")
	switch {
	case p.fields[list.text] != domain.KindList:
		return e, p.fail(list, "%s is not a list field", list)
	case p.variable != "":
		return e, p.fail(list, "any and all cannot be nested")
	case !all && !p.accept("any"):
		return e, p.fail(p.peek(), "expected any or all, found %s", p.peek())
	}
	if err := p.expect("("); err != nil {
		return e, err
	}
	if !all && p.accept(")") {
		return e, nil
	}
	variable := p.next()
	if variable.kind != word || !p.accept(":") {
		return e, p.fail(variable, "expected a name and a colon, as in %s/any(x: x eq 'a')", list.text)
	}
	p.variable = variable.text
	body, err := p.or()
	p.variable = ""
	if err != nil {
		return e, err
	}
	e.Args = []domain.Expr{body}
	if all {
		e.Args[0] = domain.Not(body)
		e = domain.Not(e)
	}
	return e, p.expect(")")
}

func (p *parser) compare() (domain.Expr, error) {
	left, err := p.operand()
	if err != nil {
		return domain.Expr{}, err
	}
	if left.field != "" && p.accept("in") {
		return p.in(left)
	}
	at := p.next()
	op := domain.Op(strings.ToLower(at.text))
	if at.kind != word || mirrored[op] == "" {
		return domain.Expr{}, p.fail(at, "expected eq, ne, gt, ge, lt, le or in, found %s", at)
	}
	var value any
	if left.field != "" {
		value, err = p.valueFor(left)
	} else {
		literal := left
		if left, err = p.field(); err == nil {
			op = mirrored[op]
			value, err = p.convert(literal, left)
		}
	}
	if err == nil && value == nil && op != domain.OpEq && op != domain.OpNe {
		err = p.fail(at, "null can only be compared with eq or ne")
	}
	return left.test(op, value), err
}

func (p *parser) in(field operand) (domain.Expr, error) {
	if err := p.expect("("); err != nil {
		return domain.Expr{}, err
	}
	var values []any
	for more := !p.peek().is(")"); more; more = p.accept(",") {
		value, err := p.valueFor(field)
		if err != nil {
			return domain.Expr{}, err
		}
		values = append(values, value)
	}
	return field.test(domain.OpIn, values...), p.expect(")")
}
