package live

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/gorilla/websocket"

	"bcfhub/domain"
)

const (
	pingInterval = 25 * time.Second
	// writeTimeout is how long a reader may stall before it is dropped.
	writeTimeout = 10 * time.Second
	// timePerByte adds to that, so that a large view gets through a slow line.
	timePerByte  = 20 * time.Microsecond
	queryTimeout = 10 * time.Second
	// inboxInterval is how often the inbox is read unasked, in case notifications do not get through.
	inboxInterval = 2 * time.Minute
	// lifetime makes the page reconnect, and so read its user anew.
	lifetime = 15 * time.Minute
)

var errShutOut = errors.New("signed out, or no longer a member")

// socket is one open page. Its goroutine alone writes to the connection.
type socket struct {
	hub       *Hub
	conn      *websocket.Conn
	actor     domain.Actor
	projectID string
	page      bool
	// after is the last event that the page knew when it connected, and opened the newest there was.
	after, opened int64

	ctx context.Context
	end context.CancelCauseFunc
	// room is nil outside a project.
	room *room
	// admitted gets the event after which the room's news begins.
	admitted chan int64
	inbox    chan struct{}
	box      mailbox
	showing  showing
}

func newSocket(h *Hub, conn *websocket.Conn, actor domain.Actor, to Subscription) *socket {
	s := &socket{
		hub: h, conn: conn, actor: actor, page: to.Page, after: to.After,
		admitted: make(chan int64, 1), inbox: make(chan struct{}, 1), box: mailbox{woken: make(chan struct{}, 1)},
	}
	if to.Project != nil {
		if s.projectID, s.opened = to.Project.ID, to.Project.LastEvent; s.after < 0 {
			s.after = s.opened
		}
	}
	s.ctx, s.end = context.WithCancelCause(h.ctx)
	return s
}

func (s *socket) run() {
	if !s.hub.enter(s) {
		s.sayGoodbye()
		_ = s.conn.Close()
		return
	}
	defer s.hub.leave(s)
	defer func() { _ = s.conn.Close() }()
	defer time.AfterFunc(lifetime, func() { s.end(nil) }).Stop()
	// A write to a stalled reader must not hold up the hub's shutdown.
	defer context.AfterFunc(s.hub.ctx, func() { _ = s.conn.NetConn().SetWriteDeadline(time.Now().Add(time.Second)) })()

	var reading sync.WaitGroup
	reading.Go(func() { s.end(s.read()) })
	s.end(s.write())
	s.sayGoodbye()
	// Closing a hijacked connection does not wake its reader, which may yet call on the room.
	_ = s.conn.NetConn().SetReadDeadline(time.Now())
	reading.Wait()
}

func (s *socket) sayGoodbye() {
	status := websocket.CloseGoingAway
	if errors.Is(context.Cause(s.ctx), errShutOut) {
		status = websocket.ClosePolicyViolation
	}
	_ = s.conn.WriteControl(websocket.CloseMessage, websocket.FormatCloseMessage(status, ""), time.Now().Add(time.Second))
}

// write sends what the mailbox gets, until the socket ends.
func (s *socket) write() error {
	if err := s.catchUp(); err != nil {
		return err
	}
	ping := time.NewTicker(pingInterval)
	defer ping.Stop()
	var messages [][]byte
	var inboxDue time.Time
	if s.page {
		signal(s.inbox)
	}
	for {
		select {
		case <-s.box.woken:
			messages = s.box.take(messages[:0])
			for _, message := range messages {
				if err := s.send(message); err != nil {
					return err
				}
			}
			clear(messages)
		case <-s.inbox:
			err := s.query(s.readInbox)
			if inboxDue = time.Now().Add(inboxInterval); errors.Is(err, errShutOut) {
				return err
			} else if err != nil {
				time.AfterFunc(2*retryPause, func() { signal(s.inbox) })
			}
		case now := <-ping.C:
			if s.page && now.After(inboxDue) {
				signal(s.inbox)
			}
			if err := s.conn.WriteControl(websocket.PingMessage, nil, time.Now().Add(writeTimeout)); err != nil {
				return err
			}
		case <-s.ctx.Done():
			return nil
		}
	}
}

func (s *socket) send(message []byte) error {
	if err := s.ctx.Err(); err != nil {
		return err
	}
	_ = s.conn.SetWriteDeadline(time.Now().Add(writeTimeout + timePerByte*time.Duration(len(message))))
	return s.conn.WriteMessage(websocket.TextMessage, message)
}

// catchUp waits to be let into the room, and then adds what the page missed before that. Nothing
// may be sent earlier: the page would take a newer event for its cursor.
func (s *socket) catchUp() error {
	if s.room == nil {
		return nil
	}
	var admitted int64
	select {
	case admitted = <-s.admitted:
		if admitted == s.after {
			return nil
		}
	case <-s.ctx.Done():
		return s.ctx.Err()
	}
	return s.query(func(ctx context.Context) error {
		changed, err := s.hub.store.ChangedBetween(ctx, s.actor, s.projectID, s.after, admitted)
		if err == nil && changed.Event != s.after {
			// A cursor past the log's end is from before a restore: anything may differ.
			changed.Project = changed.Project || changed.Event < s.after
			s.box.add(newChange(changed))
		}
		return err
	})
}

func (s *socket) readInbox(ctx context.Context) error {
	state, err := s.hub.store.WatchInbox(ctx, s.actor)
	if err == nil {
		s.box.put(inboxSlot, encode("inbox", state))
	}
	return err
}

// query runs one of the socket's own reads, in turn with those of the others.
func (s *socket) query(read func(context.Context) error) error {
	select {
	case s.hub.readers <- struct{}{}:
		defer func() { <-s.hub.readers }()
	case <-s.ctx.Done():
		return s.ctx.Err()
	}
	ctx, cancel := context.WithTimeout(s.ctx, queryTimeout)
	defer cancel()
	err := read(ctx)
	if code := domain.CodeOf(err); code == domain.NotFound || code == domain.Forbidden {
		return errShutOut
	}
	return err
}
