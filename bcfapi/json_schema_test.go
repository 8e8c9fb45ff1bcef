package bcfapi

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bcfhub/internal/corpus"
)

// validator checks the keywords that the standard's draft-03 schemas and our OpenAPI document use,
// and reports any other, so that nothing passes unchecked. Go's maintained validators start at draft 4.
type validator struct {
	// resolve returns the schema that a $ref names, and the resolver for those inside it.
	resolve func(ref string) (object, validator)
	// closed reports properties that the schema does not name.
	closed bool
}

func (v validator) check(s object, value any, at string) (faults []string) {
	if ref, ok := s["$ref"].(string); ok {
		target, inner := v.resolve(ref)
		return inner.check(target, value, at)
	}
	if value == nil && s["nullable"] == true {
		return nil
	}
	expect := func(ok bool, keyword string) {
		if !ok {
			faults = append(faults, fmt.Sprintf("%s: %.80s breaks %s %v", at, jsonText(value), keyword, s[keyword]))
		}
	}
	list, _ := value.([]any)
	for keyword, rule := range s {
		switch keyword {
		case "type":
			types, ok := rule.([]any)
			if !ok {
				types = []any{rule}
			}
			expect(slices.ContainsFunc(types, func(name any) bool { return hasJSONType(value, name) }), keyword)
		case "enum":
			expect(slices.Contains(rule.([]any), value), keyword)
		case "minItems":
			expect(len(list) >= int(rule.(float64)), keyword)
		case "items":
			for i, item := range list {
				faults = append(faults, v.check(rule.(object), item, fmt.Sprintf("%s[%d]", at, i))...)
			}
		case "properties":
			if fields, ok := value.(object); ok {
				faults = append(faults, v.checkProperties(s, fields, at)...)
			}
		case "additionalProperties": // used only for maps, which name no properties
			fields, _ := value.(object)
			for name, item := range fields {
				faults = append(faults, v.check(rule.(object), item, at+"."+name)...)
			}
		case "required", "nullable", "$schema", "title", "description", "default", "format":
		default:
			expect(false, keyword)
		}
	}
	return faults
}

func (v validator) checkProperties(s, fields object, at string) (faults []string) {
	properties := s["properties"].(object)
	required, _ := s["required"].([]any)
	for name, property := range properties {
		if value, present := fields[name]; present {
			faults = append(faults, v.check(property.(object), value, at+"."+name)...)
		} else if property.(object)["required"] == true || slices.Contains(required, any(name)) {
			faults = append(faults, at+"."+name+" is missing")
		}
	}
	for name := range fields {
		if v.closed && properties[name] == nil {
			faults = append(faults, at+"."+name+" is not described")
		}
	}
	return faults
}

func hasJSONType(value, name any) bool {
	switch value := value.(type) {
	case nil:
		return name == "null"
	case bool:
		return name == "boolean"
	case string:
		return name == "string"
	case float64:
		return name == "number" || name == "integer" && value == math.Trunc(value)
	case []any:
		return name == "array"
	}
	return name == "object"
}

func standardSchemas(t *testing.T, dir string) validator {
	return validator{resolve: func(ref string) (object, validator) {
		path := filepath.Join(dir, ref)
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return parseJSON(t, bytes.TrimPrefix(text, []byte("\ufeff"))).(object), standardSchemas(t, filepath.Dir(path))
	}}
}

// conforms checks the reply, or each of its rows, against a file under spec/json.
func (a answer) conforms(name string) {
	a.t.Helper()
	rows, ok := a.json().([]any)
	if !ok {
		rows = []any{a.json()}
	}
	if len(rows) == 0 {
		a.t.Errorf("%s: nothing to check", a.what)
	}
	for _, row := range rows {
		for _, fault := range standardSchemas(a.t, corpus.Path(a.t, "spec/json")).check(object{"$ref": name}, row, "") {
			a.t.Errorf("%s against %s: %s", a.what, name, fault)
		}
	}
}

// checkDescribed checks a reply against what the OpenAPI document promises for its route.
func checkDescribed(description object, r route, a answer) {
	a.t.Helper()
	dig := func(keys ...string) object {
		at := description
		for _, key := range keys {
			at = at[key].(object)
		}
		return at
	}
	v := validator{closed: true}
	v.resolve = func(ref string) (object, validator) { return dig(strings.Split(ref, "/")[1:]...), v }
	promise := dig("paths", r.path, strings.ToLower(r.method), "responses", fmt.Sprint(a.status), "content", "application/json", "schema")
	for _, fault := range v.check(promise, a.json(), "") {
		a.t.Errorf("%s against OpenAPI: %s", a.what, fault)
	}
}

func TestValidatorFindsFaults(t *testing.T) {
	s := parseJSON(t, []byte(`{"type":"object","properties":{"a":{"required":true},"b":{"type":["integer","null"]},
		"c":{"minItems":1,"items":{"enum":["x"]}},"d":{"pattern":"x"}}}`)).(object)
	for text, want := range map[string]int{
		`{"a":1,"b":null,"c":["x"]}`: 0, `[]`: 1, `{}`: 1, `{"a":1,"b":1.5}`: 1, `{"a":1,"c":[]}`: 1, `{"a":1,"c":["y","z"]}`: 2, `{"a":1,"d":"x"}`: 1, `{"a":1,"e":1}`: 1,
	} {
		if faults := (validator{closed: true}).check(s, parseJSON(t, []byte(text)), ""); len(faults) != want {
			t.Errorf("%s: %q, want %d faults", text, faults, want)
		}
	}
}

func TestRepliesFitTheStandardsSchemas(t *testing.T) {
	corpus.Path(t, "spec/json")
	eachCall(t, func(h *hub, r route, c call) {
		if c.schema != "" {
			h.send(r.method, r.path+c.query, c.body).is(max(r.status, 200)).conforms(r.version.id + "/" + c.schema)
		}
		if !r.public {
			h.withToken("").send(r.method, r.path, nil).conforms(r.version.id + "/error.json")
		}
	})
}

func TestFoundationFitsTheStandardsSchemas(t *testing.T) {
	corpus.Path(t, "spec/json")
	t.Parallel()
	h := newHub(t)
	h.get("/bcf/versions").conforms("2.1/Public/versions_GET.json")
	h.get("/bcf/versions").conforms("foundation/versions_GET.json")
	h.get("/foundation/versions").conforms("foundation/versions_GET.json")
	for _, id := range foundationVersions {
		h.get("/foundation/" + id + "/auth").conforms("foundation/auth_GET.json")
		h.get("/foundation/" + id + "/current-user").conforms("foundation/user_GET.json")
	}
	h.send("POST", registerPath, `{"client_name":"a","redirect_url":"http://localhost"}`).is(201).conforms("foundation/dynRegClient_GET.json")
	h.send("POST", registerPath, `{}`).is(400).conforms("foundation/error.json")
	h.addModel()
	h.get("/bcf/3.0" + projectPath + "/files_information").conforms("3.0/Collaboration/File/project_file_information.json")
}
