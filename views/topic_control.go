package views

import (
	"context"
	"slices"
	"time"

	"github.com/a-h/templ"

	"bcfhub/domain"
)

// EditableFields names the fields that the pages have a control for.
func EditableFields(p *domain.Project) []string {
	return slices.Concat([]string{"title", "description", "labels", "co_assignees", "topic_status"}, p.BulkFields()[1:])
}

// EditableField finds one of EditableFields. On pages the status is the state in the workflow.
func EditableField(p *domain.Project, name string) (domain.Field, bool) {
	if name == "topic_status" || name == "state" {
		field, ok := p.Field("state")
		field.Name = "topic_status"
		return field, ok
	}
	field, ok := p.Field(name)
	return field, ok && slices.Contains(EditableFields(p), name)
}

// control is a field of one value, as the topic page, the new topic, the bulk form and the keys offer it.
type control struct {
	// Name is as in EditableFields, and Field as in BulkFields.
	Name, Field, Label string
	// Input is the type of an input, or "" for a choice among Values.
	Input  string
	Values []string
}

// controls leaves out the lists that the project does not use.
func controls(ctx context.Context, assignees []string) (all []control) {
	p := frame(ctx).Project
	for _, name := range p.BulkFields() {
		field, _ := EditableField(p, name)
		c := control{Name: field.Name, Field: name, Label: field.Label}
		custom, isCustom := p.CustomField(name)
		switch {
		case name == "state":
			c.Values = p.StateNames()
		case name == "assigned_to":
			c.Values = assignees
		case name == "due_date":
			c.Input = "date"
		case custom.Kind == domain.CustomChoice:
			c.Values = custom.Choices
		case isCustom:
			c.Input = string(custom.Kind)
		default:
			if c.Values = *p.List(name); len(c.Values) == 0 {
				continue
			}
		}
		all = append(all, c)
	}
	return all
}

func (c control) attributes() templ.Attributes {
	switch c.Input {
	case "date":
		return templ.Attributes{"type": "date", "min": "1900-01-01", "max": "9999-12-31"}
	case "number":
		return templ.Attributes{"type": "number", "step": "any"}
	}
	return templ.Attributes{"type": "text", "autocomplete": "off"}
}

// value is what the control shows for the topic.
func (c control) value(ctx context.Context, t *domain.Topic) string {
	if c.Name == "due_date" && !t.Due.IsZero() {
		return dueDay(ctx, t.Due).Format(time.DateOnly)
	}
	return pageField(ctx, c.Name).Get(t)
}

func (c control) allows(ctx context.Context, value string) bool {
	p := frame(ctx).Project
	return c.Field != "state" || p.Access.CanEnter(p.State(value))
}

// picker is a field as the page script's picker offers it.
type picker struct {
	Field string `json:"field"`
	Label string `json:"label"`
	// Options pair a value with its label.
	Options [][2]string `json:"options"`
	// Typed is the kind of value that may be typed in, if any.
	Typed string `json:"typed,omitempty"`
}

func pickers(ctx context.Context, assignees []string) (all []picker) {
	f := frame(ctx)
	labels := control{Field: "labels", Label: "Label", Values: f.Project.Extensions.Labels}
	if !slices.Contains(f.Project.Settings.Strict, "labels") {
		labels.Input = "text"
	}
	for _, c := range append(controls(ctx, assignees), labels) {
		if !can(ctx, domain.Editor) && (c.Field != "state" || !can(ctx, domain.Responder)) {
			continue
		}
		p := picker{Field: c.Field, Label: c.Label, Typed: c.Input, Options: [][2]string{}}
		for _, value := range c.Values {
			if c.allows(ctx, value) {
				p.Options = append(p.Options, [2]string{value, fieldValue(ctx, c.Field, value)})
			}
		}
		if c.Input == "date" {
			for i, label := range []string{"Today", "Tomorrow", "In a week", "In two weeks", "In four weeks"} {
				p.Options = append(p.Options, [2]string{today(ctx).AddDate(0, 0, []int{0, 1, 7, 14, 28}[i]).Format(time.DateOnly), label})
			}
		}
		if c.Field != "state" && c.Field != "labels" {
			p.Options = append(p.Options, [2]string{"", "None"})
		}
		all = append(all, p)
	}
	return all
}

// valueColor is the class of the colour that the project has given a value of a list, or "".
func valueColor(ctx context.Context, field, value string) string {
	if color := frame(ctx).Project.Settings.Colors[field][value]; color != "" {
		return "tint-" + color
	}
	return ""
}
