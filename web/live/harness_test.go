package live

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gofiber/fiber/v2"
	"github.com/gorilla/websocket"

	"bcfhub/db"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/transport"
)

// fixture is a project with one member, and a node that serves its sockets. Writes come from another.
type fixture struct {
	*testing.T
	node
	writer              *db.Store
	database, projectID string
}

type node struct {
	hub     *Hub
	address string
}

const member = "viewer@example.org"

func newFixture(t *testing.T) *fixture {
	t.Parallel()
	f := &fixture{T: t, database: dbtest.URL(t)}
	f.writer = dbtest.Open(t, f.database)
	project, err := f.writer.CreateProject(t.Context(), domain.Operator(), "Depot")
	f.must(err)
	f.projectID = project.ID
	f.join("viewer", domain.Viewer)
	f.node = f.startNode(f.database)
	return f
}

// startNode serves the sockets of whichever user the parameter "as" names.
func (f *fixture) startNode(database string) node {
	log := slog.New(slog.DiscardHandler)
	hub := NewHub(dbtest.Open(f.T, database), log)
	app := transport.NewApp(transport.Config{Log: log})
	app.Get("/:id", func(c *fiber.Ctx) error {
		user, err := f.writer.UserByEmail(c.UserContext(), c.Query("as"))
		if err != nil {
			return err
		}
		actor := domain.Actor{User: user, Session: strings.Clone(c.Query("session"))}
		to := Subscription{After: int64(c.QueryInt("after", -1)), Page: c.QueryBool("page")}
		if !c.QueryBool("outside") {
			if to.Project, err = f.writer.Project(c.UserContext(), actor, c.Params("id")); err != nil {
				return err
			}
		}
		return hub.Serve(c, actor, to)
	})
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	f.must(err)
	go func() { _ = app.Listener(listener) }()
	f.Cleanup(func() { _ = app.Shutdown(); hub.Close() })
	return node{hub, listener.Addr().String()}
}

func (f *fixture) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func (f *fixture) join(name string, role domain.Role) (email string) {
	f.must(f.writer.SetMember(f.Context(), domain.Operator(), f.projectID, name+"@example.org", role))
	return name + "@example.org"
}

func (f *fixture) actor(email string) domain.Actor {
	user, err := f.writer.UserByEmail(f.Context(), email)
	f.must(err)
	return domain.Actor{User: user, Source: domain.SourceWeb}
}

func (f *fixture) team(members ...string) (id string) {
	team, err := f.writer.SaveTeam(f.Context(), domain.Operator(), f.projectID, domain.Roster{Name: "Legal", Members: members})
	f.must(err)
	return team.ID
}

func (f *fixture) addTopic(restrictedTo ...string) *domain.Topic {
	f.Helper()
	topic, err := f.writer.CreateTopic(f.Context(), domain.Operator(), f.projectID, &domain.Topic{Title: "Duct meets beam", Own: domain.Own{RestrictedTo: restrictedTo}})
	f.must(err)
	return topic
}

// page is a browser's end of a socket.
type page struct {
	*websocket.Conn
	f *fixture
	// newest holds the last message of each kind, and heard all of them.
	newest map[string]string
	heard  []string
}

func (f *fixture) open(at node, email, params string) *page {
	f.Helper()
	conn, _, err := websocket.DefaultDialer.Dial(fmt.Sprintf("ws://%s/%s?as=%s%s", at.address, f.projectID, email, params), http.Header{"Origin": {"http://" + at.address}})
	f.must(err)
	f.Cleanup(func() { _ = conn.Close() })
	p := &page{Conn: conn, f: f, newest: map[string]string{}}
	p.bePatient()
	return p
}

// bePatient waits a little less than a room's own rounds, which would cover for a lost notification.
func (p *page) bePatient() { p.f.must(p.SetReadDeadline(time.Now().Add(roundsInterval - time.Second))) }

func (f *fixture) dial(after int64) *websocket.Conn {
	f.Helper()
	return f.open(f.node, member, fmt.Sprint("&after=", after)).Conn
}

func (p *page) say(format string, args ...any) {
	p.f.Helper()
	p.f.must(p.WriteMessage(websocket.TextMessage, fmt.Appendf(nil, format, args...)))
}

// read takes one message. The two parts of a view count as the kinds "pose" and "look".
func (p *page) read() error {
	_, message, err := p.ReadMessage()
	if err != nil {
		return err
	}
	var kinds, parts map[string]json.RawMessage
	p.f.must(json.Unmarshal(message, &kinds))
	if json.Unmarshal(kinds["view"], &parts) == nil {
		kinds = parts
	}
	for kind := range kinds {
		p.newest[kind] = string(message)
	}
	p.heard = append(p.heard, string(message))
	return nil
}

// await reads until the newest message of a kind holds all the texts, and returns it.
func (p *page) await(kind string, texts ...string) string {
	p.f.Helper()
	p.bePatient()
	for slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(p.newest[kind], text) }) {
		if err := p.read(); err != nil {
			p.f.Fatalf("waiting for %s with %.200q: %v; the last was %.300s", kind, texts, err, p.newest[kind])
		}
	}
	return p.newest[kind]
}

// drain reads to the socket's end.
func (p *page) drain() (err error) {
	for p.bePatient(); err == nil; {
		err = p.read()
	}
	return err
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
