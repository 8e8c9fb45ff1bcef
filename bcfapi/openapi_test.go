package bcfapi

import (
	"maps"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestOpenAPIMatchesTheRouter(t *testing.T) {
	t.Parallel()
	h := newHub(t).withToken("")
	a := h.get("/api/openapi.json")
	description := a.json().(object)

	// Each path also has one handler for all methods, which refuses. TRACE has only that one.
	handlers := map[string]int{}
	for _, r := range h.app.GetRoutes(true) {
		handlers[r.Method+" "+regexp.MustCompile(`:(\w+)`).ReplaceAllString(r.Path, "{$1}")] += len(r.Handlers)
	}
	var routed, described []string
	for name, n := range handlers {
		if method, path, _ := strings.Cut(name, " "); method != "HEAD" && n > handlers["TRACE "+path] {
			routed = append(routed, name)
		}
	}
	ids := map[any]bool{}
	for path, operations := range description["paths"].(object) {
		for method, operation := range operations.(object) {
			described = append(described, strings.ToUpper(method)+" "+path)
			op := operation.(object)
			if id := op["operationId"]; id == "" || ids[id] || op["summary"] == "" {
				t.Errorf("%s %s needs a summary and an id of its own", method, path)
			}
			ids[op["operationId"]] = true
		}
	}
	slices.Sort(routed)
	if slices.Sort(described); !slices.Equal(routed, described) || len(routed) != len(table) {
		t.Errorf("routed:\n%v\ndescribed:\n%v", routed, described)
	}
	types := slices.Collect(maps.Keys(description["components"].(object)["schemas"].(object)))
	for _, ref := range regexp.MustCompile(schemaPrefix+`([^"]*)`).FindAllStringSubmatch(string(a.body), -1) {
		if !slices.Contains(types, ref[1]) {
			t.Errorf("nothing at %s", ref[0])
		}
	}
}

func TestOpenAPIRequiresOnlyWhatARequestNeeds(t *testing.T) {
	types := describe("", "")["components"].(object)["schemas"].(schemas)
	for name, want := range map[string]string{
		"OwnPatch": "", "GroupAnswer": "", "Placing": "", "MeetingEdit": "", "Visibility": "", "ViewSetupHints": "",
		"WebhookInput": "url events", "TeamInput": "name", "Restriction": "team_ids", "StageInput": "topic_guid",
		"Workflow": "states", "WorkflowState": "name category", "ValueList": "values", "CustomField": "label",
	} {
		if got := strings.Join(types[name].Required, " "); got != want {
			t.Errorf("%s requires %q, want %q", name, got, want)
		}
	}
}

func TestTheReferenceShowsEveryRoute(t *testing.T) {
	t.Parallel()
	h := newHub(t).withToken("")
	pages := map[string]string{}
	for _, section := range sections {
		page := string(h.get("/api/docs?section=" + url.QueryEscape(section)).body)
		for _, link := range regexp.MustCompile(`href="#([^"]+)"`).FindAllStringSubmatch(page, -1) {
			if !strings.Contains(page, `id="`+link[1]+`"`) {
				t.Errorf("%s: dead link to %s", section, link[1])
			}
		}
		if pages[section] = page; regexp.MustCompile(`<script|(src|href)="(http|//)`).MatchString(page) {
			t.Errorf("%s needs a script or another site", section)
		}
	}
	for _, r := range table {
		if !strings.Contains(pages[r.section()], `id="`+r.id+`"`) {
			t.Errorf("%s is not shown", r.id)
		}
	}
	h.send("GET", "/api/docs?section=x", nil).says(404, "BCF 3.0")
}

// TestTheManualListsEveryBCFRoute reads rows such as | `{topic}/files` | GET, PUT |.
func TestTheManualListsEveryBCFRoute(t *testing.T) {
	manual, err := os.ReadFile("../docs/api.md")
	if err != nil {
		t.Fatal(err)
	}
	short := strings.NewReplacer(viewpointPath, "{viewpoint}", topicPath, "{topic}", projectPath, "{project}")
	for _, r := range table {
		if r.version == nil {
			continue
		}
		path := short.Replace(strings.TrimPrefix(r.path, "/bcf/"+r.version.id))
		if !regexp.MustCompile("(?m)^\\| `" + regexp.QuoteMeta(path) + "` \\| [A-Z, ]*" + r.method).Match(manual) {
			t.Errorf("docs/api.md lacks %s %s", r.method, path)
		}
	}
}
