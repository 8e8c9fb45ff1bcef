package domain

import (
	"maps"
	"slices"
	"strings"
)

// Own is what the hub keeps on a topic beyond BCF. No BCF file or client carries it, so none can
// clear it.
type Own struct {
	// State names the topic's state in the workflow. It is empty where that is named as the Status is.
	State       string   `json:"state,omitempty"`
	Discipline  string   `json:"discipline,omitempty"`
	CoAssignees []string `json:"co_assignees,omitempty"`
	// Custom holds the values of custom fields by their Key: text, a decimal number or YYYY-MM-DD.
	Custom map[string]string `json:"custom,omitempty"`
	// RestrictedTo holds the IDs of the teams that alone, beside coordinators, see the topic.
	RestrictedTo []string `json:"restricted_to,omitempty"`
}

func (o Own) clone() Own {
	o.CoAssignees, o.RestrictedTo, o.Custom = slices.Clone(o.CoAssignees), slices.Clone(o.RestrictedTo), maps.Clone(o.Custom)
	return o
}

// OwnFields lists the Fields of Own, but for the custom ones.
var OwnFields = []Field{
	textField("state", "State", func(t *Topic) *string { return &t.State }),
	textField("discipline", "Discipline", func(t *Topic) *string { return &t.Discipline }),
	jsonField("co_assignees", "Co-assignees", func(t *Topic) *[]string { return &t.CoAssignees }),
	jsonField("restricted_to", "Restriction", func(t *Topic) *[]string { return &t.RestrictedTo }),
}

// CustomPrefix and a custom field's Key make the name of its Field, and of its field in a query.
const CustomPrefix = "custom."

func customField(name string) Field {
	key := strings.TrimPrefix(name, CustomPrefix)
	return Field{
		Name: name, Label: key,
		Get: func(t *Topic) string { return t.Custom[key] },
		Set: func(t *Topic, value string) error {
			if value = strings.TrimSpace(value); value == "" {
				delete(t.Custom, key)
			} else if t.Custom == nil {
				t.Custom = map[string]string{key: value}
			} else {
				t.Custom[key] = value
			}
			return nil
		},
	}
}

// FieldsOf lists every Field in which the topics can differ.
func FieldsOf(topics ...*Topic) []Field {
	var keys []string
	for _, t := range topics {
		keys = slices.AppendSeq(keys, maps.Keys(t.Custom))
	}
	slices.Sort(keys)
	fields := slices.Concat(TopicFields, OwnFields)
	for _, key := range slices.Compact(keys) {
		fields = append(fields, customField(CustomPrefix+key))
	}
	return fields
}
