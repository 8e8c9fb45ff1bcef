//go:build linux

package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"
)

const faultPassword = "a good password"

// apiTool calls the API on one project, as a plug-in would.
type apiTool struct {
	*testing.T
	nodes        []*node
	client       *http.Client
	key, project string
}

// firstTool makes an admin and a project. Each request goes to any of the nodes that runs.
func firstTool(nodes ...*node) *apiTool {
	n := nodes[0]
	n.run(faultPassword, "user", "create", "admin@example.org", "--admin", "--password-stdin")
	transport := &http.Transport{MaxIdleConnsPerHost: 100}
	n.Cleanup(transport.CloseIdleConnections)
	t := &apiTool{T: n.T, nodes: nodes, key: n.run("", "key", "create", "admin@example.org"), client: &http.Client{
		Transport: transport, Timeout: 2 * time.Minute, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
	return t.inNewProject()
}

func (t *apiTool) inNewProject() *apiTool {
	var created struct {
		ID string `json:"project_id"`
	}
	t.want(201, "POST", "/api/v1/projects", jsonMap{"name": "Depot"}).into(&created)
	other := *t
	other.project = created.ID
	return &other
}

// at is the same tool on one node only.
func (t *apiTool) at(n *node) *apiTool {
	other := *t
	other.nodes = []*node{n}
	return &other
}

func (t *apiTool) bcf(path string) string { return "/bcf/3.0/projects/" + t.project + path }
func (t *apiTool) own(path string) string { return "/api/v1/projects/" + t.project + path }

type jsonMap = map[string]any

// outcome is a reply, or the error that came in its place.
type outcome struct {
	status int
	header http.Header
	body   []byte
	err    error
}

func (o outcome) String() string {
	if o.err != nil {
		return o.err.Error()
	}
	return fmt.Sprintf("%d %.400s", o.status, o.body)
}

func (o outcome) into(value any) {
	if err := json.Unmarshal(o.body, value); err != nil {
		panic(fmt.Sprintf("%v in the reply %v", err, o))
	}
}

// says tells whether it is a refusal with that status and cause, and with a time to wait if one fits.
func (o outcome) says(status int, cause string) bool {
	return o.status == status && bytes.Contains(o.body, []byte(cause)) && (o.header.Get("Retry-After") != "") == (status == 503 || status == 429)
}

func readOutcome(response *http.Response, err error) outcome {
	if err != nil {
		return outcome{err: err}
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		return outcome{err: err}
	}
	return outcome{status: response.StatusCode, header: response.Header, body: body}
}

// send takes a body of bytes as it is, and any other as JSON. headers are names and values in turn.
func (t *apiTool) send(method, path string, body any, headers ...string) outcome {
	content, raw := body.([]byte)
	if !raw && body != nil {
		content, _ = json.Marshal(body)
	}
	base := t.nodes[rand.N(len(t.nodes))].url()
	if base == "" {
		return outcome{err: errors.New("the node is down")}
	}
	request, err := http.NewRequest(method, base+path, bytes.NewReader(content))
	if err != nil {
		panic(err)
	}
	request.Header.Set("Authorization", "Bearer "+t.key)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	return readOutcome(t.client.Do(request))
}

func (t *apiTool) want(status int, method, path string, body any, headers ...string) outcome {
	t.Helper()
	got := t.send(method, path, body, headers...)
	if got.status != status {
		t.Fatalf("%s %s: %v; want %d", method, path, got, status)
	}
	return got
}

// signIn returns the admin's cookie, which it gets by the form.
func (t *apiTool) signIn() string {
	form := url.Values{"email": {"admin@example.org"}, "password": {faultPassword}}
	got := t.want(303, "POST", "/login", []byte(form.Encode()), "Content-Type", "application/x-www-form-urlencoded")
	cookie, _, _ := strings.Cut(got.header.Get("Set-Cookie"), ";")
	return cookie
}

// feedTopic is a topic of the change feed, or as much of one as the standard's routes give.
type feedTopic struct {
	GUID, Title, Description string
	Comments                 []struct{ GUID, Comment string }
	Viewpoints               []struct{ GUID string }
}

type feedPage struct {
	Topics  []feedTopic
	Deleted []string `json:"deleted_topic_guids"`
	Cursor  string
	More    bool
}

func (t *apiTool) allTopics() map[string]feedTopic {
	topics := map[string]feedTopic{}
	for page := (feedPage{More: true}); page.More; {
		cursor := page.Cursor
		page = feedPage{}
		t.want(200, "GET", t.own("/changes?cursor="+cursor), nil).into(&page)
		for _, topic := range page.Topics {
			topics[topic.GUID] = topic
		}
	}
	return topics
}
