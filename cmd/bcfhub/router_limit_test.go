package main

import (
	"bufio"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"bcfhub/domain"
	"bcfhub/transport"
)

// A route's size is read from its own refusal of a terabyte, and must be one that the manual states.
func TestEveryRouteLimitsSize(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	manual, err := os.ReadFile("../../docs/limits.md")
	s.check(err)
	_, stated, _ := strings.Cut(string(manual), "## Size of a request")
	stated, _, _ = strings.Cut(stated, "\n## ")
	admin, routes := s.member("admin", s.project, domain.Coordinator), s.routes()
	s.first("UPDATE users SET admin = true WHERE id = ? RETURNING id", admin.user.ID)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	s.check(err)
	go func() { _ = s.app.Listener(listener) }()
	defer func() { _ = s.app.Shutdown() }()

	sizes := map[string]int{}
	for _, r := range routes {
		conn, err := net.Dial("tcp", listener.Addr().String())
		s.check(err)
		// The rest never comes, so a route that waits for it fails here.
		_ = conn.SetDeadline(time.Now().Add(30 * time.Second))
		_, err = fmt.Fprintf(conn, "%s %s?filename=a.ifc HTTP/1.1\r\nHost: hub\r\nAuthorization: Bearer %s\r\nCookie: %s\r\nContent-Length: %d\r\n\r\n%8192s",
			r.method, s.fill(r, s.own), admin.key, admin.cookie, int64(1)<<40, "")
		s.check(err)
		response, err := http.ReadResponse(bufio.NewReader(conn), nil)
		s.check(err)
		body, _ := io.ReadAll(response.Body)
		_ = conn.Close()
		size := regexp.MustCompile(`limit of ([\d.]+ \w+)`).FindSubmatch(body)
		if response.StatusCode != 413 || size == nil {
			t.Errorf("%s answers a terabyte with %d %.200s", r, response.StatusCode, body)
		} else if sizes[string(size[1])]++; !strings.Contains(stated, "| "+string(size[1])) {
			t.Errorf("%s takes %s: add that to docs/limits.md", r, size[1])
		}
	}
	t.Logf("%d routes, by their limit: %v", len(routes), sizes)
}

func TestEveryRouteLimitsRate(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	routes := s.routes()
	app := transport.NewApp(transport.Config{Log: slog.New(slog.DiscardHandler), Rates: transport.Rates{Requests: 1}})
	mountHealth(app, s.store)
	t.Cleanup(mountSettings{}.mount(app, s.store))
	for _, r := range routes {
		request := httptest.NewRequest(r.method, s.fill(r, s.own), nil)
		var response *http.Response
		for range 2 {
			var err error
			response, err = app.Test(request, -1)
			s.check(err)
		}
		if response.StatusCode != 429 || response.Header.Get("Retry-After") == "" {
			t.Errorf("%s answers a second request with %d, at a rate of one a minute", r, response.StatusCode)
		}
	}
}

func TestRoutesOfWholeFilesHaveTheLowerRate(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	editor, routes := s.member("editor", s.project, domain.Editor), s.routes()
	s.app = transport.NewApp(transport.Config{Log: slog.New(slog.DiscardHandler), Rates: transport.Rates{Files: 1}})
	t.Cleanup(mountSettings{}.mount(s.app, s.store))
	wholeFile := regexp.MustCompile(`^(GET .*/(export|bimjson|places/download)|POST .*/projects/:\w+/(imports|exchange|models|bimjson|places))$`)
	found := 0
	for _, r := range routes {
		if !wholeFile.MatchString(r.String()) {
			continue
		}
		found++
		s.send(editor, r, s.fill(r, s.own), s.own)
		if again := s.send(editor, r, s.fill(r, s.own), s.own); again.status != 429 {
			t.Errorf("%s answers a second request with %d, at a rate of one file a minute", r, again.status)
		}
	}
	if found < 12 {
		t.Errorf("only %d routes were tried", found)
	}
}
