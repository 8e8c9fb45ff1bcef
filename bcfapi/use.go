package bcfapi

import (
	"encoding/json"
	"errors"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/transport"
)

type callerKey struct{}

// noteCaller remembers who is behind a request, even if their key has just been refused.
func (r *request) noteCaller(err error) {
	caller := domain.Caller{Email: r.actor.User.Email, Via: r.actor.Via}
	if refused, ok := errors.AsType[*domain.RefusedCaller](err); ok {
		caller = domain.Caller{Email: refused.Email, Via: refused.Via}
	}
	r.c.Locals(callerKey{}, caller)
}

// CountUse records each request to the API for the admins' page. As an Observer it also sees
// those that match no route, or are over their rate.
func CountUse(store *db.Store) transport.Observer {
	return func(c *fiber.Ctx, took time.Duration) {
		caller, routed := c.Locals(callerKey{}).(domain.Caller)
		under := func(prefix string) bool { return c.Path() == prefix || strings.HasPrefix(c.Path(), prefix+"/") }
		if c.Method() == fiber.MethodOptions || !routed && !slices.ContainsFunc(prefixes, under) {
			return
		}
		caller.Agent = c.Get(fiber.HeaderUserAgent)
		r := domain.ToolRequest{Caller: caller, At: time.Now(), Took: took, Method: c.Method(), Route: transport.Route(c), Status: c.Response().StatusCode()}
		if r.Failed() {
			r.Path, r.Request, r.Address = shownPath(c), transport.RequestID(c), domain.PeerOf(c.UserContext()).Address
			var reply errorReply
			if body, err := c.Response().BodyUncompressed(); err == nil && json.Unmarshal(body, &reply) == nil {
				r.Message = db.HideKeys(reply.Message)
			}
		}
		store.NoteToolRequest(r)
	}
}

// shownPath has the OData options, which often are the cause. The rest of a query may hold a token.
func shownPath(c *fiber.Ctx) string {
	path, separator := c.Path(), "?"
	if unescaped, err := url.PathUnescape(path); err == nil {
		path = unescaped
	}
	for _, option := range odataParams {
		if value := c.Query(option.name); value != "" {
			path, separator = path+separator+option.name+"="+value, "&"
		}
	}
	return db.HideKeys(path)
}
