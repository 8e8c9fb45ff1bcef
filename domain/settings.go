package domain

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// Settings are a project's choices beyond BCF's Extensions.
type Settings struct {
	// States is the project's own workflow. See Project.States for the whole of it.
	States      []State  `json:"states,omitempty"`
	Disciplines []string `json:"disciplines,omitempty"`
	// Colors holds the name of a colour, by the name of a Field and then by value.
	Colors map[string]map[string]string `json:"colors,omitempty"`
	// Strict names the Fields whose lists take no new values from topics.
	Strict []string      `json:"strict,omitempty"`
	Custom []CustomField `json:"custom,omitempty"`
	// RetiredKeys are those of removed custom fields. History still names them, so none is used again.
	RetiredKeys []string `json:"retired_keys,omitempty"`
}

// CustomKind is the type of a custom field.
type CustomKind string

// The kinds of custom field.
const (
	CustomText   CustomKind = "text"
	CustomNumber CustomKind = "number"
	CustomDate   CustomKind = "date"
	CustomChoice CustomKind = "choice"
)

// CustomField is a field that a project adds to its topics. Key and Kind never change.
type CustomField struct {
	Key     string     `json:"key"`
	Label   string     `json:"label"`
	Kind    CustomKind `json:"kind"`
	Choices []string   `json:"choices,omitempty"`
}

// CustomField finds the custom field behind the name of a Field.
func (p *Project) CustomField(name string) (CustomField, bool) {
	for _, f := range p.Settings.Custom {
		if CustomPrefix+f.Key == name {
			return f, true
		}
	}
	return CustomField{}, false
}

// Field is FieldByName as this project's pages, sheets and /api/v1 mean it: a custom field must
// exist and has its label, and "state" reads and sets the state together with its status.
func (p *Project) Field(name string) (Field, bool) {
	if name == "state" {
		return p.stateField(), true
	}
	field, ok := FieldByName(name)
	if strings.HasPrefix(name, CustomPrefix) {
		custom, defined := p.CustomField(name)
		field.Label, ok = custom.Label, defined
	}
	return field, ok
}

// List returns the values that the named Field chooses from, or nil if it has no list.
func (p *Project) List(field string) *[]string {
	switch field {
	case "topic_status":
		return &p.Extensions.Statuses
	case "topic_type":
		return &p.Extensions.Types
	case "priority":
		return &p.Extensions.Priorities
	case "labels":
		return &p.Extensions.Labels
	case "stage":
		return &p.Extensions.Stages
	case "discipline":
		return &p.Settings.Disciplines
	}
	return nil
}

// Adopt adds the topic's values to the lists that lack them. Everyone reads the lists, so a
// restricted topic adds only its status, without which it would be in no lane or category.
func (p *Project) Adopt(t *Topic) {
	if len(t.RestrictedTo) > 0 {
		p.Extensions.Adopt(Extensions{Statuses: []string{t.Status}})
		return
	}
	p.Extensions.Adopt(t.UsedValues())
	p.Settings.Disciplines = distinct(append(slices.Clip(p.Settings.Disciplines), t.Discipline), strings.TrimSpace)
}

// CheckValues refuses new values of a topic that a strict list or a custom field does not take.
// before is nil for a new topic.
func (p *Project) CheckValues(before, after *Topic) error {
	if before == nil {
		before = &Topic{}
	}
	for _, name := range p.Settings.Strict {
		field, _ := FieldByName(name)
		was, now := []string{field.Get(before)}, []string{field.Get(after)}
		if name == "labels" {
			was, now = before.Labels, after.Labels
		}
		for _, value := range now {
			if list := *p.List(name); value != "" && !slices.Contains(was, value) && !slices.Contains(list, value) {
				return Errorf(Invalid, "%s: this project does not take %q. Use one of: %s.", field.Label, value, strings.Join(list, ", "))
			}
		}
	}
	for key, value := range after.Custom {
		if value == before.Custom[key] {
			continue
		}
		custom, ok := p.CustomField(CustomPrefix + key)
		if !ok {
			return Errorf(Invalid, "This project has no custom field %q. A coordinator can add it in the settings.", key)
		}
		if err := custom.Check(value); err != nil {
			return err
		}
	}
	return nil
}

// Check refuses a value that is not of the field's kind.
func (f CustomField) Check(value string) error {
	switch f.Kind {
	case CustomNumber:
		if _, err := strconv.ParseFloat(value, 64); err != nil || strings.Trim(value, "0123456789.-") != "" || len(value) > 40 {
			return Errorf(Invalid, "%s: %q is not a number. Write it like -1234.5.", f.Label, value)
		}
	case CustomDate:
		if day, err := time.Parse(time.DateOnly, value); err != nil || day.Year() < 1 {
			return Errorf(Invalid, "%s: %q is not a date. Write it like 2030-12-31.", f.Label, value)
		}
	case CustomChoice:
		if !slices.Contains(f.Choices, value) {
			return Errorf(Invalid, "%s: %q is not a choice. Use one of: %s.", f.Label, value, strings.Join(f.Choices, ", "))
		}
	}
	return CheckText(f.Label, value, MaxValue)
}
