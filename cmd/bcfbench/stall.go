//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"net"
	"slices"
	"time"

	"github.com/gorilla/websocket"

	"bcfhub/domain"
)

const stalledSockets = 20

// stall opens sockets that never read, and returns one. They attend a meeting, whose presenter
// shows views until the kernel's buffers are full and the hub's writes to them block.
func (h *hub) stall(project string, shown *domain.Topic) (one *websocket.Conn) {
	h.client(project, 999)
	presenter := domain.Actor{User: must(h.store.UserByEmail(h.ctx, person(999)))}
	meeting := must(h.store.StartMeeting(h.ctx, presenter, project, "Review", domain.Query{}))
	for i := range stalledSockets {
		one = h.client(project, 1000+i).socket("?page=1")
		check(one.NetConn().(*net.TCPConn).SetReadBuffer(64 << 10))
		check(one.WriteMessage(websocket.TextMessage, fmt.Appendf(nil, `{"at":{"meeting":%d}}`, meeting.ID)))
	}
	const views, hidden = 8, 30_000 // 1 MB each
	for n := range views {
		look := &domain.Look{Visibility: &domain.Visibility{Default: true}}
		for i := range hidden {
			look.Visibility.Exceptions = append(look.Visibility.Exceptions, domain.Component{IfcGUID: globalID(n*hidden + i)})
		}
		check(h.store.ShowTopic(h.ctx, presenter, project, meeting.ID, new(domain.ByNumber(shown.Number)), domain.StageView{Pose: &domain.Pose{}, Look: look}))
		time.Sleep(writeGap)
	}
	time.Sleep(time.Second)
	return one
}

// wasHeldBack lets a stalled socket read at last. If the hub could not write to it, the changes
// to the topics come joined in one message.
func wasHeldBack(conn *websocket.Conn, topics []*domain.Topic) bool {
	check(conn.SetReadDeadline(time.Now().Add(30 * time.Second)))
	for {
		_, text, err := conn.ReadMessage()
		check(err)
		var message struct{ Topics []int64 }
		if check(json.Unmarshal(text, &message)); slices.Contains(message.Topics, topics[len(topics)-1].Number) {
			return len(message.Topics) == len(topics)
		}
	}
}
