package bcfapi

import (
	"cmp"
	"reflect"
	"strings"
	"time"
)

// schema is an OpenAPI 3.0 Schema Object.
type schema struct {
	Ref         string             `json:"$ref,omitempty"`
	Type        string             `json:"type,omitempty"`
	Format      string             `json:"format,omitempty"`
	Description string             `json:"description,omitempty"`
	Nullable    bool               `json:"nullable,omitempty"`
	Enum        []string           `json:"enum,omitempty"`
	Items       *schema            `json:"items,omitempty"`
	Properties  map[string]*schema `json:"properties,omitempty"`
	Required    []string           `json:"required,omitempty"`
	Additional  *schema            `json:"additionalProperties,omitempty"`
	// order lists Properties as the struct does, for the reference page.
	order []string
}

const schemaPrefix = "#/components/schemas/"

// schemas holds the named types that routes use. They are read from the very structs that
// handlers encode and decode, so the description cannot drift from the code.
type schemas map[string]*schema

// of describes a route's body or reply.
func (all schemas) of(sample any) *schema {
	switch s := sample.(type) {
	case binary:
		return &schema{Type: "string", Format: "binary"}
	case htmlPage:
		return &schema{Type: "string"}
	case listOf:
		return &schema{Type: "array", Items: all.of(s.item)}
	case formOf:
		return all.of(s.fields)
	}
	return all.ofType(reflect.TypeOf(sample))
}

func (all schemas) ofType(t reflect.Type) *schema {
	if t == reflect.TypeFor[timestamp]() || t == reflect.TypeFor[time.Time]() {
		return &schema{Type: "string", Format: "date-time"}
	}
	switch kind := t.Kind(); {
	case kind == reflect.Pointer:
		return all.ofType(t.Elem())
	case kind == reflect.String:
		return &schema{Type: "string"}
	case kind == reflect.Bool:
		return &schema{Type: "boolean"}
	case kind >= reflect.Int && kind <= reflect.Uint64:
		return &schema{Type: "integer"}
	case kind == reflect.Float32 || kind == reflect.Float64:
		return &schema{Type: "number"}
	case kind == reflect.Slice || kind == reflect.Array:
		return &schema{Type: "array", Items: all.ofType(t.Elem())}
	case kind == reflect.Map:
		return &schema{Type: "object", Additional: all.ofType(t.Elem())}
	case kind == reflect.Struct:
		return all.ofStruct(t)
	}
	return &schema{}
}

func (all schemas) ofStruct(t reflect.Type) *schema {
	s := &schema{Type: "object", Properties: map[string]*schema{}}
	if t.Name() == "" {
		all.addFields(s, t)
		return s
	}
	name := strings.ToUpper(t.Name()[:1]) + t.Name()[1:]
	if t.PkgPath() != reflect.TypeFor[schema]().PkgPath() {
		name = "Hub" + name // domain.Component and component are different shapes
	}
	if all[name] == nil {
		all[name] = s
		all.addFields(s, t)
	}
	return &schema{Ref: schemaPrefix + name}
}

func (all schemas) addFields(s *schema, t reflect.Type) {
	for field := range t.Fields() {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if field.Anonymous && name == "" && field.Type.Kind() == reflect.Struct {
			all.addFields(s, field.Type)
			continue
		}
		if name == "-" || !field.IsExported() {
			continue
		}
		name = cmp.Or(name, field.Name)
		property := all.ofType(field.Type)
		if property.Ref == "" { // OpenAPI 3.0 ignores whatever stands beside a $ref
			property.Description, property.Nullable = field.Tag.Get("doc"), field.Tag.Get("nullable") != ""
			if values := field.Tag.Get("enum"); values != "" {
				property.Enum = strings.Split(values, ",")
			}
		}
		s.Properties[name], s.order = property, append(s.order, name)
		// The tag optional is for a property that a request may leave out, though every reply has it.
		if !strings.Contains(options, "omit") && field.Tag.Get("optional") == "" {
			s.Required = append(s.Required, name)
		}
	}
}
