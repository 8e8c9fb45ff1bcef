package bcfapi

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
)

func init() {
	const tag, path = "Settings", "/api/v1" + projectPath + "/settings"
	const rows = "Send the rows in their new order. A row whose was differs from its name is renamed with its topics, rows of one name merge, " +
		"and an empty name removes an unused value. Values that no row mentions stay."
	register(
		route{method: "GET", path: path, id: "getSettings", tag: tag, summary: "Get the workflow, lists and custom fields", reply: settings{}, handle: getSettings},
		route{method: "PUT", path: path + "/workflow", id: "setWorkflow", tag: tag, summary: "Change the workflow", about: rows, body: workflow{}, reply: settings{}, handle: putWorkflow},
		route{
			method: "PUT", path: path + "/lists/{field}", id: "setList", tag: tag, summary: "Change a list",
			about: "The field is topic_type, priority, labels, stage or discipline. " + rows, body: valueList{}, reply: settings{}, handle: putList,
		},
		route{
			method: "POST", path: path + "/fields", id: "createCustomField", tag: tag, summary: "Add a custom field",
			body: customField{}, reply: settings{}, status: fiber.StatusCreated, handle: postCustomField,
		},
		route{
			method: "PUT", path: path + "/fields/{key}", id: "updateCustomField", tag: tag, summary: "Change a custom field's label and choices",
			about: rows, body: customField{}, reply: settings{}, handle: putCustomField,
		},
		route{method: "DELETE", path: path + "/fields/{key}", id: "deleteCustomField", tag: tag, summary: "Remove a custom field from all topics", reply: settings{}, handle: deleteCustomField},
	)
}

type settings struct {
	Workflow workflow             `json:"workflow"`
	Lists    map[string]valueList `json:"lists"`
	Fields   []customField        `json:"fields"`
}

type workflow struct {
	States []workflowState `json:"states"`
	Strict bool            `json:"strict" optional:"true"`
}

type workflowState struct {
	Was      string          `json:"was,omitempty"`
	Name     string          `json:"name"`
	Category domain.Category `json:"category" enum:"open,active,resolved,closed"`
	Status   string          `json:"status" optional:"true" doc:"The topic_status that BCF tools see. Without it, the name."`
	Role     domain.Role     `json:"role,omitempty" doc:"The least role that may move a topic into the state."`
}

type valueList struct {
	Values []listValue `json:"values"`
	Strict bool        `json:"strict" optional:"true"`
}

type listValue struct {
	Was   string `json:"was,omitempty"`
	Name  string `json:"name"`
	Color string `json:"color,omitempty"`
}

type customField struct {
	Key     string            `json:"key,omitempty" doc:"Made by the hub from the first label."`
	Label   string            `json:"label"`
	Kind    domain.CustomKind `json:"kind" optional:"true" enum:"text,number,date,choice" doc:"Needed for a new field. It never changes."`
	Choices []listValue       `json:"choices,omitempty"`
}

func newSettings(p *domain.Project) settings {
	values := func(names []string, colors map[string]string) []listValue {
		return each(names, func(name string) listValue { return listValue{name, name, colors[name]} })
	}
	out := settings{
		Workflow: workflow{
			each(p.States(), func(s domain.State) workflowState { return workflowState{s.Name, s.Name, s.Category, s.Status, s.Role} }),
			p.IsStrict("topic_status"),
		},
		Lists: map[string]valueList{},
		Fields: each(p.Settings.Custom, func(f domain.CustomField) customField {
			return customField{f.Key, f.Label, f.Kind, values(f.Choices, nil)}
		}),
	}
	for _, field := range domain.ListFields {
		out.Lists[field] = valueList{values(*p.List(field), p.Settings.Colors[field]), p.IsStrict(field)}
	}
	return out
}

func listEntries(values []listValue) []domain.ListEntry {
	return each(values, func(v listValue) domain.ListEntry { return domain.ListEntry(v) })
}

func getSettings(r *request) (any, error) { return newSettings(r.project), nil }

// reform reads the body into in, unless that is nil, and answers with the settings as change leaves them.
func (r *request) reform(in any, change func(*domain.Project) (domain.Reform, error)) (any, error) {
	if in != nil {
		if err := r.decode(in); err != nil {
			return nil, err
		}
	}
	var changed *domain.Project
	if _, err := r.store.ReformProject(r.ctx, r.actor, r.projectID, func(p *domain.Project) (domain.Reform, error) {
		changed = p
		return change(p)
	}); err != nil {
		return nil, err
	}
	return newSettings(changed), nil
}

func putWorkflow(r *request) (any, error) {
	var in workflow
	return r.reform(&in, func(p *domain.Project) (domain.Reform, error) {
		return p.SetWorkflow(each(in.States, func(s workflowState) domain.StateEntry {
			return domain.StateEntry{Was: s.Was, State: domain.State{Name: s.Name, Category: s.Category, Status: s.Status, Role: s.Role}}
		}), in.Strict)
	})
}

func putList(r *request) (any, error) {
	var in valueList
	return r.reform(&in, func(p *domain.Project) (domain.Reform, error) {
		return p.SetList(r.param("field"), listEntries(in.Values), in.Strict)
	})
}

func postCustomField(r *request) (any, error) {
	var in customField
	return r.reform(&in, func(p *domain.Project) (domain.Reform, error) {
		field, err := p.AddCustomField(in.Label, in.Kind)
		if err != nil {
			return domain.Reform{}, err
		}
		return p.SetCustomField(field.Key, field.Label, listEntries(in.Choices))
	})
}

func putCustomField(r *request) (any, error) {
	var in customField
	return r.reform(&in, func(p *domain.Project) (domain.Reform, error) {
		return p.SetCustomField(r.param("key"), in.Label, listEntries(in.Choices))
	})
}

func deleteCustomField(r *request) (any, error) {
	return r.reform(nil, func(p *domain.Project) (domain.Reform, error) { return p.RemoveCustomField(r.param("key")) })
}
