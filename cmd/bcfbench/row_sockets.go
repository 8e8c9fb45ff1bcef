//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/gorilla/websocket"

	"bcfhub/domain"
)

const (
	sockets, socketsPerUser = 2000, 10
	// writeGap is longer than the least time that the hub leaves between two messages.
	writeGap = 300 * time.Millisecond
)

// arrival is a socket's hearing of a topic.
type arrival struct {
	topics []int64
	at     time.Time
	err    error
}

func benchSockets(b *bench) {
	h, project := b.emptyHub()
	h.serve()
	writer, writes := h.client(project, 0), b.repeats(20)
	topics := make([]*domain.Topic, writes)
	for i := range topics {
		topics[i] = must(h.store.CreateTopic(b.ctx, domain.Operator(), project, &domain.Topic{Title: "Clash", Status: "Open"}))
	}
	clients := make([]client, sockets/socketsPerUser)
	for i := range clients {
		clients[i] = h.client(project, 1+i)
	}
	comment := func(t *domain.Topic) {
		writer.post(writer.bcf("/topics/"+t.GUID+"/comments"), strings.NewReader(`{"comment": "Moved by 50 mm."}`))
	}
	alone := &series{name: "the write, with no socket open"}
	for _, t := range topics {
		time.Sleep(writeGap)
		alone.time(func() { comment(t) })
	}

	arrivals := make(chan arrival, sockets)
	over := make(chan struct{})
	b.afterRow(func() { close(over) })
	for i := range sockets {
		go listen(clients[i/socketsPerUser].socket(""), arrivals, over)
	}
	// reach times each write from before it is sent until each socket has read of it.
	reach := func(name string) (write, heard *series) {
		write, heard = &series{name: "the write, " + name}, &series{name: "until a socket hears, " + name}
		for _, t := range topics {
			time.Sleep(writeGap)
			start := time.Now()
			write.time(func() { comment(t) })
			for _, at := range awaitAll(arrivals, t.Number) {
				heard.add(at.Sub(start))
			}
		}
		return write, heard
	}
	time.Sleep(2 * time.Second) // for what the hub does when a socket opens
	write, heard := reach("2,000 open")
	stalled := h.stall(project, topics[0])
	_, beside := reach("20 more whose buffers are full")
	expect("the stalled reader was held back", wasHeldBack(stalled, topics), true)
	show(alone, write, heard, beside)
	b.atMost("p99, times the write with no socket open", heard.p99().Seconds()/alone.median().Seconds(), 20)
	b.atMost("the same beside stalled readers", beside.p99().Seconds()/alone.median().Seconds(), 20)
}

// socket opens the project's socket until the row ends.
func (c client) socket(query string) *websocket.Conn {
	path := c.page("/live" + query)
	conn, _, err := (&websocket.Dialer{}).DialContext(c.hub.ctx, "ws"+strings.TrimPrefix(c.hub.url, "http")+path, c.header(path))
	check(err)
	c.hub.afterRow(func() { _ = conn.Close() })
	return conn
}

func listen(conn *websocket.Conn, arrivals chan<- arrival, over <-chan struct{}) {
	for {
		_, text, err := conn.ReadMessage()
		at := time.Now()
		var message struct{ Topics []int64 }
		if err == nil {
			err = json.Unmarshal(text, &message)
		}
		select {
		case arrivals <- arrival{message.Topics, at, err}:
		case <-over:
			return
		}
		if err != nil {
			return
		}
	}
}

func awaitAll(arrivals <-chan arrival, topic int64) (times []time.Time) {
	for timeout := time.After(30 * time.Second); len(times) < sockets; {
		select {
		case a := <-arrivals:
			if check(a.err); slices.Contains(a.topics, topic) {
				times = append(times, a.at)
			}
		case <-timeout:
			check(fmt.Errorf("only %d of %d sockets heard of topic %d", len(times), sockets, topic))
		}
	}
	return times
}
