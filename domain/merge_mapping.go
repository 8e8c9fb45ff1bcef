package domain

import (
	"cmp"
	"slices"
	"strings"
)

// ValueKind is a list of a project to which a file's values can be mapped.
type ValueKind string

// The kinds of value that can be mapped.
const (
	StatusValue   ValueKind = "status"
	TypeValue     ValueKind = "type"
	PriorityValue ValueKind = "priority"
	PersonValue   ValueKind = "person"
)

// ValueKinds lists every ValueKind.
var ValueKinds = []ValueKind{StatusValue, TypeValue, PriorityValue, PersonValue}

// ForeignValue is a value as a file spells it.
type ForeignValue struct {
	Kind  ValueKind
	Value string
}

// Mapping gives the project's own value for foreign ones. "" means that it is kept as it is.
type Mapping map[ForeignValue]string

// Vocabulary holds a project's own values of each kind.
type Vocabulary map[ValueKind][]string

// NewVocabulary lists a project's values. Its people are its members, then other assignees.
func NewVocabulary(e Extensions, members []string) Vocabulary {
	v := Vocabulary{StatusValue: e.Statuses, TypeValue: e.Types, PriorityValue: e.Priorities, PersonValue: slices.Clone(members)}
	for _, person := range e.Users {
		if !v.Has(ForeignValue{PersonValue, person}) {
			v[PersonValue] = append(v[PersonValue], person)
		}
	}
	return v
}

// Has tells whether the value is the project's own. People compare without case.
func (v Vocabulary) Has(f ForeignValue) bool {
	return slices.ContainsFunc(v[f.Kind], func(own string) bool {
		return own == f.Value || f.Kind == PersonValue && strings.EqualFold(own, f.Value)
	})
}

// Within drops what no longer holds: the project has since taken the value up, or lost the target.
func (m Mapping) Within(v Vocabulary) Mapping {
	valid := Mapping{}
	for from, to := range m {
		if to != "" && !v.Has(from) && v.Has(ForeignValue{from.Kind, to}) {
			valid[from] = to
		}
	}
	return valid
}

// Apply returns a copy of the topic with the project's own values.
func (m Mapping) Apply(t *Topic) *Topic {
	t = t.Clone()
	eachMappable(t, func(kind ValueKind, value *string) {
		*value = cmp.Or(m[ForeignValue{kind, *value}], *value)
	})
	return t
}

// Adoptable returns a file's lists without the values that are mapped, and without the lists that
// the project keeps strict.
func (m Mapping) Adoptable(e Extensions, p *Project) Extensions {
	file := Project{Extensions: e}
	for _, field := range p.Settings.Strict {
		if list := file.List(field); list != nil {
			*list = nil
		}
	}
	e = file.Extensions
	for kind, list := range map[ValueKind]*[]string{StatusValue: &e.Statuses, TypeValue: &e.Types, PriorityValue: &e.Priorities, PersonValue: &e.Users} {
		*list = slices.DeleteFunc(slices.Clone(*list), func(value string) bool { return m[ForeignValue{kind, value}] != "" })
	}
	return e
}

func eachMappable(t *Topic, visit func(ValueKind, *string)) {
	visit(StatusValue, &t.Status)
	visit(TypeValue, &t.Type)
	visit(PriorityValue, &t.Priority)
	for _, person := range []*string{&t.AssignedTo, &t.CreatedBy, &t.ModifiedBy} {
		visit(PersonValue, person)
	}
	for i := range t.Comments {
		visit(PersonValue, &t.Comments[i].Author)
		visit(PersonValue, &t.Comments[i].ModifiedBy)
	}
}

// UnknownValue is a value that files use and the project lacks.
type UnknownValue struct {
	ForeignValue
	Topics int    // how many use it
	To     string // what it is mapped to, if anything
	// Like is an own value that differs only in case or spacing.
	Like string
}

// Unknown lists the values of topics that are not in the vocabulary, by kind and then by use.
func (v Vocabulary) Unknown(topics []*Topic, m Mapping) []UnknownValue {
	uses := map[ForeignValue]int{}
	for _, t := range topics {
		used := map[ForeignValue]bool{}
		eachMappable(t, func(kind ValueKind, value *string) { used[ForeignValue{kind, *value}] = true })
		for f := range used {
			uses[f]++
		}
	}
	var unknown []UnknownValue
	for f, count := range uses {
		if f.Value == "" || v.Has(f) {
			continue
		}
		u := UnknownValue{ForeignValue: f, Topics: count, To: m[f]}
		if i := slices.IndexFunc(v[f.Kind], func(own string) bool { return squeeze(own) == squeeze(f.Value) }); i >= 0 {
			u.Like = v[f.Kind][i]
		}
		unknown = append(unknown, u)
	}
	slices.SortFunc(unknown, func(a, b UnknownValue) int {
		return cmp.Or(slices.Index(ValueKinds, a.Kind)-slices.Index(ValueKinds, b.Kind), b.Topics-a.Topics, strings.Compare(a.Value, b.Value))
	})
	return unknown
}

var separators = strings.NewReplacer(" ", "", "_", "", "-", "")

func squeeze(value string) string { return separators.Replace(strings.ToLower(value)) }

// ImportPreview is what importing some files, in their order, would do.
type ImportPreview struct {
	Files      []ImportReport
	Unknown    []UnknownValue
	Vocabulary Vocabulary
	// Sheets tells how each CSV or XLSX file was read.
	Sheets []SheetReading
	// Refusal says why the import would be refused: a strict list lacks a value that is not mapped,
	// or a sheet leaves something open.
	Refusal string
}
