//go:build linux

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"bcfhub/db/blob/s3test"
	"bcfhub/db/dbtest"
	"bcfhub/db/localpg"
	"bcfhub/domain"
)

// liveSocket opens the project's socket, as a page does.
func (t *apiTool) liveSocket(cookie string) *websocket.Conn {
	t.Helper()
	conn, _, err := websocket.DefaultDialer.Dial("ws://"+t.nodes[0].host()+"/projects/"+t.project+"/live", map[string][]string{"Cookie": {cookie}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

// wantHeard creates a topic, and waits until the sockets tell of it.
func (t *apiTool) wantHeard(sockets ...*websocket.Conn) {
	t.Helper()
	var topic struct {
		Number int `json:"server_assigned_id,string"`
	}
	t.want(201, "POST", t.bcf("/topics"), jsonMap{"title": "News"}).into(&topic)
	for _, socket := range sockets {
		_ = socket.SetReadDeadline(time.Now().Add(time.Minute))
		for heard := false; !heard; {
			var message struct{ Topics []int }
			if err := socket.ReadJSON(&message); err != nil {
				t.Fatalf("the socket does not tell of topic %d: %v", topic.Number, err)
			}
			for _, number := range message.Topics {
				heard = heard || number == topic.Number
			}
		}
	}
}

// wantAllPutOff asks in each way at once, and more often than the pool has connections.
func (t *apiTool) wantAllPutOff(cookie, cause string) {
	var asking sync.WaitGroup
	for range 8 {
		for what, ask := range map[string]func() outcome{
			"a read":    func() outcome { return t.send("GET", t.bcf("/topics"), nil) },
			"a write":   func() outcome { return t.send("POST", t.bcf("/topics"), jsonMap{"title": "Put off"}) },
			"an upload": func() outcome { return t.send("POST", t.bcf("/documents"), noise("", 1<<20)) },
			"a page":    func() outcome { return t.send("GET", "/projects", nil, "Cookie", cookie, "Accept", "text/html") },
			"readiness": func() outcome { return t.send("GET", "/readyz", nil) },
		} {
			asking.Go(func() {
				if got := ask(); !got.says(503, cause) || what == "a page" && !bytes.Contains(got.body, []byte("<html")) {
					t.Errorf("%s: %v", what, got)
				}
			})
		}
	}
	asking.Wait()
	t.want(200, "GET", "/healthz", nil)
}

func TestFaultDatabaseAway(t *testing.T) {
	t.Parallel()
	in := install(t, nil)
	var server *localpg.Server
	startServer := func() {
		var err error
		server, err = localpg.Start(t.Context(), filepath.Join(in.home, "server"), localpg.Options{})
		in.must(err)
	}
	startServer()
	t.Cleanup(func() { _ = server.Close() })
	in.env = []string{"DATABASE_URL=" + server.URL()}
	hub := newNode(in).start()
	tool := firstTool(hub)
	cookie := tool.signIn()
	socket := tool.liveSocket(cookie)

	t.Log("it is stopped, and started again")
	stopped := server
	in.must(stopped.Close())
	func() {
		defer startServer()
		tool.wantAllPutOff(cookie, "database")
	}()
	tool.wantHeard(socket) // with the very next request

	t.Log("it freezes without closing a connection, and thaws")
	if !freeze(in, in.postgres()[1]) { // first, or it could fork a backend that the list lacks
		t.Fatal("the postmaster has ended")
	}
	frozen := in.postgres()[1:]
	signalAll(syscall.SIGSTOP, frozen...)
	func() {
		defer signalAll(syscall.SIGCONT, frozen...)
		tool.wantAllPutOff(cookie, "database")
	}()
	hub.awaitReady()
	tool.wantHeard(socket)
	if topics := tool.allTopics(); len(topics) != 2 {
		t.Errorf("the project has %d topics; want the 2 that were acknowledged", len(topics))
	}
}

func TestFaultBucketAway(t *testing.T) {
	t.Parallel()
	in, _ := onTestServer(t)
	bucket := s3test.Start(t)
	in.env = append(in.env, bucket.Env()...)
	tool := firstTool(newNode(in).start())
	guids := newGUIDs(2)
	bucket.Down.Store(true)
	if got := tool.send("POST", tool.own("/imports"), clashFile(guids)); !got.says(503, "storage") {
		t.Errorf("an import: %v", got)
	}
	if topics := tool.allTopics(); len(topics) != 0 {
		t.Errorf("%d topics came in without their snapshots", len(topics))
	}
	bucket.Down.Store(false)
	tool.want(201, "POST", tool.own("/imports"), clashFile(guids))
}

// limitFiles makes each write past size bytes of a file fail, which is as near to a full disk as
// a test can come without mounting one. Only a process's owner needs no privilege for that.
func limitFiles(t *testing.T, size string, pids ...int) {
	for _, pid := range pids {
		info, err := os.Stat("/proc/" + strconv.Itoa(pid))
		if err != nil {
			continue // it has ended
		}
		limit := exec.Command("prlimit", "--pid", strconv.Itoa(pid), "--fsize="+size+":")
		if owner := info.Sys().(*syscall.Stat_t); int(owner.Uid) != os.Geteuid() {
			limit.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: owner.Uid, Gid: owner.Gid}}
		}
		if out, err := limit.CombinedOutput(); err != nil && !bytes.Contains(out, []byte("No such process")) {
			t.Fatalf("prlimit: %v\n%s", err, out)
		}
	}
}

func TestFaultDiskFull(t *testing.T) {
	t.Parallel()
	hub := newNode(install(t, nil)).start()
	tool, pid, kept := firstTool(hub), hub.process.Process.Pid, domain.NewGUID()
	tool.want(201, "POST", tool.own("/imports"), clashFile([]string{kept}))
	writes := map[string]any{
		tool.bcf("/documents"):                      noise("document", 3<<20),
		tool.bcf("/topics/" + kept + "/viewpoints"): snapshotBody(domain.NewGUID()),
		tool.own("/imports"):                        clashFile(newGUIDs(topicsPerImport)),
		tool.own("/models?filename=Walls.ifc"):      wallModel(kept),
	}
	wantFull := func(method, path string, body any) {
		t.Helper()
		if got := tool.send(method, path, body); !got.says(503, "disk is full") {
			t.Errorf("%s %s: %v", method, path, got)
		}
	}

	t.Log("the disk of the files fills up in the middle of each")
	limitFiles(t, "500", pid)
	for path, body := range writes {
		wantFull("POST", path, body)
	}
	wantFull("GET", tool.own("/export?format=bcf-3.0"), nil)
	tool.want(200, "GET", tool.bcf("/topics/"+kept+"/viewpoints/"+kept+"/snapshot"), nil)
	tool.want(201, "POST", tool.bcf("/topics/"+kept+"/comments"), jsonMap{"comment": "It needs no file."})
	if left, _ := filepath.Glob(filepath.Join(hub.home, "data", "blobs", "incoming", "*")); len(left) > 0 {
		t.Errorf("parts of files take up space: %v", left)
	}
	limitFiles(t, "unlimited", pid)

	t.Log("a table cannot grow: a trigger raises PostgreSQL's error for that")
	sql := hub.privateSQL()
	_, err := sql.Exec(`
		CREATE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;
		CREATE TRIGGER no_space BEFORE INSERT ON events EXECUTE FUNCTION no_space()`)
	hub.must(err)
	for path, body := range writes {
		wantFull("POST", path, body)
	}
	cookie := tool.signIn()
	tool.want(200, "GET", "/projects/"+tool.project+"/topics", nil, "Cookie", cookie)
	_, err = sql.Exec("DROP FUNCTION no_space CASCADE")
	hub.must(err)

	t.Log("PostgreSQL cannot write its log, which ends it, and then cannot start")
	limitFiles(t, "0", append(hub.postgres(), pid)...)
	acknowledged := 1
	hub.await("the private PostgreSQL to fail to start", func() bool {
		if got := tool.send("POST", tool.bcf("/topics"), jsonMap{"title": "At the brink"}); got.status == 201 {
			acknowledged++
		} else if !got.says(503, "") {
			t.Fatalf("a write: %v", got)
		}
		return bytes.Contains([]byte(hub.log.String()), []byte("does not start"))
	})
	tool.wantAllPutOff(cookie, "database")
	limitFiles(t, "unlimited", pid)
	hub.awaitReady()

	topics := tool.allTopics()
	if got := fmt.Sprint(len(topics), len(topics[kept].Comments), len(topics[kept].Viewpoints)); got != fmt.Sprint(acknowledged, 2, 1) {
		t.Errorf("topics, comments and viewpoints are %s; want %d 2 1", got, acknowledged)
	}
	for path, body := range writes {
		tool.want(201, "POST", path, body)
	}
	tool.want(200, "GET", tool.own("/export?format=bcf-3.0"), nil)
}

// holdProject takes the project's lock, as a long import does.
func holdProject(t *apiTool, databaseURL string) (awaitWaiting func(), release func()) {
	sql := dbtest.SQL(t.T, databaseURL)
	tx, err := sql.Begin()
	t.nodes[0].must(err)
	release = func() { _ = tx.Rollback() }
	t.Cleanup(release)
	_, err = tx.Exec("SELECT FROM projects WHERE id = ? FOR NO KEY UPDATE", t.project)
	t.nodes[0].must(err)
	return func() {
		t.nodes[0].await("a write to wait for the project", func() (waits bool) {
			t.nodes[0].must(sql.QueryRow("SELECT EXISTS (SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock')").Scan(&waits))
			return waits
		})
	}, release
}

func TestFaultBusyProjectStopsNoOther(t *testing.T) {
	t.Parallel()
	in, databaseURL := onTestServer(t)
	busy := firstTool(newNode(in).start())
	other := busy.inNewProject()
	awaitWaiting, release := holdProject(busy, databaseURL)
	var waiting sync.WaitGroup
	defer waiting.Wait()
	defer release()
	for range 60 { // more than the pool has connections
		waiting.Go(func() {
			if got := busy.send("POST", busy.bcf("/topics"), jsonMap{"title": "Waits its turn"}); got.status != 201 {
				t.Errorf("a write that had to wait: %v", got)
			}
		})
	}
	awaitWaiting()
	for range 20 {
		busy.want(200, "GET", busy.bcf("/topics"), nil)
		other.want(201, "POST", other.bcf("/topics"), jsonMap{"title": "Goes ahead"})
	}
}
