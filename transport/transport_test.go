package transport

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"mime"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/gofiber/fiber/v2"

	"bcfhub/db/blob"
	"bcfhub/domain"
)

var quiet = slog.New(slog.DiscardHandler)

func call(t *testing.T, config Config, handler fiber.Handler, target string, headers ...string) (*http.Response, string) {
	t.Helper()
	app := NewApp(config)
	app.Get("/:name?", handler)
	request := httptest.NewRequest("GET", target, nil)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	reply, err := app.Test(request, -1)
	if err != nil {
		t.Fatal(err)
	}
	body, _ := io.ReadAll(reply.Body)
	return reply, string(body)
}

func TestErrorsAreShownOrLogged(t *testing.T) {
	for _, c := range []struct {
		handler fiber.Handler
		status  int
		shown   bool
	}{
		{func(*fiber.Ctx) error { return fmt.Errorf("wrapped: %w", domain.Errorf(domain.Stale, "a detail")) }, 412, true},
		{func(*fiber.Ctx) error { return errors.New("a detail") }, 500, false},
		{func(*fiber.Ctx) error { panic("a detail") }, 500, false},
	} {
		var log bytes.Buffer
		reply, body := call(t, Config{Log: slog.New(slog.NewTextHandler(&log, nil))}, c.handler, "/?token=hush")
		if reply.StatusCode != c.status || strings.Contains(body, "a detail") != c.shown || !strings.HasPrefix(body, `{"message":`) {
			t.Errorf("got %d %s; want %d", reply.StatusCode, body, c.status)
		}
		if line := log.String(); strings.Contains(line, "a detail") == c.shown || strings.Contains(line, "hush") || !strings.Contains(line, "request="+reply.Header.Get("X-Request-Id")+" ") {
			t.Errorf("logged %s", line)
		}
	}
}

func TestBaseURLBelievesOnlyTrustedProxies(t *testing.T) {
	for want, config := range map[string]Config{
		"http://example.com":        {Log: quiet},
		"https://proxy.example.org": {Log: quiet, TrustedProxies: []string{"0.0.0.0/32"}},
		"https://hub.example.org":   {Log: quiet, BaseURL: "https://hub.example.org"},
	} {
		handler := func(c *fiber.Ctx) error { return c.SendString(BaseURL(c)) }
		if _, got := call(t, config, handler, "/", "X-Forwarded-Host", "proxy.example.org", "X-Forwarded-Proto", "https"); got != want {
			t.Errorf("got %s; want %s", got, want)
		}
	}
}

func TestParamIsText(t *testing.T) {
	handler := func(c *fiber.Ctx) error { return c.SendString(Param(c, "name")) }
	if _, got := call(t, Config{Log: quiet}, handler, "/a+b%40c%2F%00%ff?$filter="+strings.Repeat("x", 16<<10)); got != "a+b@c/\uFFFD\uFFFD" {
		t.Errorf("got %q", got)
	}
}

func TestBodiesAreCappedAndWhole(t *testing.T) {
	const limit = 8 << 20
	app := NewApp(Config{Log: quiet})
	app.Post("/", func(c *fiber.Ctx) error {
		data, err := ReadBody(c, limit)
		if err != nil {
			return err
		}
		return c.SendString(fmt.Sprintf("%d %s", len(data), c.FormValue("a")))
	})
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	go func() { _ = app.Listener(listener) }()
	defer func() { _ = app.Shutdown() }()

	full := strings.Repeat("x", limit)
	const part = "--b\r\nContent-Disposition: form-data; name=\"a\"\r\n\r\nyes\r\n--b--\r\n"
	for name, c := range map[string]struct {
		rest   string
		status int
		want   string
	}{
		"none":           {"\r\n", 200, "0 "},
		"form":           {"Content-Type: application/x-www-form-urlencoded\r\nContent-Length: 5\r\n\r\na=yes", 200, "5 yes"},
		"multipart":      {fmt.Sprintf("Content-Type: multipart/form-data; boundary=b\r\nContent-Length: %d\r\n\r\n%s", len(part), part), 200, " yes"},
		"at the limit":   {fmt.Sprintf("Content-Length: %d\r\n\r\n%s", limit, full), 200, fmt.Sprint(limit)},
		"declared over":  {fmt.Sprintf("Content-Length: %d\r\n\r\n%s", 1<<40, full[:8<<10]), 413, "8 MiB"},
		"chunked over":   {fmt.Sprintf("Transfer-Encoding: chunked\r\n\r\n%x\r\n%sx\r\n0\r\n\r\n", limit+1, full), 413, "8 MiB"},
		"cut off":        {"Content-Length: 100000\r\n\r\n" + full[:50000], 400, "cut off"},
		"chunks cut off": {"Transfer-Encoding: chunked\r\n\r\n3\r\nabc\r\n", 400, "cut off"},
		"compressed":     {"Content-Encoding: gzip\r\nContent-Length: 1\r\n\r\nx", 415, "Content-Encoding"},
	} {
		conn, err := net.DialTCP("tcp", nil, listener.Addr().(*net.TCPAddr))
		if err != nil {
			t.Fatal(err)
		}
		_, _ = io.WriteString(conn, "POST / HTTP/1.1\r\nHost: hub\r\n"+c.rest)
		_ = conn.CloseWrite()
		reply, err := http.ReadResponse(bufio.NewReader(conn), nil)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if body, _ := io.ReadAll(reply.Body); reply.StatusCode != c.status || !strings.Contains(string(body), c.want) {
			t.Errorf("%s: %d %s", name, reply.StatusCode, body)
		}
		_ = conn.Close()
	}
}

func TestBlobsNeverRunAsPages(t *testing.T) {
	blobs, err := blob.NewDisk(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	for content, want := range map[string][2]string{
		"<html><script></script>": {"attachment", "application/octet-stream"},
		"<?xml?><svg/>":           {"attachment", "application/octet-stream"},
		"\x89PNG\r\n\x1a\n":       {"inline", "image/png"},
	} {
		b, err := blobs.Put(t.Context(), strings.NewReader(content))
		if err != nil {
			t.Fatal(err)
		}
		handler := func(c *fiber.Ctx) error { return SendBlob(c, blobs, b, "../Grün \"50%\"\r\n.html") }
		reply, body := call(t, Config{Log: quiet}, handler, "/")
		disposition, parameters, _ := mime.ParseMediaType(reply.Header.Get("Content-Disposition"))
		if body != content || [2]string{disposition, reply.Header.Get("Content-Type")} != want ||
			parameters["filename"] != ".._Grün _50%___.html" || !strings.Contains(reply.Header.Get("Content-Security-Policy"), "sandbox") {
			t.Errorf("%q: %v", content, reply.Header)
		}
		if again, _ := call(t, Config{Log: quiet}, handler, "/", "If-None-Match", reply.Header.Get("ETag")); again.StatusCode != 304 {
			t.Errorf("with its ETag: %d", again.StatusCode)
		}
	}
}
