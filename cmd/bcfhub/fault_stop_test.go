//go:build linux

package main

import (
	"encoding/json"
	"net"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"bcfhub/db/dbtest"
)

// hookReceiver counts the webhooks that it gets, by the topic's title.
type hookReceiver struct {
	mu     sync.Mutex
	titles map[string]int
	// held is closed to answer the first webhook for the title "Held".
	held    chan struct{}
	release func()
}

func (t *apiTool) addReceiver() *hookReceiver {
	r := &hookReceiver{titles: map[string]int{}, held: make(chan struct{})}
	r.release = sync.OnceFunc(func() { close(r.held) })
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, request *http.Request) {
		var message struct {
			Data struct{ Topic struct{ Title string } }
		}
		_ = json.NewDecoder(request.Body).Decode(&message)
		title := message.Data.Topic.Title
		r.mu.Lock()
		r.titles[title]++
		hold := title == "Held" && r.titles[title] == 1
		r.mu.Unlock()
		if hold {
			<-r.held
		}
	}))
	t.Cleanup(func() { r.release(); server.Close() })
	t.want(201, "POST", t.own("/webhooks"), jsonMap{"url": server.URL, "events": []string{"topic.created"}})
	return r
}

func (r *hookReceiver) count(title string) int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.titles[title]
}

func TestFaultStopDrains(t *testing.T) {
	t.Parallel()
	in, databaseURL := onTestServer(t)
	hub := newNode(in, "--webhook-allow", "127.0.0.1").start()
	tool := firstTool(hub)
	receiver, socket := tool.addReceiver(), tool.liveSocket(tool.signIn())
	tool.want(201, "POST", tool.bcf("/topics"), jsonMap{"title": "Held"})
	hub.await("the webhook to be under way", func() bool { return receiver.count("Held") == 1 })
	document := noise("document", 3<<20)
	upload := tool.begin("POST", tool.bcf("/documents"), len(document), document[:2<<20])
	hub.await("the upload to be under way", func() bool {
		parts, _ := filepath.Glob(filepath.Join(in.home, "data", "blobs", "incoming", "*"))
		return len(parts) > 0
	})

	in.must(hub.process.Process.Signal(syscall.SIGTERM))
	hub.await("the hub to take no new connection", func() bool {
		conn, err := net.Dial("tcp", hub.host())
		return err != nil || conn.Close() != nil
	})
	_, err := upload.Write(document[2<<20:])
	in.must(err)
	if got := upload.outcome(); got.status != 201 {
		t.Errorf("the upload under way: %v", got)
	}
	_ = socket.SetReadDeadline(time.Now().Add(time.Minute))
	for err == nil {
		_, _, err = socket.ReadMessage()
	}
	if !websocket.IsCloseError(err, websocket.CloseGoingAway) {
		t.Errorf("the socket ended with %v; want it told to come back", err)
	}
	time.Sleep(500 * time.Millisecond) // in which a hub that did not wait for its jobs would be gone
	receiver.release()
	if err := hub.wait(); err != nil || strings.Contains(hub.log.String(), "cut off") {
		t.Errorf("the hub did not stop cleanly: %v", err)
	}
	var state string
	in.must(dbtest.SQL(t, databaseURL).QueryRow("SELECT string_agg(state, ' ') FROM webhook_deliveries").Scan(&state))
	if state != "delivered" {
		t.Errorf("the webhook under way is %s", state)
	}
}

func TestFaultStopEndsWhatIsStuck(t *testing.T) {
	t.Parallel()
	in, databaseURL := onTestServer(t)
	hub := newNode(in, "--shutdown-grace", "1s").start()
	tool := firstTool(hub)
	awaitWaiting, release := holdProject(tool, databaseURL)
	body := []byte(`{"title": "Stuck"}`)
	stuck := tool.begin("POST", tool.bcf("/topics"), len(body), body)
	awaitWaiting()

	process := hub.process.Process
	defer time.AfterFunc(time.Minute, func() { _ = process.Kill() }).Stop()
	if err := hub.end(syscall.SIGTERM); err != nil || !strings.Contains(hub.log.String(), "cut off") {
		t.Errorf("the hub ended with %v; want a clean end, and a warning", err)
	}
	if got := stuck.outcome(); got.err == nil && !got.says(503, "") {
		t.Errorf("the stuck write: %v", got)
	}
	release()
	hub.start()
	tool.want(201, "POST", tool.bcf("/topics"), jsonMap{"title": "Afterwards"})
	if topics := tool.allTopics(); len(topics) != 1 {
		t.Errorf("%d topics; want the stuck one rolled back", len(topics))
	}
}
