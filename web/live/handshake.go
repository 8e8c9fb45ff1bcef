package live

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/gofiber/fiber/v2"
	"github.com/gorilla/websocket"
	"github.com/valyala/fasthttp/fasthttpadaptor"

	"bcfhub/domain"
	"bcfhub/transport"
)

// Subscription is what a socket is for.
type Subscription struct {
	// Project is as the actor has just read it, or nil for a page outside any.
	Project *domain.Project
	// After is the number of the last event that the reader knows. A negative one means "from now".
	After int64
	// Page adds the inbox, presence and meetings to the project's changes.
	Page bool
}

// Serve turns the request into a socket that sends a db.Changed for what has happened since the
// subscription's event, if anything has, and then for each change. It closes with status 1008 once
// the actor is signed out or may no longer see the project.
func (h *Hub) Serve(c *fiber.Ctx, actor domain.Actor, to Subscription) error {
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
			go newSocket(h, conn, actor, to).run()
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
