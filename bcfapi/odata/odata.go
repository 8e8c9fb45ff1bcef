// Package odata reads the OData v4 query options $filter, $orderby, $top and $skip into a
// domain.Query. It knows no fields: the caller's Fields resolve every name.
package odata

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"bcfhub/domain"
)

// The limits on one option.
const (
	MaxLength = 8192 // bytes
	MaxDepth  = 32   // of parentheses, not and any
)

// Options are the query options as text. An empty one is not set.
type Options struct {
	Filter, OrderBy, Top, Skip string
}

// Fields are the names that a list can be filtered and sorted by. Text compared with a field
// named guid or …_guid is made canonical first, since GUIDs have no case.
type Fields map[string]domain.Kind

// Parse reads the options. An error is domain.Invalid, and gives the position and the fields.
func Parse(o Options, fields Fields) (domain.Query, error) {
	var q domain.Query
	var err error
	if q.Filter, err = parseFilter(o.Filter, fields); err != nil {
		return domain.Query{}, err
	}
	if q.Order, err = parseOrder(o.OrderBy, fields); err != nil {
		return domain.Query{}, err
	}
	if q.Top, err = parseCount("$top", o.Top); err != nil {
		return domain.Query{}, err
	}
	skip, err := parseCount("$skip", o.Skip)
	if err != nil {
		return domain.Query{}, err
	}
	if skip != nil {
		q.Skip = *skip
	}
	return q, nil
}

func parseCount(option, text string) (*int, error) {
	if text = strings.TrimSpace(text); text == "" {
		return nil, nil
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 {
		return nil, domain.Errorf(domain.Invalid, "%s is %.40q. Give a whole number, 0 or more.", option, text)
	}
	return &n, nil
}

func parseOrder(text string, fields Fields) ([]domain.Order, error) {
	p, err := newParser("$orderby", text, fields)
	if err != nil || p.peek().kind == end {
		return nil, err
	}
	var order []domain.Order
	for {
		name := p.next()
		kind, known := fields[name.text]
		switch {
		case name.kind != word || !known:
			return nil, p.fail(name, "expected a field, found %s", name)
		case kind == domain.KindList:
			return nil, p.fail(name, "%s is a list, which has no order", name.text)
		}
		desc := p.accept("desc")
		if !desc {
			p.accept("asc")
		}
		// A repeated key cannot change the order.
		if !slices.ContainsFunc(order, func(o domain.Order) bool { return o.Field == name.text }) {
			order = append(order, domain.Order{Field: name.text, Desc: desc})
		}
		if p.peek().kind == end {
			return order, nil
		}
		if !p.accept(",") {
			return nil, p.fail(p.peek(), "expected asc, desc or a comma, found %s", p.peek())
		}
	}
}

// parser walks the tokens of one option.
type parser struct {
	option, text string
	fields       Fields
	tokens       []token
	depth        int
	// variable names the list entry inside any or all.
	variable string
}

func newParser(option, text string, fields Fields) (*parser, error) {
	if len(text) > MaxLength {
		return nil, domain.Errorf(domain.Invalid, "%s is longer than %d bytes. Shorten it, with the in operator or over several requests.", option, MaxLength)
	}
	p := &parser{option: option, text: text, fields: fields}
	return p, p.scan()
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) next() token {
	t := p.tokens[0]
	if t.kind != end {
		p.tokens = p.tokens[1:]
	}
	return t
}

// accept takes the next token if it is this keyword or sign.
func (p *parser) accept(text string) bool {
	if !p.peek().is(text) {
		return false
	}
	p.next()
	return true
}

func (p *parser) expect(text string) error {
	if p.accept(text) {
		return nil
	}
	return p.fail(p.peek(), "expected %q, found %s", text, p.peek())
}

func (p *parser) fail(at token, format string, args ...any) error {
	return domain.Errorf(domain.Invalid, "%s, position %d: %s. The fields are %s.",
		p.option, utf8.RuneCountInString(p.text[:at.offset])+1, fmt.Sprintf(format, args...),
		strings.Join(slices.Sorted(maps.Keys(p.fields)), ", "))
}
