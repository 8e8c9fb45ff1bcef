package bcfapi

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"reflect"
	"strings"
	"testing"

	"github.com/gofiber/fiber/v2"

	"bcfhub/db"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/transport"
)

// hub is the API on a loopback port and a database of its own, as one caller sees it. The caller
// starts as the coordinator of an empty project. Every role has a user, role@example.org.
type hub struct {
	*testing.T
	app         *fiber.App
	store       *db.Store
	databaseURL string
	url         string
	client      *http.Client
	actor       domain.Actor
	key         string
	project     string
}

func newHub(t *testing.T) *hub { return newHubWith(t, domain.ToolPolicy{}, transport.Config{}) }

func newHubWith(t *testing.T, policy domain.ToolPolicy, config transport.Config) *hub {
	t.Helper()
	h := &hub{T: t, databaseURL: dbtest.URL(t), client: &http.Client{Transport: &http.Transport{DisableCompression: true}}}
	h.store = dbtest.Open(t, h.databaseURL)
	config.Log = slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelError}))
	h.app = transport.NewApp(config)
	New(Config{Store: h.store, Tools: policy}).Mount(h.app)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	h.ok(err)
	go func() { _ = h.app.Listener(listener) }()
	t.Cleanup(func() {
		h.client.CloseIdleConnections()
		_ = h.app.Shutdown()
	})
	h.url = "http://" + listener.Addr().String()
	return h.inNewProject(t).as(domain.Coordinator)
}

func (h *hub) ok(err error) {
	h.Helper()
	if err != nil {
		h.Fatal(err)
	}
}

// inNewProject returns the same caller in another empty project, reporting to t.
func (h hub) inNewProject(t *testing.T) *hub {
	h.T = t
	p, err := h.store.CreateProject(h.Context(), domain.Operator(), "Depot")
	h.ok(err)
	for _, role := range domain.Roles {
		h.ok(h.store.SetMember(h.Context(), domain.Operator(), p.ID, string(role)+"@example.org", role))
	}
	h.project = p.ID
	return &h
}

func (h *hub) as(role domain.Role) *hub {
	user, err := h.store.UserByEmail(h.Context(), string(role)+"@example.org")
	h.ok(err)
	other := *h
	other.actor = domain.Actor{User: user, Source: domain.SourceAPI}
	return other.withKey(domain.Key{})
}

// withKey returns the same user with a key that has these limits.
func (h *hub) withKey(limits domain.Key) *hub {
	limits.Name = "test"
	key, err := h.store.CreateKey(h.Context(), h.actor, limits)
	h.ok(err)
	return h.withToken(key)
}

func (h hub) withToken(token string) *hub {
	h.key = token
	return &h
}

// answer is a reply that has been read.
type answer struct {
	t      *testing.T
	what   string
	status int
	header http.Header
	body   []byte
}

// send makes a request. In path, {project_id} and the names of seeded things are filled in. A body
// that is not text or bytes is sent as JSON. headers are names and values in turn.
func (h *hub) send(method, path string, body any, headers ...string) answer {
	h.Helper()
	var content []byte
	switch b := body.(type) {
	case nil:
	case string:
		content = []byte(h.fill(b))
	case []byte:
		content = b
	default:
		content = []byte(jsonText(b))
	}
	request, err := http.NewRequestWithContext(h.Context(), method, h.url+strings.ReplaceAll(h.fill(path), " ", "%20"), bytes.NewReader(content))
	h.ok(err)
	if h.key != "" {
		request.Header.Set("Authorization", "Bearer "+h.key)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := h.client.Do(request)
	h.ok(err)
	defer func() { _ = response.Body.Close() }()
	a := answer{t: h.T, what: method + " " + path, status: response.StatusCode, header: response.Header}
	a.body, err = io.ReadAll(response.Body)
	h.ok(err)
	if len(a.body) > 0 && response.ContentLength != int64(len(a.body)) {
		h.Errorf("%s: no Content-Length", a.what)
	}
	return a
}

func (h *hub) get(path string, headers ...string) answer {
	h.Helper()
	return h.send("GET", path, nil, headers...).is(200)
}

// is fails unless the status is as given, and the body holds each of the JSON texts, as differs means it.
func (a answer) is(status int, holds ...string) answer {
	a.t.Helper()
	if a.status != status {
		a.t.Fatalf("%s: status %d, want %d: %.400s", a.what, a.status, status, a.body)
	}
	for _, text := range holds {
		if fault := differs(a.json(), parseJSON(a.t, []byte(text)), ""); fault != "" {
			a.t.Fatalf("%s: %s in %.1500s", a.what, fault, a.body)
		}
	}
	return a
}

// says fails unless the status is as given and the error's message has the words.
func (a answer) says(status int, words string) answer {
	a.t.Helper()
	if message := a.is(status).text("message"); message == "" || !strings.Contains(message, words) {
		a.t.Fatalf("%s: the message %q lacks %q", a.what, message, words)
	}
	return a
}

func (a answer) json() any {
	a.t.Helper()
	return parseJSON(a.t, a.body)
}

func (a answer) text(property string) string {
	a.t.Helper()
	text, _ := a.json().(object)[property].(string)
	return text
}

// column joins one property of each object in a list.
func (a answer) column(property string) string {
	a.t.Helper()
	return strings.Join(each(a.json().([]any), func(row any) string { return fmt.Sprint(row.(object)[property]) }), " ")
}

func parseJSON(t *testing.T, text []byte) (value any) {
	t.Helper()
	if err := json.Unmarshal(text, &value); err != nil {
		t.Fatalf("%v: %.300s", err, text)
	}
	return value
}

func jsonText(value any) string {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return string(text)
}

// differs says where got departs from want. An object may have more properties than want names,
// and null stands for an absent one too. Lists must match in length and order.
func differs(got, want any, at string) string {
	switch want := want.(type) {
	case object:
		if got, ok := got.(object); ok {
			for name, value := range want {
				if fault := differs(got[name], value, at+"."+name); fault != "" {
					return fault
				}
			}
			return ""
		}
	case []any:
		if got, ok := got.([]any); ok && len(got) == len(want) {
			for i, value := range want {
				if fault := differs(got[i], value, fmt.Sprintf("%s[%d]", at, i)); fault != "" {
					return fault
				}
			}
			return ""
		}
	}
	if reflect.DeepEqual(got, want) {
		return ""
	}
	return fmt.Sprintf("%s is %.300s, want %.300s", at, jsonText(got), jsonText(want))
}

// inBothVersions runs test with the root of each version, such as /bcf/3.0, in a seeded project.
func inBothVersions(t *testing.T, test func(h *hub, root string)) {
	t.Parallel()
	h := newHub(t)
	for _, v := range versions {
		t.Run(v.id, func(t *testing.T) { test(h.inNewProject(t).seed(), "/bcf/"+v.id) })
	}
}
