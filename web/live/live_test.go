package live

import (
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/gofiber/fiber/v2"
	"github.com/gorilla/websocket"

	"bcfhub/db"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/transport"
)

// fixture is a hub whose sockets belong to one member. Writes come from a second node.
type fixture struct {
	*testing.T
	hub                          *Hub
	writer                       *db.Store
	database, address, projectID string
}

const member = "viewer@example.org"

func newFixture(t *testing.T) *fixture {
	t.Parallel()
	f := &fixture{T: t, database: dbtest.URL(t)}
	f.writer = dbtest.Open(t, f.database)
	project, err := f.writer.CreateProject(t.Context(), domain.Operator(), "Depot")
	f.must(err)
	f.projectID = project.ID
	f.must(f.writer.SetMember(t.Context(), domain.Operator(), project.ID, member, domain.Viewer))
	user, err := f.writer.UserByEmail(t.Context(), member)
	f.must(err)

	log := slog.New(slog.DiscardHandler)
	f.hub = NewHub(dbtest.Open(t, f.database), log)
	app := transport.NewApp(transport.Config{Log: log})
	app.Get("/:id", func(c *fiber.Ctx) error {
		return f.hub.Serve(c, domain.Actor{User: user}, c.Params("id"), int64(c.QueryInt("after")))
	})
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	f.must(err)
	f.address = listener.Addr().String()
	go func() { _ = app.Listener(listener) }()
	t.Cleanup(func() { _ = app.Shutdown(); f.hub.Close() })
	return f
}

func (f *fixture) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func (f *fixture) dial(after int64) *websocket.Conn {
	f.Helper()
	conn, _, err := websocket.DefaultDialer.Dial(fmt.Sprintf("ws://%s/%s?after=%d", f.address, f.projectID, after), http.Header{"Origin": {"http://" + f.address}})
	f.must(err)
	f.Cleanup(func() { _ = conn.Close() })
	// Shorter than the ping, which would cover for a lost notification.
	f.must(conn.SetReadDeadline(time.Now().Add(pingInterval - time.Second)))
	return conn
}

func (f *fixture) addTopic() *domain.Topic {
	f.Helper()
	topic, err := f.writer.CreateTopic(f.Context(), domain.Operator(), f.projectID, &domain.Topic{Title: "Duct meets beam"})
	f.must(err)
	return topic
}

// wantTopics reads until the socket has named as many topics as wanted, and returns its cursor.
func (f *fixture) wantTopics(conn *websocket.Conn, want ...int64) int64 {
	f.Helper()
	var got []int64
	var changed db.Changed
	for len(got) < len(want) {
		f.must(conn.ReadJSON(&changed))
		got = append(got, changed.Topics...)
	}
	if slices.Sort(got); !slices.Equal(got, want) {
		f.Fatalf("heard of topics %v; want %v", got, want)
	}
	return changed.Event
}

func (f *fixture) wantClose(conn *websocket.Conn, status int) {
	f.Helper()
	if _, message, err := conn.ReadMessage(); !websocket.IsCloseError(err, status) {
		f.Errorf("got %s, %v; want the status %d", message, err, status)
	}
}

func TestChangesArriveAndCatchUp(t *testing.T) {
	f := newFixture(t)
	f.addTopic()
	conn := f.dial(-1)
	f.addTopic()
	cursor := f.wantTopics(conn, 2)
	f.must(conn.Close())

	f.addTopic()
	f.addTopic()
	conn = f.dial(cursor)
	f.wantTopics(conn, 3, 4)

	f.hub.Close()
	f.wantClose(conn, websocket.CloseGoingAway)
	f.wantClose(f.dial(0), websocket.CloseGoingAway)
}

func TestCursorFromBeforeARestoreReloadsAll(t *testing.T) {
	f := newFixture(t)
	var changed db.Changed
	f.must(f.dial(1000).ReadJSON(&changed))
	if !changed.Project || changed.Event >= 1000 {
		t.Errorf("got %+v", changed)
	}
}

func TestNothingIsLostWhileTheListenerReconnects(t *testing.T) {
	f := newFixture(t)
	conn, sql := f.dial(-1), dbtest.SQL(t, f.database)
	for number := range int64(3) {
		for ended := 0; ended == 0; {
			f.must(sql.QueryRow(`SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity
				WHERE datname = current_database() AND query LIKE 'LISTEN%'`).Scan(&ended))
		}
		f.addTopic()
		f.wantTopics(conn, number+1)
	}
}

func TestLostAccessClosesTheSocket(t *testing.T) {
	f := newFixture(t)
	conn := f.dial(-1)
	f.must(f.writer.RemoveMember(t.Context(), domain.Operator(), f.projectID, member))
	f.wantClose(conn, websocket.ClosePolicyViolation)
}

func TestHandshakeIsRefused(t *testing.T) {
	f := newFixture(t)
	other, err := f.writer.CreateProject(t.Context(), domain.Operator(), "Not the member's")
	f.must(err)
	for _, c := range []struct {
		project, origin string
		status          int
	}{
		{f.projectID, "https://elsewhere.example.org", 403},
		{f.projectID, "http://127.0.0.1", 403},
		{f.projectID, "null", 403},
		{other.ID, "http://" + f.address, 404},
	} {
		_, reply, err := websocket.DefaultDialer.Dial("ws://"+f.address+"/"+c.project, http.Header{"Origin": {c.origin}})
		if reply == nil || reply.StatusCode != c.status {
			t.Errorf("from %s: %v, %v; want %d", c.origin, reply, err, c.status)
		}
	}
}
