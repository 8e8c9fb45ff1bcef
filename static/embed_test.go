package static

import (
	"compress/gzip"
	"io"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/gofiber/fiber/v2"
)

func serveFrom(t *testing.T, files map[string]string) {
	fsys, before := fstest.MapFS{}, assets
	for name, text := range files {
		fsys[name] = &fstest.MapFile{Data: []byte(text)}
	}
	assets = index(fsys)
	t.Cleanup(func() { assets = before })
}

func TestBareBuildJoinsTheStyleSources(t *testing.T) {
	serveFrom(t, map[string]string{"css/b.css": "b{}", "css/a.css": "a{}", "dist/.gitkeep": ""})
	if got := string(assets["app.css"].plain()); got != "a{}b{}" || HasBundle() {
		t.Errorf("app.css is %q, HasBundle %v", got, HasBundle())
	}
}

func TestHandler(t *testing.T) {
	serveFrom(t, map[string]string{"css/a.css": "source", "dist/app.css": "built", "dist/page.js": "page", "dist/x.wasm": "wasm", "dist/.gitkeep": ""})
	app := fiber.New()
	app.Get("/static/*", Handler)
	for _, c := range []struct {
		url, header, value     string
		status                 int
		body, cache, mediaType string
	}{
		{URL("app.css"), "Accept", "*/*", 200, "built", "immutable", "text/css"},
		{URL("page.js"), "Accept-Encoding", "br, gzip", 200, "page", "immutable", "javascript"},
		{"/static/x.wasm?v=old", "Accept-Encoding", "identity", 200, "wasm", "no-cache", "application/wasm"},
		{"/static/page.js", "If-None-Match", `W/"` + assets["page.js"].version() + `"`, 304, "", "no-cache", ""},
		{"/static/.gitkeep", "Accept", "*/*", 404, "Not Found", "", ""},
	} {
		request := httptest.NewRequest("GET", c.url, nil)
		request.Header.Set(c.header, c.value)
		reply, err := app.Test(request, -1)
		if err != nil {
			t.Fatal(err)
		}
		var r io.Reader = reply.Body
		if strings.Contains(c.value, "gzip") {
			if r, err = gzip.NewReader(r); err != nil {
				t.Fatal(err)
			}
		}
		body, _ := io.ReadAll(r)
		if reply.StatusCode != c.status || string(body) != c.body ||
			!strings.Contains(reply.Header.Get("Cache-Control"), c.cache) || !strings.Contains(reply.Header.Get("Content-Type"), c.mediaType) {
			t.Errorf("%s: %d %q %v", c.url, reply.StatusCode, body, reply.Header)
		}
	}
}
