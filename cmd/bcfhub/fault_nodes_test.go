//go:build linux

package main

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"syscall"
	"testing"
	"time"

	"bcfhub/db/blob/s3test"
	"bcfhub/db/dbtest"
)

// twoNodes starts both at the same moment on one empty database and one bucket. They share no folder.
func twoNodes(t *testing.T) (a, b *node, databaseURL string) {
	databaseURL = dbtest.EmptyURL(t)
	env := append(s3test.Start(t).Env(), "DATABASE_URL="+databaseURL, "BCFHUB_WEBHOOK_ALLOW=127.0.0.1")
	nodes := []*node{newNode(install(t, nil)), newNode(install(t, nil))}
	for _, n := range nodes {
		n.env = slices.Clone(env)
		n.launch()
	}
	for _, n := range nodes {
		n.awaitGreeting()
	}
	return nodes[0], nodes[1], databaseURL
}

func TestFaultTwoNodes(t *testing.T) {
	t.Parallel()
	a, b, databaseURL := twoNodes(t)
	either, sql := firstTool(a, b), dbtest.SQL(t, databaseURL)
	onA, onB := either.at(a), either.at(b)

	t.Log("a sign-in, a file and a change on one node hold on the other")
	cookie := onA.signIn()
	socketA, socketB := onA.liveSocket(cookie), onB.liveSocket(cookie)
	onA.wantHeard(socketA, socketB)
	onB.wantHeard(socketA, socketB)
	guid := newGUIDs(1)[0]
	onA.want(201, "POST", either.own("/imports"), clashFile([]string{guid}))
	if got := onB.send("GET", either.bcf("/topics/"+guid+"/viewpoints/"+guid+"/snapshot"), nil); !bytes.Equal(got.body, noisyPicture(guid)) {
		t.Errorf("the other node's snapshot: %v", got)
	}

	t.Log("each job is done once")
	hooked := either.inNewProject()
	receiver := hooked.addReceiver()
	wantDelivered := func(tool *apiTool, title string) {
		const topics = 20
		for range topics {
			tool.want(201, "POST", tool.bcf("/topics"), jsonMap{"title": title})
		}
		a.await("the webhooks", func() (done bool) {
			a.must(sql.QueryRow("SELECT coalesce(bool_and(state = 'delivered'), false) FROM webhook_deliveries").Scan(&done))
			return done && receiver.count(title) >= topics
		})
		if got := receiver.count(title); got != topics {
			t.Errorf("%d webhooks for %d topics", got, topics)
		}
	}
	wantDelivered(hooked, "On both")

	t.Log("a node is killed under load")
	load := startLoad(either.inNewProject())
	for round := range scaled(2, 20) {
		victim := []*node{b, a}[round%2]
		load.awaitProgress()
		time.Sleep(rand.N(200 * time.Millisecond))
		_ = victim.end(syscall.SIGKILL)
		load.awaitProgress()
		if round == 0 {
			onA.wantHeard(socketA)
			wantDelivered(hooked.at(a), "On one")
		}
		victim.start()
	}
	load.check(sql)
	a.run("", "doctor") // which fails if a row names a missing blob

	t.Log("a write is dated after the last, even if that was by a clock that runs ahead")
	var ahead time.Time
	a.must(sql.QueryRow("UPDATE projects SET last_write = now() + interval '2 minutes' WHERE id = ? RETURNING last_write", either.project).Scan(&ahead))
	onB.want(201, "POST", either.bcf("/topics/"+guid+"/comments"), jsonMap{"comment": "Later"})
	if got := onA.send("GET", either.bcf("/topics?$filter=modified_date+gt+"+ahead.UTC().Format(time.RFC3339Nano)), nil); !bytes.Contains(got.body, []byte(guid)) {
		t.Errorf("a tool that syncs by date gets %v", got)
	}

	t.Log("a sign-out on one node holds on the other")
	onB.want(303, "POST", "/logout", nil, "Cookie", cookie, "X-CSRF-Token", onA.formToken(cookie))
	onA.want(303, "GET", "/projects", nil, "Cookie", cookie)
}

func TestFaultJobOfAKilledNodeIsTakenOver(t *testing.T) {
	if !long {
		t.Skip("it waits for three minutes; make test-faults runs it")
	}
	t.Parallel()
	a, b, _ := twoNodes(t)
	a.must(b.end(syscall.SIGTERM))
	tool := firstTool(a)
	receiver := tool.addReceiver()
	tool.want(201, "POST", tool.bcf("/topics"), jsonMap{"title": "Held"})
	a.await("the webhook to be under way", func() bool { return receiver.count("Held") == 1 })
	_ = a.end(syscall.SIGKILL)
	killed := time.Now()
	for b.start(); receiver.count("Held") < 2; time.Sleep(time.Second) {
		if time.Since(killed) > 6*time.Minute {
			t.Fatal("the other node has not sent the webhook again")
		}
	}
	t.Log("it was sent again after", time.Since(killed).Round(time.Second))
}
