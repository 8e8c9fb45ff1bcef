package bcfapi

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"bcfhub/internal/corpus"
)

var (
	requestLine = regexp.MustCompile(`(?m)^[ \t]*(?:Example Request )?(?:(GET|POST|PUT|DELETE) )?((?:https://example.com)?/(?:bcf|foundation)/.*?)[ \t\r]*$`)
	bodyLine    = regexp.MustCompile(`^\s*Body:`)
	statusLine  = regexp.MustCompile(`Response Code: (\d+).*`)
	exampleID   = regexp.MustCompile(`/(projects|topics|comments|viewpoints|bitmaps|documents|document_references)/[0-9A-Fa-f]{8}-[0-9A-Fa-f-]+`)
	seededID    = map[string]string{
		"projects": "{project_id}", "topics": "{topic_guid}", "comments": "{comment_guid}", "viewpoints": "{viewpoint_guid}",
		"bitmaps": "{bitmap_guid}", "documents": "{document_guid}", "document_references": "{reference_guid}",
	}
)

// example is a request that a standard prints, with the reply printed after it, if any.
type example struct {
	line         int
	method, path string
	body, reply  []byte
	status       int
}

// readExamples returns the examples, and apart from them the patterns of the routes.
func readExamples(t *testing.T, name string) (examples []example, patterns []string) {
	text, err := os.ReadFile(corpus.Path(t, "spec/"+name))
	if err != nil {
		t.Fatal(err)
	}
	found := requestLine.FindAllSubmatchIndex(text, -1)
	for i, at := range found {
		e := example{line: bytes.Count(text[:at[0]], []byte("\n")) + 1, method: "GET", path: string(text[at[4]:at[5]]), status: 200}
		if at[2] >= 0 {
			e.method = string(text[at[2]:at[3]])
		}
		if strings.Contains(e.path, "{") {
			patterns = append(patterns, e.method+" "+e.path)
			continue
		}
		rest := text[at[1]:]
		if i+1 < len(found) {
			rest = text[at[1]:found[i+1][0]]
		}
		e.body = bodyAt(rest)
		if m := statusLine.FindSubmatchIndex(rest); m != nil {
			e.status, _ = strconv.Atoi(string(rest[m[2]:m[3]]))
			e.reply = bodyAt(rest[m[1]:])
		}
		examples = append(examples, e)
	}
	return examples, patterns
}

func bodyAt(text []byte) []byte {
	var body json.RawMessage
	if label := bodyLine.Find(text); label != nil {
		_ = json.NewDecoder(bytes.NewReader(text[len(label):])).Decode(&body) // some printed replies are not JSON
	}
	return body
}

func TestTheStandardsRoutesAreServed(t *testing.T) {
	for name, want := range map[string]int{"3.0": 40, "2.1": 40} {
		_, patterns := readExamples(t, "bcf-api-"+name+".md")
		if len(patterns) != want {
			t.Errorf("%s: read %d routes, want %d", name, len(patterns), want)
		}
		for _, pattern := range patterns {
			shape := pathParameter.ReplaceAllString(strings.Replace(pattern, "{version}", name, 1), "*")
			if !slices.ContainsFunc(table, func(r route) bool { return r.method+" "+pathParameter.ReplaceAllString(r.path, "*") == shape }) {
				t.Errorf("%s: no route for %s", name, pattern)
			}
		}
	}
}

// TestTheStandardsExamples sends each as printed, but for its ids and its often stale version.
func TestTheStandardsExamples(t *testing.T) {
	t.Parallel()
	shared := newHub(t).seed()
	for _, standard := range []struct {
		file, version string
		least         int
	}{{"bcf-api-3.0.md", "3.0", 50}, {"bcf-api-2.1.md", "2.1", 50}, {"foundation-api-1.1.md", "", 3}} {
		examples, _ := readExamples(t, standard.file)
		if t.Logf("%s: %d examples", standard.file, len(examples)); len(examples) < standard.least {
			t.Error("too few")
		}
		for _, e := range examples {
			t.Run(fmt.Sprint(standard.file, ":", e.line), func(t *testing.T) {
				h := *shared
				if h.T = t; e.method != "GET" {
					h = *shared.inNewProject(t).seed()
				}
				replay(&h, standard.version, e)
			})
		}
	}
}

func replay(h *hub, version string, e example) {
	path := regexp.MustCompile(`^/bcf/\d\.\d`).ReplaceAllString(e.path, "/bcf/"+version)
	path = exampleID.ReplaceAllStringFunc(path, func(part string) string {
		kind := strings.Split(part, "/")[1]
		return "/" + kind + "/" + seededID[kind]
	})
	if strings.HasSuffix(path, "/oauth2/reg") {
		path = registerPath
	}
	document := regexp.MustCompile(`("document_guid": ")[^"]+`)
	body := document.ReplaceAll(e.body, []byte("${1}"+seedDocument))
	a := h.send(e.method, path, body).is(e.status)
	if e.body == nil || e.reply == nil {
		return
	}
	// The printed reply must hold, except where it is the server's to choose.
	want := parseJSON(h.T, document.ReplaceAll(e.reply, []byte("${1}"+seedDocument)))
	if fields, ok := want.(object); ok {
		for name := range fields {
			if regexp.MustCompile(`^(guid|topic_guid|authorization|client_secret)$|(_id|date|author)$`).MatchString(name) {
				if a.json().(object)[name] == nil {
					h.Errorf("the reply has no %s", name)
				}
				delete(fields, name)
			}
		}
		bitmaps, _ := fields["bitmaps"].([]any)
		for _, b := range bitmaps {
			delete(b.(object), "guid")
		}
	}
	a.is(e.status, jsonText(want))
}
