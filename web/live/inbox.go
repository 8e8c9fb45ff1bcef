package live

import (
	"context"

	"github.com/gofiber/fiber/v2"

	"bcfhub/db"
	"bcfhub/domain"
)

// ServeInbox turns the request into a socket that sends the actor's domain.InboxState, at once and
// whenever it changes. It closes with status 1008 once they are signed out.
func (h *Hub) ServeInbox(c *fiber.Ctx, actor domain.Actor) error {
	sent := domain.InboxState{Unread: -1}
	return h.upgrade(c, db.InboxKey(actor.User.ID), func(ctx context.Context) (any, error) {
		state, err := h.store.WatchInbox(ctx, actor)
		if err != nil || state == sent {
			return nil, err
		}
		sent = state
		return state, nil
	})
}
