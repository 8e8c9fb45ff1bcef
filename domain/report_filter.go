package domain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
)

// Describe puts a filter into words: one line for each condition that a topic must meet.
func (p *Project) Describe(filter Expr, zone *time.Location) []string {
	return describer{p, zone}.conditions(filter)
}

type describer struct {
	project *Project
	zone    *time.Location
}

func (d describer) conditions(e Expr) []string {
	switch {
	case e.Op == "", e.Field == "assignees_text": // which only speeds up the test beside it
		return nil
	case e.Op == OpAnd, e.Op == OpOr && len(e.Args) == 1:
		var lines []string
		for _, arg := range e.Args {
			lines = append(lines, d.conditions(arg)...)
		}
		return lines
	}
	return []string{d.phrase(e)}
}

func (d describer) phrase(e Expr) string {
	if field, values, ok := alternatives(e); ok {
		return d.label(field) + " is " + d.values(values)
	}
	switch e.Op {
	case OpOr:
		return d.joined(e.Args, " or ")
	case OpNot:
		if field, values, ok := alternatives(e.Args[0]); ok && slices.Contains(values, nil) {
			return d.label(field) + " is " + strings.Replace("not "+d.values(values), "not not ", "", 1)
		} else if ok {
			return d.label(field) + " is not " + d.values(values)
		}
		return "not (" + d.joined(e.Args, "") + ")"
	case OpAny:
		if len(e.Args) == 0 {
			return d.label(e.Field) + " is set"
		}
		return d.label(e.Field) + ": " + d.joined(e.Args, "")
	case OpNe:
		return d.phrase(Not(Expr{Op: OpEq, Field: e.Field, Values: e.Values}))
	case OpIn:
		return "no topic"
	}
	verbs := map[Op]string{
		OpGt: "is above", OpGe: "is at least", OpLt: "is below", OpLe: "is at most",
		OpContains: "contains", OpStartsWith: "starts with", OpEndsWith: "ends with",
	}
	if _, dated := e.Values[0].(time.Time); dated {
		verbs = map[Op]string{OpGt: "is after", OpGe: "is on or after", OpLt: "is before", OpLe: "is on or before"}
	}
	return d.label(e.Field) + " " + verbs[e.Op] + " " + d.values(e.Values)
}

func (d describer) joined(args []Expr, word string) string {
	var parts []string
	for _, arg := range args {
		lines := d.conditions(arg)
		for i, line := range lines {
			if len(lines) > 1 && strings.Contains(line, " or ") {
				lines[i] = "(" + line + ")"
			}
		}
		part := cmp.Or(strings.Join(lines, " and "), "any topic")
		if len(lines) > 1 && len(args) > 1 {
			part = "(" + part + ")"
		}
		parts = append(parts, part)
	}
	return cmp.Or(strings.Join(parts, word), "no topic")
}

// alternatives recognises a test of one field for any of some values.
func alternatives(e Expr) (field string, values []any, ok bool) {
	if e.Op == OpEq || e.Op == OpIn {
		return e.Field, e.Values, len(e.Values) > 0
	}
	if e.Op != OpOr {
		return "", nil, false
	}
	for _, arg := range e.Args {
		name, more, ok := alternatives(arg)
		if !ok || field != "" && name != field {
			return "", nil, false
		}
		field, values = name, append(values, more...)
	}
	return field, values, field != ""
}

func (d describer) label(field string) string {
	for _, column := range slices.Concat(d.project.Facets(), d.project.Columns()) {
		if column.Field == field {
			return column.Label
		}
	}
	if f, ok := d.project.Field(field); ok {
		return f.Label
	}
	known := map[string]string{"search": "Text", "assignees": "Assignee", "guid": "GUID", "global_id": "GlobalId", Entry: "one"}
	return cmp.Or(known[field], strings.ToUpper(field[:1])+strings.ReplaceAll(field[1:], "_", " "))
}

func (d describer) values(values []any) string {
	const most = 40
	var texts []string
	for _, value := range values[:min(len(values), most)] {
		switch v := value.(type) {
		case nil:
			texts = append(texts, "not set")
		case string:
			texts = append(texts, "“"+v+"”")
		case time.Time:
			if !v.Equal(v.Truncate(24 * time.Hour)) {
				v = v.In(d.zone)
			} else {
				v = v.UTC()
			}
			texts = append(texts, strings.TrimSuffix(v.Format("2 Jan 2006, 15:04"), ", 00:00"))
		default:
			texts = append(texts, fmt.Sprint(v))
		}
	}
	if len(values) > most {
		texts = append(texts, fmt.Sprintf("one of %d more", len(values)-most))
	}
	if last := len(texts) - 1; last > 0 {
		return strings.Join(texts[:last], ", ") + " or " + texts[last]
	}
	return texts[0]
}
