//go:build unix

package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"

	"bcfhub/db"
	"bcfhub/db/blob"
	"bcfhub/db/localpg"
	"bcfhub/domain"
)

// hub is a data folder with its private PostgreSQL running, set as for any user: every commit is
// synced. The Store is only for setting up; what is measured goes through the binary.
type hub struct {
	*bench
	data, databaseURL string
	store             *db.Store
	url               string
	// close may come before the row ends, so that this hub is quiet while the next is measured.
	close func()
}

// openHub opens a data folder until the row ends.
func (b *bench) openHub(data string) *hub {
	server := must(localpg.Start(b.ctx, filepath.Join(data, "postgres"), localpg.Options{}))
	h := &hub{bench: b, data: data, databaseURL: server.URL()}
	h.close = sync.OnceFunc(func() {
		if h.store != nil {
			_ = h.store.Close()
		}
		_ = server.Close()
	})
	b.afterRow(h.close)
	h.store = must(db.Open(b.ctx, server.URL(), must(blob.NewDisk(filepath.Join(data, "blobs")))))
	return h
}

// emptyHub is a new hub with one project. It is deleted only when the row ends, because some file
// systems are slow to make files just after many were deleted.
func (b *bench) emptyHub() (*hub, string) {
	data := must(os.MkdirTemp(b.dir, "hub-"))
	b.afterRow(func() { _ = os.RemoveAll(data) })
	h := b.openHub(data)
	return h, h.addProject()
}

func (h *hub) addProject() string {
	return must(h.store.CreateProject(h.ctx, domain.Operator(), "Benchmark")).ID
}

func (h *hub) cli(args ...string) cost {
	return h.measure(append([]string{hubBinary, "--data", h.data}, args...)...)
}

// serve runs the server, with its default settings and its log in a file, until the row ends.
func (h *hub) serve() {
	log := must(os.Create(filepath.Join(h.data, "serve.log")))
	defer func() { _ = log.Close() }()
	cmd := h.command(hubBinary, "--data", h.data, "serve", "--listen", "127.0.0.1:0")
	cmd.Stderr = log
	stdout := must(cmd.StdoutPipe())
	check(cmd.Start())
	h.afterRow(func() {
		web.CloseIdleConnections()
		_, _ = cmd.Process.Signal(syscall.SIGTERM), cmd.Wait()
	})
	greeting, _ := bufio.NewReader(stdout).ReadString('\n')
	if h.url = regexp.MustCompile(`http://127\.0\.0\.1:\d+`).FindString(greeting); h.url == "" {
		check(fmt.Errorf("the hub did not start:\n%s", must(os.ReadFile(log.Name()))))
	}
}

// web asks for no compression, which gains nothing on loopback.
var web = &http.Client{
	Transport:     &http.Transport{MaxIdleConnsPerHost: 64, DisableCompression: true},
	CheckRedirect: func(*http.Request, []*http.Request) error { return errors.New("redirected") },
}

// client is an editor of a project, with a key for the API and a session for pages.
type client struct {
	hub          *hub
	project      string
	key, session string
}

func (h *hub) client(project string, n int) client {
	check(h.store.SetMember(h.ctx, domain.Operator(), project, person(n), domain.Editor))
	user := must(h.store.UserByEmail(h.ctx, person(n)))
	session, _, err := h.store.CreateSession(h.ctx, user.ID)
	check(err)
	return client{h, project, must(h.store.CreateKey(h.ctx, domain.Actor{User: user}, domain.Key{Name: "bench"})), session}
}

func (c client) bcf(path string) string  { return "/bcf/3.0/projects/" + c.project + path }
func (c client) own(path string) string  { return "/api/v1/projects/" + c.project + path }
func (c client) page(path string) string { return "/projects/" + c.project + path }

func (c client) header(path string) http.Header {
	if strings.HasPrefix(path, "/projects/") {
		// A zone whose days are not UTC's is the harder case for the dashboard.
		return http.Header{"Cookie": {"bcfhub_session=" + c.session + "; bcfhub_zone=Europe/Amsterdam"}}
	}
	return http.Header{"Authorization": {"Bearer " + c.key}}
}

// do reads the reply into reply. Unlike get and post, it may be called from any goroutine.
func (c client) do(method, path string, body io.Reader, reply *bytes.Buffer) error {
	request, err := http.NewRequestWithContext(c.hub.ctx, method, c.hub.url+path, body)
	if err != nil {
		return err
	}
	request.Header = c.header(path)
	response, err := web.Do(request)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	reply.Reset()
	if _, err = reply.ReadFrom(response.Body); err == nil && response.StatusCode >= 300 {
		err = fmt.Errorf("%s %s: %s: %.300s", method, path, response.Status, reply)
	}
	return err
}

func (c client) get(path string) []byte {
	var reply bytes.Buffer
	check(c.do("GET", path, nil, &reply))
	return reply.Bytes()
}

func (c client) post(path string, body io.Reader) []byte {
	var reply bytes.Buffer
	check(c.do("POST", path, body, &reply))
	return reply.Bytes()
}

func decode[T any](text []byte) (value T) {
	check(json.Unmarshal(text, &value))
	return value
}
