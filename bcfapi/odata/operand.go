package odata

import (
	"strconv"
	"strings"
	"time"

	"bcfhub/domain"
)

// operand is one side of a comparison: a field, or else the value in token.
type operand struct {
	token token
	field string
	kind  domain.Kind
	lower bool
}

func (o operand) test(op domain.Op, values ...any) domain.Expr {
	return domain.Expr{Op: op, Field: o.field, Lower: o.lower, Values: values}
}

func (p *parser) operand() (operand, error) {
	calls := 0
	for ; p.accept("tolower"); calls++ {
		if err := p.expect("("); err != nil {
			return operand{}, err
		}
	}
	t := p.next()
	o := operand{token: t, lower: calls > 0}
	switch {
	case t.kind == quoted || t.kind == bare || t.is("null"):
	case t.kind != word:
		return o, p.fail(t, "expected a field or a value, found %s", t)
	case t.text == p.variable:
		o.field, o.kind = domain.Entry, domain.KindText
	case p.fields[t.text] != 0:
		o.field, o.kind = t.text, p.fields[t.text]
	case p.peek().is("("):
		return o, p.fail(t, "%s is not one of the functions contains, startswith, endswith and tolower", t)
	default:
		return o, p.fail(t, "%s is not a field; text needs single quotes", t)
	}
	if o.lower && (o.kind == domain.KindNumber || o.kind == domain.KindTime) {
		return o, p.fail(t, "tolower needs text")
	}
	for range calls {
		if err := p.expect(")"); err != nil {
			return o, err
		}
	}
	return o, nil
}

func (p *parser) field() (operand, error) {
	o, err := p.operand()
	if err == nil && o.field == "" {
		err = p.fail(o.token, "expected a field, found %s", o.token)
	}
	return o, err
}

// valueFor reads a value of the field's kind.
func (p *parser) valueFor(field operand) (any, error) {
	o, err := p.operand()
	if err != nil {
		return nil, err
	}
	if o.field != "" {
		return nil, p.fail(o.token, "expected a value, found the field %s", o.token)
	}
	return p.convert(o, field)
}

func (p *parser) convert(value, field operand) (any, error) {
	t := value.token
	switch {
	case t.is("null"):
		return nil, nil
	case field.kind == domain.KindNumber:
		if decimal, err := strconv.ParseFloat(t.text, 64); err == nil && strings.Contains(t.text, ".") {
			return decimal, nil
		}
		n, err := strconv.ParseInt(t.text, 10, 64)
		if err != nil {
			return nil, p.fail(t, "%s needs a number such as 12 or 1.5, not %s", field.token.text, t)
		}
		return n, nil
	case field.kind == domain.KindTime:
		at, ok := ParseTime(t.text)
		if !ok {
			return nil, p.fail(t, "%s needs a date such as 2030-12-31T12:00:00Z, not %s", field.token.text, t)
		}
		return at, nil
	case field.field == "guid" || strings.HasSuffix(field.field, "_guid"):
		return domain.CanonicalGUID(t.text), nil
	case t.kind == bare:
		return nil, p.fail(t, "%s is text, so %s needs single quotes", field.token.text, t)
	case value.lower:
		return strings.ToLower(t.text), nil
	}
	return t.text, nil
}

// ParseTime reads a date as BCF clients write it: RFC 3339, or without the seconds, the zone
// (then UTC), the zone's colon or the time. A space before the zone stands for a +.
func ParseTime(s string) (time.Time, bool) {
	s = strings.ToUpper(strings.TrimSpace(s))
	if len(s) > 10 && s[10] == ' ' {
		s = s[:10] + "T" + s[11:]
	}
	s = strings.Replace(s, " ", "+", 1)
	for _, clock := range []string{"T15:04:05", "T15:04", ""} {
		for _, zone := range []string{"Z07:00", "Z0700", "Z07", ""} {
			if t, err := time.Parse(time.DateOnly+clock+zone, s); err == nil {
				t = domain.Instant(t)
				return t, t.Year() >= 1 && t.Year() <= 9999
			}
		}
	}
	return time.Time{}, false
}
