//go:build linux

package main

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"bcfhub/domain"
)

// rawRequest is one whose bytes the test sends and reads at its own pace.
type rawRequest struct{ *net.TCPConn }

func (t *apiTool) connect() rawRequest {
	conn, err := net.Dial("tcp", t.nodes[0].host())
	t.nodes[0].must(err)
	t.Cleanup(func() { _ = conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(2 * time.Minute))
	return rawRequest{conn.(*net.TCPConn)}
}

// begin sends the head of a request with a body of size bytes, and the first of them.
func (t *apiTool) begin(method, path string, size int, first []byte, headers ...string) rawRequest {
	r := t.connect()
	headers = append(headers, "Host: "+t.nodes[0].host(), "Authorization: Bearer "+t.key, fmt.Sprint("Content-Length: ", size))
	_, err := r.Write(append(fmt.Appendf(nil, "%s %s HTTP/1.1\r\n%s\r\n\r\n", method, path, strings.Join(headers, "\r\n")), first...))
	t.nodes[0].must(err)
	return r
}

func (r rawRequest) outcome() outcome { return readOutcome(http.ReadResponse(bufio.NewReader(r), nil)) }

// largeWrites have bodies well past the 8 kB that the server reads before it calls a handler.
func (t *apiTool) largeWrites() map[string][]byte {
	return map[string][]byte{
		t.bcf("/topics"):                    fmt.Appendf(nil, `{"title": "Cut"}%40000s`, ""), // valid wherever it is cut
		t.bcf("/documents"):                 noise("document", 3<<20),
		t.own("/imports"):                   clashFile(newGUIDs(topicsPerImport)),
		t.own("/imports?filename=rows.csv"): []byte("Title,Status\n" + strings.Repeat("Cut,Open\n", 4000)),
		t.own("/models?filename=Walls.ifc"): wallModel(domain.NewGUID()),
	}
}

func (t *apiTool) wantNothingStored() {
	t.Helper()
	for _, list := range []string{t.bcf("/topics"), t.bcf("/documents"), t.own("/models")} {
		if got := t.want(200, "GET", list, nil); string(got.body) != "[]" {
			t.Errorf("%s holds %v", list, got)
		}
	}
	hub := t.nodes[0]
	hub.await("the parts of files to be removed", func() bool {
		blobs, _ := filepath.Glob(filepath.Join(hub.home, "data", "blobs", "*", "*"))
		temporary, _ := os.ReadDir(hub.tempDir())
		return len(blobs)+len(temporary) == 0
	})
}

func TestFaultUploadCutOff(t *testing.T) {
	t.Parallel()
	in, _ := onTestServer(t)
	tool := firstTool(newNode(in).start())
	writes := tool.largeWrites()
	for path, body := range writes {
		for _, sent := range []int{100, len(body) / 2, len(body) - 1} {
			reset := tool.begin("POST", path, len(body), body[:sent])
			_, _ = reset.SetLinger(0), reset.Close()

			ended := tool.begin("POST", path, len(body), body[:sent])
			in.must(ended.CloseWrite())
			if got := ended.outcome(); !got.says(400, "cut off") {
				t.Errorf("%s, ended after %d of %d bytes: %v", path, sent, len(body), got)
			}
		}
	}

	cookie := tool.signIn()
	form := "--b\r\nContent-Disposition: form-data; name=\"files\"; filename=\"Walls.ifc\"\r\n\r\n" + string(wallModel(tool.project))
	for _, page := range []string{"/exchange", "/models"} {
		ended := tool.begin("POST", "/projects/"+tool.project+page, 1<<20, []byte(form),
			"Cookie: "+cookie, "X-CSRF-Token: "+tool.formToken(cookie), "Content-Type: multipart/form-data; boundary=b")
		in.must(ended.CloseWrite())
		if got := ended.outcome(); !got.says(400, "cut off") {
			t.Errorf("the form of %s: %v", page, got)
		}
	}
	tool.wantNothingStored()
	tool.want(201, "POST", tool.bcf("/documents"), writes[tool.bcf("/documents")])
}

func (t *apiTool) formToken(cookie string) string {
	_, rest, _ := strings.Cut(string(t.want(200, "GET", "/projects", nil, "Cookie", cookie).body), `name="csrf-token" content="`)
	token, _, _ := strings.Cut(rest, `"`)
	return token
}

// Many clients send the whole body before they read a reply.
func TestFaultRefusalReachesAClientThatIsStillSending(t *testing.T) {
	t.Parallel()
	in, _ := onTestServer(t)
	tool := firstTool(newNode(in).start())
	body := make([]byte, 40<<20)
	if got := tool.begin("POST", tool.bcf("/topics"), len(body), body).outcome(); !got.says(413, "4 MiB") {
		t.Errorf("too large: %v", got)
	}
	tool.key = "unknown"
	if got := tool.begin("POST", tool.bcf("/documents"), len(body), body).outcome(); !got.says(401, "unknown") {
		t.Errorf("with a wrong key: %v", got)
	}
}

func TestFaultSlowClients(t *testing.T) {
	t.Parallel()
	const stall = 3 * time.Second
	in, _ := onTestServer(t)
	hub := newNode(in, "--stall-timeout", stall.String()).start()
	tool := firstTool(hub)

	t.Log("more uploads stand still than the pool has connections")
	var stalled []rawRequest
	for range 7 {
		for path, body := range tool.largeWrites() {
			stalled = append(stalled, tool.begin("POST", path, len(body), body[:len(body)/2]))
		}
	}
	inHeaders := tool.connect()
	_, _ = io.WriteString(inHeaders, "GET /healthz HTTP/1.1\r\nHo")
	tool.want(200, "GET", tool.bcf("/topics"), nil)
	for _, r := range append(stalled, inHeaders) {
		if got := r.outcome(); !got.says(408, "Check the connection") {
			t.Errorf("a request that stood still: %v", got)
		}
	}
	tool.wantNothingStored()

	t.Log("an upload and a download crawl for longer than the timeout, and another download stands still")
	guid := domain.NewGUID()
	document := noise(guid, 32<<20) // more than the kernel buffers
	tool.want(201, "POST", tool.bcf("/documents?guid="+guid), document)
	const steps, step = 70, 16 << 10
	unread := tool.begin("GET", tool.bcf("/documents/"+guid), 0, nil)
	download, upload := tool.begin("GET", tool.bcf("/documents/"+guid), 0, nil), tool.begin("POST", tool.bcf("/documents"), steps*step, nil)
	var received bytes.Buffer
	for i := range steps {
		_, err := upload.Write(document[i*step:][:step])
		in.must(err)
		_, err = io.CopyN(&received, download, 2*step)
		in.must(err)
		time.Sleep(2 * stall / steps)
	}
	if got := upload.outcome(); got.status != 201 {
		t.Errorf("the slow upload: %v", got)
	}
	if got := readOutcome(http.ReadResponse(bufio.NewReader(io.MultiReader(&received, download)), nil)); !bytes.Equal(got.body, document) {
		t.Errorf("the slow download has %d of %d bytes: %v", len(got.body), len(document), got.err)
	}
	hub.await("the hub to close the file that nobody reads", func() bool {
		open, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", hub.process.Process.Pid))
		for _, link := range open {
			if target, _ := os.Readlink(link); strings.Contains(target, "/blobs/") {
				return false
			}
		}
		return true
	})
	if got := unread.outcome(); got.err == nil {
		t.Error("the download that stood still was not cut")
	}
}
