package odata

import (
	"reflect"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"bcfhub/domain"
)

var fields = Fields{
	"title": domain.KindText, "topic_guid": domain.KindText, "index": domain.KindNumber,
	"date": domain.KindTime, "labels": domain.KindList,
}

func title(value any) domain.Expr { return domain.Compare("title", domain.OpEq, value) }

func anyLabel(args ...domain.Expr) domain.Expr {
	return domain.Expr{Op: domain.OpAny, Field: "labels", Args: args}
}

var (
	after   = domain.Compare("date", domain.OpGt, time.Date(2030, 1, 1, 23, 0, 0, 0, time.UTC))
	entryA  = domain.Compare(domain.Entry, domain.OpEq, "a")
	guid    = "abcdef01-2345-6789-abcd-ef0123456789"
	filters = map[string]domain.Expr{
		"":                        {},
		"title eq 'it''s (ü) or'": title("it's (ü) or"),
		"title EQ ''":             title(""),
		"title eq null":           title(nil),
		"title eq 'null'":         title("null"),
		"3 lt index":              domain.Compare("index", domain.OpGt, int64(3)),
		"index lt -0.5":           domain.Compare("index", domain.OpLt, -0.5),
		"index ge '-3'":           domain.Compare("index", domain.OpGe, int64(-3)),

		"title eq 'a' or title eq 'b' and not title eq 'c'": domain.Or(title("a"), domain.And(title("b"), domain.Not(title("c")))),
		"(title eq 'a' or title eq 'b') and true":           domain.And(domain.Or(title("a"), title("b")), domain.And()),

		"title in ('a', 'b',null)":       domain.In[any]("title", "a", "b", nil),
		"title in ()":                    domain.In[any]("title"),
		"contains(title,'%')":            domain.Compare("title", domain.OpContains, "%"),
		"endswith(title,'a') eq false":   domain.Not(domain.Compare("title", domain.OpEndsWith, "a")),
		"startswith(title,'a') eq true":  domain.Compare("title", domain.OpStartsWith, "a"),
		"tolower(title) eq tolower('Ä')": {Op: domain.OpEq, Field: "title", Lower: true, Values: []any{"ä"}},
		"contains(labels, 'a')":          domain.Compare("labels", domain.OpEq, "a"),
		"labels/any()":                   anyLabel(),
		"labels/any(l: l eq 'a')":        anyLabel(entryA),
		"labels/all(l:l eq 'a')":         domain.Not(anyLabel(domain.Not(entryA))),

		"date gt 2030-01-02T00:00:00+01:00":          after,
		"date gt 2030-01-02T00:00:00 01:00":          after,
		"date gt '2030-01-02T00:00:00 0100'":         after,
		"date gt 2030-01-01T23:00:00.0000000Z":       after,
		"date gt 2030-01-01T23:00":                   after,
		"date gt datetime'2030-01-01T23:00:00'":      after,
		"date gt 2030-01-01T23:00:00 and index eq 1": domain.And(after, domain.Compare("index", domain.OpEq, int64(1))),
		"date eq 2030-01-01":                         domain.Compare("date", domain.OpEq, time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)),

		"topic_guid eq " + guid:                         domain.Compare("topic_guid", domain.OpEq, guid),
		"topic_guid eq '" + strings.ToUpper(guid) + "'": domain.Compare("topic_guid", domain.OpEq, guid),
	}
)

func TestFilter(t *testing.T) {
	for text, want := range filters {
		if q, err := Parse(Options{Filter: text}, fields); err != nil || !reflect.DeepEqual(q.Filter, want) {
			t.Errorf("%s:\n got %+v, %v\nwant %+v", text, q.Filter, err, want)
		}
	}
}

func TestOrderAndPage(t *testing.T) {
	got, err := Parse(Options{OrderBy: "date desc, title asc,index,date", Top: "0", Skip: "7"}, fields)
	want := domain.Query{Order: []domain.Order{{Field: "date", Desc: true}, {Field: "title"}, {Field: "index"}}, Top: new(0), Skip: 7}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestErrors(t *testing.T) {
	for options, want := range map[Options]string{
		{Filter: "title eq 'ü' and colour eq 'x'"}: `position 18: "colour" is not a field; text needs single quotes. The fields are date, index, labels, title, topic_guid.`,
		{Filter: "title eq 'a"}:                    "position 10: this quote is not closed",
		{Filter: "title = 'a'"}:                    `position 7: unexpected "="`,
		{Filter: "title eq"}:                       "position 9: expected a field or a value, found the end",
		{Filter: "title eq 'a' title"}:             "position 14",
		{Filter: "(title eq 'a'"}:                  `expected ")"`,
		{Filter: "title eq 3"}:                     "needs single quotes",
		{Filter: "title eq title"}:                 "expected a value",
		{Filter: "1 eq 1"}:                         "expected a field",
		{Filter: "title eq '\x00'"}:                "position 11: this is not UTF-8",
		{Filter: "title eq '\xff'"}:                "not UTF-8",
		{Filter: "index eq 'NaN'"}:                 "needs a number",
		{Filter: "index gt null"}:                  "eq or ne",
		{Filter: "date gt 2030-02-30"}:             "needs a date",
		{Filter: "date gt 0000-01-01"}:             "needs a date",
		{Filter: "contains(date,'1')"}:             "needs a text field",
		{Filter: "contains(title,null)"}:           "not null",
		{Filter: "length(title) eq 1"}:             "not one of the functions",
		{Filter: "title/any()"}:                    "not a list",
		{Filter: "labels/any(a: labels/any())"}:    "cannot be nested",
		{Filter: "labels/any(a:true) or a eq ''"}:  `"a" is not a field`,
		{Filter: strings.Repeat("(", 4000)}:        "more than 32 deep",
		{Filter: strings.Repeat("not ", 2000)}:     "more than 32 deep",
		{Filter: strings.Repeat(" ", MaxLength+1)}: "longer than 8192",
		{OrderBy: "date down"}:                     "$orderby, position 6",
		{OrderBy: "date,"}:                         "expected a field",
		{OrderBy: "labels"}:                        "has no order",
		{Top: "-1"}:                                "$top",
		{Skip: "99999999999999999999"}:             "$skip",
	} {
		_, err := Parse(options, fields)
		if domain.CodeOf(err) != domain.Invalid || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60v: got %v, want %s", options, err, want)
		}
	}
}

// FuzzParse checks that any text gives a readable refusal or a tree that the Store can compile.
func FuzzParse(f *testing.F) {
	for text := range filters {
		f.Add(text, "date desc")
	}
	f.Fuzz(func(t *testing.T, filter, order string) {
		for _, options := range []Options{{Filter: filter}, {OrderBy: order}} {
			q, err := Parse(options, fields)
			if err != nil {
				if domain.CodeOf(err) != domain.Invalid || !utf8.ValidString(err.Error()) {
					t.Fatalf("bad error %q", err)
				}
				continue
			}
			checkTree(t, q.Filter, false)
			for _, o := range q.Order {
				if kind := fields[o.Field]; kind == 0 || kind == domain.KindList {
					t.Fatalf("sorts by %q", o.Field)
				}
			}
		}
	})
}

func checkTree(t *testing.T, e domain.Expr, inAny bool) {
	kind := fields[e.Field]
	if inAny && e.Field == domain.Entry {
		kind = domain.KindText
	}
	if e.Field != "" && kind == 0 || e.Op == domain.OpAny && (inAny || kind != domain.KindList) {
		t.Fatalf("bad field in %+v", e)
	}
	for _, value := range e.Values {
		fits := value == nil && (e.Op == domain.OpEq || e.Op == domain.OpNe || e.Op == domain.OpIn)
		switch v := value.(type) {
		case string:
			fits = (kind == domain.KindText || kind == domain.KindList) && utf8.ValidString(v) && !strings.ContainsRune(v, 0)
		case int64, float64:
			fits = kind == domain.KindNumber
		case time.Time:
			fits = kind == domain.KindTime
		}
		if !fits {
			t.Fatalf("bad value in %+v", e)
		}
	}
	for _, arg := range e.Args {
		checkTree(t, arg, inAny || e.Op == domain.OpAny)
	}
}
