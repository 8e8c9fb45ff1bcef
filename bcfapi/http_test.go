package bcfapi

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"mime/multipart"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"bcfhub/domain"
	"bcfhub/transport"
)

func TestIfMatchTakesTheTagThatWasRead(t *testing.T) {
	eachCall(t, func(h *hub, r route, c call) {
		if !r.ifMatch {
			return
		}
		read := strings.TrimSuffix(r.path, "/{reference_guid}")
		tag := h.get(read+withAuth, "Accept-Encoding", "gzip").header.Get("ETag")
		h.send(r.method, r.path+c.query, c.body, "If-Match", `"other", W/`+tag).is(200)
		if r.method == "PUT" {
			h.send(r.method, r.path+c.query, c.body, "If-Match", tag).is(412)
			h.send(r.method, r.path+c.query, c.body, "If-Match", "*").is(200)
			h.get(read+withAuth, "If-None-Match", tag)
		}
	})
}

func TestOnlyOneOfRacingWritersWins(t *testing.T) {
	t.Parallel()
	h := newHub(t).seed()
	tag := h.send("PUT", topicAt, `{"title":"first"}`).is(200).header.Get("ETag")
	var wins, losses atomic.Int32
	var writers sync.WaitGroup
	for i := range 8 {
		writers.Go(func() {
			switch h.send("PUT", topicAt, object{"title": fmt.Sprint(i)}, "If-Match", tag).status {
			case 200:
				wins.Add(1)
			case 412:
				losses.Add(1)
			}
		})
	}
	if writers.Wait(); wins.Load() != 1 || losses.Load() != 7 {
		t.Errorf("%d won and %d lost", wins.Load(), losses.Load())
	}
}

func TestGzip(t *testing.T) {
	t.Parallel()
	h := newHub(t).seed()
	h.send("PUT", topicAt, object{"title": "t", "description": strings.Repeat("long ", 1000)}).is(200)
	plain, zipped := h.get(topicAt, "Accept-Encoding", "br, gzip;q=0"), h.get(topicAt, "Accept-Encoding", "deflate, gzip")
	reader, err := gzip.NewReader(bytes.NewReader(zipped.body))
	h.ok(err)
	body, err := io.ReadAll(reader)
	h.ok(err)
	if !bytes.Equal(body, plain.body) || zipped.header.Get("Content-Encoding") != "gzip" || zipped.header.Get("Vary") != "Accept-Encoding" {
		t.Errorf("headers %v, body %.80s", zipped.header, body)
	}
	if plain.header.Get("ETag") == zipped.header.Get("ETag") {
		t.Error("two encodings share a strong ETag")
	}
	h.send("GET", topicAt, nil, "Accept-Encoding", "gzip", "If-None-Match", zipped.header.Get("ETag")).is(304)
	h.send("PUT", topicAt, `{"title":"t"}`, "If-Match", zipped.header.Get("ETag")).is(200)
}

func TestCORSAndWrongRoutes(t *testing.T) {
	t.Parallel()
	h := newHub(t).seed()
	anonymous := h.withToken("")
	preflight := anonymous.send("OPTIONS", topicAt, nil, "Origin", "https://tool.example.org", "Access-Control-Request-Method", "PUT").is(204)
	for name, want := range map[string]string{"Methods": "DELETE", "Headers": "Authorization"} {
		if !strings.Contains(preflight.header.Get("Access-Control-Allow-"+name), want) {
			t.Errorf("the preflight lacks %s: %v", want, preflight.header)
		}
	}
	for _, a := range []answer{
		preflight, h.get(topicAt), h.get("/bcf/3.0" + viewpointPath + "/snapshot"), anonymous.send("GET", topicAt, nil).is(401),
		h.send("HEAD", topicAt, nil).is(200), h.send("PATCH", topicAt, nil).says(405, "PUT"),
		h.send("GET", "/bcf/1.0/projects", nil).says(404, "/api/docs"), h.send("GET", "/bcf", nil).says(404, h.url),
	} {
		if a.header.Get("Access-Control-Allow-Origin") != "*" || a.header.Get("Access-Control-Allow-Credentials") != "" {
			t.Errorf("%s: %v", a.what, a.header)
		}
	}
	cookie, _, err := h.store.CreateSession(t.Context(), h.actor.User.ID)
	h.ok(err)
	anonymous.send("GET", topicAt, nil, "Cookie", "bcfhub_session="+cookie).is(401)
}

func TestURLsBehindAProxy(t *testing.T) {
	t.Parallel()
	for want, config := range map[string]transport.Config{
		"":                          {},
		"https://proxy.example.org": {TrustedProxies: []string{"127.0.0.1"}},
		"https://hub.example.org":   {BaseURL: "https://hub.example.org"},
	} {
		h := newHubWith(t, domain.ToolPolicy{}, config).withToken("")
		if want == "" {
			want = h.url
		}
		forwarded := []string{"X-Forwarded-Proto", "https", "X-Forwarded-Host", "proxy.example.org"}
		bcf := `{"api_id":"bcf","version_id":"3.0","api_base_url":"` + want + `/bcf/3.0"},{"api_id":"bcf","version_id":"2.1"}`
		h.get("/bcf/versions", forwarded...).is(200, `{"versions":[`+bcf+`]}`)
		h.get("/foundation/versions", forwarded...).is(200, `{"versions":[`+bcf+`,{"api_base_url":"`+want+`/foundation/1.1"},{"api_id":"foundation","version_id":"1.0"}]}`)
		h.get("/foundation/1.0/auth", forwarded...).is(200, `{"oauth2_token_url":"`+want+`/oauth2/token"}`)
		h.get("/api/openapi.json", forwarded...).is(200, `{"servers":[{"url":"`+want+`"}]}`)
	}
}

func TestUploads(t *testing.T) {
	t.Parallel()
	h := newHub(t)
	const documents = "/bcf/3.0" + projectPath + "/documents"
	for header, want := range map[string]string{
		`attachment; filename="plan a.pdf";`:                            "plan a.pdf",
		`attachment; filename=plan a.pdf`:                               "plan a.pdf",
		`filename="a.pdf"`:                                              "a.pdf",
		`attachment; filename="x"; filename*=UTF-8''Gr%C3%BC%C3%9F.pdf`: "Grüß.pdf",
		"attachment; filename=\"Gr\xfc\xdf.pdf\"":                       "Grüß.pdf",
		`attachment; filename="C:\plans\a.pdf"`:                         "a.pdf",
		``:                                                              "document",
	} {
		h.send("POST", documents, "x", "Content-Disposition", header).is(201, jsonText(object{"filename": want}))
	}

	h.send("POST", documents, "x", "Content-Encoding", "gzip").says(415, "Content-Encoding")

	const page = "<html><script>alert(1)</script>"
	var form bytes.Buffer
	w := multipart.NewWriter(&form)
	h.ok(w.WriteField("note", "first"))
	part, err := w.CreateFormFile("file", "page.html")
	h.ok(err)
	_, _ = io.WriteString(part, page)
	h.ok(w.Close())
	guid := h.send("POST", documents, form.Bytes(), "Content-Type", w.FormDataContentType()).is(201, `{"filename":"page.html"}`).text("guid")
	if a := h.get(documents + "/" + guid); string(a.body) != page || a.header.Get("Content-Type") != "application/octet-stream" {
		t.Errorf("got %s as %v", a.body, a.header)
	}
	h.send("POST", documents, form.Bytes()[:form.Len()-70], "Content-Type", w.FormDataContentType()).says(400, "too early")
	h.send("POST", documents, "x", "Content-Type", "multipart/form-data").says(400, "no readable file")
}
