package live

import (
	"net/http"
	"slices"
	"testing"

	"github.com/gorilla/websocket"

	"bcfhub/db"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
)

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
		_, reply, err := websocket.DefaultDialer.Dial("ws://"+f.address+"/"+c.project+"?as="+member, http.Header{"Origin": {c.origin}})
		if reply == nil || reply.StatusCode != c.status {
			t.Errorf("from %s: %v, %v; want %d", c.origin, reply, err, c.status)
		}
	}
}

func TestEachHearsOnlyOfTheTopicsThatTheyMaySee(t *testing.T) {
	f := newFixture(t)
	outsider, insider := f.open(f.node, member, ""), f.open(f.node, f.join("insider", domain.Viewer), "")
	team := f.team("insider@example.org")
	before := f.addTopic()
	f.wantTopics(outsider.Conn, before.Number)
	f.wantTopics(insider.Conn, before.Number)

	hidden := f.addTopic(team)
	f.wantTopics(insider.Conn, hidden.Number)
	after := f.addTopic()
	var changed db.Changed
	if f.must(outsider.ReadJSON(&changed)); changed.Project || !slices.Equal(changed.Topics, []int64{after.Number}) {
		t.Errorf("the outsider's next message is %+v", changed)
	}

	_, err := f.writer.RestrictTopic(t.Context(), domain.Operator(), f.projectID, domain.ByNumber(before.Number), []string{team})
	f.must(err)
	if f.must(outsider.ReadJSON(&changed)); !changed.Project || len(changed.Topics) > 0 {
		t.Errorf("of a topic that vanishes, the outsider hears %+v", changed)
	}
}

func TestOneSocketCarriesTheInboxUntilSignOut(t *testing.T) {
	f := newFixture(t)
	token, session, err := f.writer.CreateSession(t.Context(), f.actor(member).User.ID)
	f.must(err)
	pages := []*page{f.open(f.node, member, "&page=1&session="+session.ID), f.open(f.node, member, "&page=1&outside=1&session="+session.ID)}
	for _, p := range pages {
		p.await("inbox", `"unread":0`)
	}
	_, err = f.writer.CreateTopic(t.Context(), domain.Operator(), f.projectID, &domain.Topic{Title: "Yours", AssignedTo: member})
	f.must(err)
	f.must(f.writer.Jobs(db.JobConfig{}).CatchUp(t.Context()))
	for _, p := range pages {
		p.await("inbox", `"unread":1`)
	}
	f.must(f.writer.EndSession(t.Context(), token))
	for _, p := range pages {
		if err := p.drain(); !websocket.IsCloseError(err, websocket.ClosePolicyViolation) {
			t.Errorf("after sign-out: %v", err)
		}
	}
}
