package live

import (
	"context"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/gofiber/fiber/v2"
	"github.com/gorilla/websocket"
	"github.com/valyala/fasthttp/fasthttpadaptor"

	"bcfhub/domain"
	"bcfhub/transport"
)

const (
	pingInterval = 25 * time.Second
	// writeTimeout is how long a reader may stall before it is dropped.
	writeTimeout = 10 * time.Second
	// spacing is the least time between two messages, so that a tool's burst of writes does not
	// make a page reload for each.
	spacing = 100 * time.Millisecond
	// lifetime makes the page reconnect, and so show again that it is still signed in.
	lifetime = 15 * time.Minute
)

// Serve turns the request into a socket that sends a db.Changed for what has happened since event
// number after, if anything has, and then for each change. A negative after means "from now".
// It closes with status 1008 once the actor may no longer see the project.
func (h *Hub) Serve(c *fiber.Ctx, actor domain.Actor, projectID string, after int64) error {
	project, err := h.store.Project(c.UserContext(), actor, projectID)
	if err != nil {
		return err
	}
	if after < 0 {
		after = project.LastEvent
	}
	return h.upgrade(c, project.ID, func(ctx context.Context) (any, error) {
		changed, err := h.store.ChangedSince(ctx, actor, project.ID, after)
		if err != nil || changed.Event == after {
			return nil, err
		}
		// A cursor past the log's end is from before a restore: anything may differ.
		changed.Project = changed.Project || changed.Event < after
		after = changed.Event
		return changed, nil
	})
}

// news returns the next message for a socket, or nil if there is none.
type news func(context.Context) (any, error)

// upgrade makes a socket that asks next whenever key is woken.
func (h *Hub) upgrade(c *fiber.Ctx, key string, next news) error {
	if !sameOrigin(c) {
		return domain.Errorf(domain.Forbidden, "Live updates are for the hub's own pages. Behind a proxy, set --base-url to the hub's public address.")
	}
	if !strings.EqualFold(c.Get(fiber.HeaderUpgrade), "websocket") {
		return domain.Errorf(domain.Invalid, "This address takes only websockets. A proxy in between must pass the Upgrade header on.")
	}
	upgrader := websocket.Upgrader{
		HandshakeTimeout: writeTimeout,
		ReadBufferSize:   256,
		WriteBufferSize:  1024,
		CheckOrigin:      func(*http.Request) bool { return true }, // done above
	}
	fasthttpadaptor.NewFastHTTPHandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// If it fails, Upgrade has answered.
		if conn, err := upgrader.Upgrade(w, r, nil); err == nil {
			go (&socket{hub: h, conn: conn, key: key, next: next}).run()
		}
	})(c.Context())
	return nil
}

// sameOrigin lets a request without Origin pass: it is no browser's, so no other site made it.
func sameOrigin(c *fiber.Ctx) bool {
	header := c.Get(fiber.HeaderOrigin)
	origin, err := url.Parse(header)
	return header == "" || strings.EqualFold(header, transport.BaseURL(c)) ||
		err == nil && origin.Host != "" && strings.EqualFold(origin.Host, string(c.Request().Host()))
}

type socket struct {
	hub  *Hub
	conn *websocket.Conn
	key  string
	next news
}

func (s *socket) run() {
	status := websocket.CloseGoingAway
	woken, leave := s.hub.subscribe(s.key)
	if woken != nil {
		defer leave()
		ctx, gone := context.WithTimeout(s.hub.ctx, lifetime)
		defer gone()
		go s.readUntilGone(gone)
		status = s.follow(ctx, woken)
	}
	_ = s.conn.WriteControl(websocket.CloseMessage, websocket.FormatCloseMessage(status, ""), time.Now().Add(time.Second))
	_ = s.conn.Close()
}

// readUntilGone handles pongs and the peer's close. A page has nothing else to say.
func (s *socket) readUntilGone(gone func()) {
	defer gone()
	alive := func(string) error { return s.conn.SetReadDeadline(time.Now().Add(2*pingInterval + writeTimeout)) }
	s.conn.SetPongHandler(alive)
	s.conn.SetReadLimit(512)
	for err := alive(""); err == nil; {
		_, _, err = s.conn.NextReader()
	}
}

// follow returns the status to close with. It also reads the log at each ping, in case
// notifications do not get through.
func (s *socket) follow(ctx context.Context, woken <-chan struct{}) int {
	ping := time.NewTicker(pingInterval)
	defer ping.Stop()
	for {
		var retry <-chan time.Time
		message, err := s.changes(ctx)
		switch code := domain.CodeOf(err); {
		case code == domain.NotFound || code == domain.Forbidden:
			return websocket.ClosePolicyViolation
		case err != nil:
			s.hub.log.Debug("live update postponed", "key", s.key, "error", err)
			retry = time.After(2 * time.Second)
		case message != nil:
			_ = s.conn.SetWriteDeadline(time.Now().Add(writeTimeout))
			if s.conn.WriteJSON(message) != nil {
				return websocket.CloseGoingAway
			}
			time.Sleep(spacing)
		}
		select {
		case <-woken:
		case <-retry:
		case <-ping.C:
			if s.conn.WriteControl(websocket.PingMessage, nil, time.Now().Add(writeTimeout)) != nil {
				return websocket.CloseGoingAway
			}
		case <-ctx.Done():
			return websocket.CloseGoingAway
		}
	}
}

func (s *socket) changes(ctx context.Context) (any, error) {
	select {
	case s.hub.readers <- struct{}{}:
		defer func() { <-s.hub.readers }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	ctx, cancel := context.WithTimeout(ctx, writeTimeout)
	defer cancel()
	return s.next(ctx)
}
