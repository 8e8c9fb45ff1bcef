//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"bcfhub/db/dbtest"
	"bcfhub/domain"
)

// flakyConn resets itself now and then: within a request, right after one, or within a reply.
type flakyConn struct {
	*net.TCPConn
	drops *atomic.Int64
}

func (c flakyConn) drop() error {
	c.drops.Add(1)
	_, _ = c.SetLinger(0), c.Close()
	return errors.New("the connection was dropped")
}

func (c flakyConn) Write(p []byte) (int, error) {
	if rand.N(25) > 0 {
		return c.TCPConn.Write(p)
	}
	n, _ := c.TCPConn.Write(p[:min(len(p), rand.N(2*len(p)+1))])
	return n, c.drop()
}

func (c flakyConn) Read(p []byte) (int, error) {
	n, err := c.TCPConn.Read(p)
	if n > 0 && rand.N(25) == 0 {
		return 0, c.drop()
	}
	return n, err
}

// facts are what a topic holds, as sorted words: each edit of its description, comment and viewpoint.
func (t feedTopic) facts() string {
	words := strings.Fields(t.Description)
	for _, c := range t.Comments {
		words = append(words, "comment:"+c.Comment)
	}
	for _, v := range t.Viewpoints {
		words = append(words, "viewpoint:"+v.GUID)
	}
	slices.Sort(words)
	return strings.Join(words, " ")
}

// syncTruth is what the project must hold in the end, by what the tools were told.
type syncTruth struct {
	mu      sync.Mutex
	facts   map[string][]string
	deleted map[string]bool

	drops, repeats, stale atomic.Int64
}

func (s *syncTruth) note(change func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change()
}

// syncer is a tool with a copy of the project. It names what it creates, and sends each request until it is answered.
type syncer struct {
	*apiTool
	truth *syncTruth
	// byFeed syncs by the change feed, and otherwise by the standard's routes.
	byFeed bool
	cursor string
	copy   map[string]string
	known  []string
	// comments are its own, as topic and comment.
	comments [][2]string
}

func (s *syncer) insist(method, path string, body any, headers ...string) (got outcome, tries int) {
	for tries = 1; ; tries++ {
		if got = s.send(method, path, body, headers...); got.err == nil || tries == 100 {
			return got, tries
		}
	}
}

// write tells whether it took effect. A repeat may be told that it has: with 409, or with 404 if it deletes.
func (s *syncer) write(method, path string, body any) (done, atOnce bool) {
	got, tries := s.insist(method, s.bcf(path), body)
	switch {
	case got.status/100 == 2:
		return true, tries == 1
	case tries > 1 && (got.status == 409 || got.status == 404 && method == "DELETE"):
		s.truth.repeats.Add(1)
		return true, false
	case got.status != 404: // which says that another tool has deleted the topic
		s.Errorf("%s %s: %v", method, path, got)
	}
	return false, false
}

func (s *syncer) operate() {
	guid, topic, choice := domain.NewGUID(), "", 0
	if len(s.known) > 0 {
		// Mostly the newest, so that the tools get in each other's way.
		topic, choice = s.known[max(0, len(s.known)-1-int(rand.ExpFloat64()*10))], rand.N(100)
	}
	add := func(fact string) {
		s.truth.note(func() { s.truth.facts[topic] = append(s.truth.facts[topic], fact) })
	}
	switch {
	case choice < 15:
		if done, _ := s.write("POST", "/topics", jsonMap{"guid": guid, "title": guid, "description": guid}); done {
			topic = guid
			add(guid)
		}
	case choice < 50:
		if done, atOnce := s.write("POST", "/topics/"+topic+"/comments", jsonMap{"guid": guid, "comment": guid}); done {
			if add("comment:" + guid); atOnce { // or else a first try may still be on its way, and would outlast a deletion
				s.comments = append(s.comments, [2]string{topic, guid})
			}
		}
	case choice < 62:
		if done, _ := s.write("POST", "/topics/"+topic+"/viewpoints", snapshotBody(guid)); done {
			add("viewpoint:" + guid)
		}
	case choice < 65:
		if done, _ := s.write("DELETE", "/topics/"+topic, nil); done {
			s.truth.note(func() { s.truth.deleted[topic] = true })
		}
	case choice < 70 && len(s.comments) > 0:
		topic, guid, s.comments = s.comments[0][0], s.comments[0][1], s.comments[1:]
		if done, _ := s.write("DELETE", "/topics/"+topic+"/comments/"+guid, nil); done {
			s.truth.note(func() {
				s.truth.facts[topic] = slices.DeleteFunc(s.truth.facts[topic], func(fact string) bool { return fact == "comment:"+guid })
			})
		}
	default:
		if s.appendWord(topic, guid) {
			add(guid)
		}
	}
}

// appendWord reads, changes and writes with If-Match, until it sees its word in the description.
func (s *syncer) appendWord(guid, word string) bool {
	for {
		var topic feedTopic
		got, _ := s.insist("GET", s.bcf("/topics/"+guid), nil)
		if got.status == 200 {
			if got.into(&topic); strings.Contains(topic.Description, word) {
				return true
			}
			got = s.send("PUT", s.bcf("/topics/"+guid), jsonMap{"title": topic.Title, "description": topic.Description + " " + word}, "If-Match", got.header.Get("ETag"))
		}
		switch {
		case got.status == 200 || got.status == 404:
			return got.status == 200
		case got.status == 412:
			s.truth.stale.Add(1)
		case got.err == nil:
			s.Errorf("editing %s: %v", guid, got)
			return false
		}
	}
}

func (s *syncer) fetch(path string, into any) bool {
	got, _ := s.insist("GET", path, nil)
	if got.status == 200 {
		got.into(into)
	} else if got.status != 404 {
		s.Errorf("GET %s: %v", path, got)
	}
	return got.status == 200
}

func (s *syncer) keep(topic feedTopic) {
	if _, had := s.copy[topic.GUID]; !had {
		s.known = append(s.known, topic.GUID)
	}
	s.copy[topic.GUID] = topic.facts()
}

func (s *syncer) pull() {
	if s.byFeed {
		s.pullFeed()
	} else {
		s.pullModified()
	}
	s.known = slices.DeleteFunc(s.known, func(guid string) bool { return s.copy[guid] == "" })
}

func (s *syncer) pullFeed() {
	for more := true; more; {
		var page feedPage
		if !s.fetch(s.own("/changes?limit=10&cursor="+s.cursor), &page) {
			return
		}
		for _, topic := range page.Topics {
			s.keep(topic)
		}
		for _, guid := range page.Deleted {
			delete(s.copy, guid)
		}
		s.cursor, more = page.Cursor, page.More
	}
}

func (s *syncer) pullModified() {
	var topics []struct {
		feedTopic
		Created  time.Time `json:"creation_date"`
		Modified time.Time `json:"modified_date"`
	}
	query := url.Values{"$orderby": {"modified_date"}}
	if s.cursor != "" {
		query.Set("$filter", "modified_date gt "+s.cursor)
	}
	s.fetch(s.bcf("/topics?"+query.Encode()), &topics)
	for _, topic := range topics {
		if path := s.bcf("/topics/" + topic.GUID); s.fetch(path+"/comments", &topic.Comments) && s.fetch(path+"/viewpoints", &topic.Viewpoints) {
			s.keep(topic.feedTopic)
		}
		s.cursor = slices.MaxFunc([]time.Time{topic.Created, topic.Modified}, time.Time.Compare).Format(time.RFC3339Nano)
	}
}

// dropDeleted is how a tool without the feed learns of deletions: the standard tells of none.
func (s *syncer) dropDeleted() {
	var live []feedTopic
	s.fetch(s.bcf("/topics"), &live)
	maps.DeleteFunc(s.copy, func(guid, _ string) bool {
		return !slices.ContainsFunc(live, func(t feedTopic) bool { return t.GUID == guid })
	})
}

func TestFaultEightToolsSync(t *testing.T) {
	t.Parallel()
	in, databaseURL := onTestServer(t)
	steady, operations := firstTool(newNode(in).start()), scaled(1200, 10_000)
	truth := &syncTruth{facts: map[string][]string{}, deleted: map[string]bool{}}
	tools := make([]*syncer, 8)
	var working sync.WaitGroup
	for i := range tools {
		flaky := *steady
		flaky.key = in.run("", "key", "create", "admin@example.org")
		flaky.client = &http.Client{Timeout: steady.client.Timeout, Transport: &http.Transport{
			DialContext: func(_ context.Context, network, address string) (net.Conn, error) {
				conn, err := net.Dial(network, address)
				if err != nil {
					return nil, err
				}
				return flakyConn{conn.(*net.TCPConn), &truth.drops}, nil
			},
		}}
		tools[i] = &syncer{apiTool: &flaky, truth: truth, byFeed: i >= 2, copy: map[string]string{}}
	}
	for _, s := range tools {
		working.Go(func() {
			for i := 0; i < operations/len(tools) && !t.Failed(); i++ {
				if s.operate(); i%5 == 0 {
					s.pull()
				}
			}
		})
	}
	working.Wait()

	copies := map[string]map[string]string{"the hub": {}}
	for guid, topic := range steady.allTopics() {
		copies["the hub"][guid] = topic.facts()
	}
	for i, s := range tools {
		if s.pull(); !s.byFeed {
			s.dropDeleted()
		}
		copies[fmt.Sprint("tool ", i)] = s.copy
	}
	maps.DeleteFunc(truth.facts, func(guid string, _ []string) bool { return truth.deleted[guid] })
	for whose, topics := range copies {
		if len(topics) != len(truth.facts) {
			t.Errorf("%s has %d topics; want %d", whose, len(topics), len(truth.facts))
		}
		for guid, facts := range truth.facts {
			if want := strings.Join(slices.Sorted(slices.Values(facts)), " "); topics[guid] != want {
				t.Fatalf("in topic %s, %s has\n%s\nwant\n%s", guid, whose, topics[guid], want)
			}
		}
	}
	steady.wantSoundLog(dbtest.SQL(t, databaseURL))
	t.Logf("%d operations left %d topics; %d connections were dropped, %d repeats had been done already, and %d edits were stale",
		operations, len(truth.facts), truth.drops.Load(), truth.repeats.Load(), truth.stale.Load())
	if truth.repeats.Load() == 0 || truth.stale.Load() == 0 {
		t.Error("no reply was lost, or no edits crossed, so this shows little")
	}
}
