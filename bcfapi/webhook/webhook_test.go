package webhook

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"bcfhub/domain"
)

var loopback = prefixes("127.0.0.1/32")

type arrival struct {
	header http.Header
	body   []byte
}

// receiver is a server on loopback that answers with status, and a redirect to itself.
type receiver struct {
	url      string
	status   atomic.Int32
	arrivals chan arrival
}

func newReceiver(t *testing.T, status int32) *receiver {
	r := &receiver{arrivals: make(chan arrival, 100)}
	r.status.Store(status)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		body, _ := io.ReadAll(request.Body)
		r.arrivals <- arrival{request.Header, body}
		w.Header().Set("Location", "/elsewhere")
		w.WriteHeader(int(r.status.Load()))
	}))
	t.Cleanup(server.Close)
	r.url = server.URL
	return r
}

func comment(url string, format domain.WebhookFormat, text string) domain.WebhookMessage {
	return domain.WebhookMessage{
		ID: "1", Webhook: domain.Webhook{URL: url, Format: format, Secret: "whsec_c2VjcmV0"},
		Project: &domain.Project{ID: "p", Name: text}, Topic: &domain.Topic{Number: 7, Title: text},
		Event: domain.Event{Kind: domain.CommentCreated, Author: "editor@example.org", Changes: []domain.Change{{Field: "comment", New: text}}},
	}
}

func TestLoopbackIsRefusedUnlessAllowed(t *testing.T) {
	r := newReceiver(t, http.StatusNoContent)
	for _, host := range []string{"127.0.0.1", "[::ffff:127.0.0.1]", "localhost"} {
		attempt := NewPoster("", nil).Post(t.Context(), comment(strings.Replace(r.url, "127.0.0.1", host, 1), domain.WebhookJSON, "a"))
		if !strings.Contains(attempt.Problem, "--webhook-allow") || len(r.arrivals) > 0 {
			t.Errorf("%s: %+v", host, attempt)
		}
	}
	if attempt := NewPoster("", loopback).Post(t.Context(), comment(r.url, domain.WebhookJSON, "a")); attempt.Problem != "" || len(r.arrivals) != 1 {
		t.Errorf("allowed: %+v", attempt)
	}
}

func TestNoRedirectAndNoProxy(t *testing.T) {
	r, poster := newReceiver(t, http.StatusTemporaryRedirect), NewPoster("", loopback)
	if attempt := poster.Post(t.Context(), comment(r.url, domain.WebhookJSON, "a")); !strings.Contains(attempt.Problem, "Redirects") || len(r.arrivals) != 1 {
		t.Errorf("%d requests: %+v", len(r.arrivals), attempt)
	}
	// Go sends nothing for loopback through a proxy, so no request could show this.
	if poster.client.Transport.(*http.Transport).Proxy != nil {
		t.Error("the transport asks for a proxy")
	}
}

// textsOf lists each "text" of a payload under the "type" of the object that has it.
func textsOf(value any, into map[string]string) {
	switch v := value.(type) {
	case []any:
		for _, entry := range v {
			textsOf(entry, into)
		}
	case object:
		if text, ok := v["text"].(string); ok {
			kind, _ := v["type"].(string)
			into[kind] += text
		}
		for _, entry := range v {
			textsOf(entry, into)
		}
	}
}

func TestChatsGetUsersTextAsText(t *testing.T) {
	const markup = "<!channel> *a* [b](c) {{DATE(1)}} &"
	r := newReceiver(t, http.StatusOK)
	post := func(format domain.WebhookFormat) map[string]string {
		NewPoster("https://hub.example.org", loopback).Post(t.Context(), comment(r.url, format, markup))
		body, texts := (<-r.arrivals).body, map[string]string{}
		var payload any
		if err := json.Unmarshal(body, &payload); err != nil || !strings.Contains(string(body), `"https://hub.example.org/projects/p/topics/7"`) {
			t.Fatalf("%v: %s", err, body)
		}
		textsOf(payload, texts)
		return texts
	}
	if slack := post(domain.WebhookSlack); len(slack) != 3 || slack["link"] != "#7 "+markup || !strings.Contains(slack["text"], markup) ||
		!strings.Contains(slack[""], "&lt;!channel&gt;") || strings.Contains(slack[""], "<") {
		t.Errorf("Slack gets %q", slack)
	}
	if teams := post(domain.WebhookTeams); len(teams) != 1 || strings.Count(teams["TextRun"], "[b](c)") != 3 || strings.Contains(teams["TextRun"], "{{") {
		t.Errorf("Teams gets %q", teams)
	}
}
