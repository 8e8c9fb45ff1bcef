// Package live keeps open pages up to date over one websocket each: what has changed in their
// project, the reader's inbox, who else is there, and what a meeting's presenter shows.
//
// A notification only wakes a node. The project's room there reads the news once, and leaves each
// socket's share in its mailbox, where newer news replaces or joins older. So the queries do not
// grow with the sockets, and nothing queues for a slow reader.
package live

import (
	"context"
	"log/slog"
	"strings"
	"sync"
	"time"

	"bcfhub/db"
)

// Hub serves the sockets of one node.
type Hub struct {
	store *db.Store
	log   *slog.Logger
	ctx   context.Context
	stop  context.CancelFunc
	// readers bounds how much of the database pool the sockets' own queries can take.
	readers chan struct{}
	running sync.WaitGroup
	// listening starts the listener with the first socket.
	listening sync.Once

	mu    sync.Mutex
	rooms map[string]*room
	users map[string]map[*socket]struct{}
}

// NewHub returns a Hub, which must be closed before the Store is.
func NewHub(store *db.Store, log *slog.Logger) *Hub {
	if log == nil {
		log = slog.Default()
	}
	ctx, stop := context.WithCancel(context.Background())
	return &Hub{
		store: store, log: log, ctx: ctx, stop: stop,
		readers: make(chan struct{}, 4),
		rooms:   map[string]*room{},
		users:   map[string]map[*socket]struct{}{},
	}
}

// Close ends every socket and waits for that. Fiber's Shutdown does not know of them.
func (h *Hub) Close() {
	h.mu.Lock()
	h.stop()
	h.mu.Unlock()
	h.running.Wait()
}

// Sockets counts those that are open.
func (h *Hub) Sockets() (count int) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, sockets := range h.users {
		count += len(sockets)
	}
	return count
}

// enter gives the socket its room, if it has a project. It fails once the Hub is closed.
func (h *Hub) enter(s *socket) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.ctx.Err() != nil {
		return false
	}
	h.listening.Do(func() { h.running.Go(h.listen) })
	h.running.Add(1)
	if h.users[s.actor.User.ID] == nil {
		h.users[s.actor.User.ID] = map[*socket]struct{}{}
	}
	h.users[s.actor.User.ID][s] = struct{}{}
	if s.projectID != "" {
		if h.rooms[s.projectID] == nil {
			h.rooms[s.projectID] = openRoom(h, s.projectID, s.opened)
		}
		s.room = h.rooms[s.projectID]
		s.room.occupants++
		s.room.knock(s, nil)
	}
	return true
}

func (h *Hub) leave(s *socket) {
	h.mu.Lock()
	defer h.mu.Unlock()
	defer h.running.Done()
	if delete(h.users[s.actor.User.ID], s); len(h.users[s.actor.User.ID]) == 0 {
		delete(h.users, s.actor.User.ID)
	}
	if s.room == nil {
		return
	}
	s.room.knock(s, func(c *call) { c.gone = true })
	if s.room.occupants--; s.room.occupants == 0 {
		s.room.close()
		delete(h.rooms, s.projectID)
	}
}

func (h *Hub) listen() {
	const shortest, longest = 100 * time.Millisecond, 5 * time.Second
	for pause := shortest; ; pause = min(2*pause, longest) {
		err := h.store.Listen(h.ctx, func(key string) {
			pause = shortest
			h.wake(key)
		})
		if h.ctx.Err() != nil {
			return
		}
		h.log.Warn("live updates lost the database; reconnecting", "error", err)
		select {
		case <-h.ctx.Done():
		case <-time.After(pause):
		}
	}
}

// wake passes on a key of db.Store.Listen.
func (h *Hub) wake(key string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if key == "" {
		for _, r := range h.rooms {
			r.ask(allChores)
		}
		for user := range h.users {
			h.wakeUser(user)
		}
		return
	}
	id := key[strings.IndexByte(key, ':')+1:]
	switch r := h.rooms[id]; {
	case key == db.InboxKey(id):
		h.wakeUser(id)
	case r == nil:
	case key == db.StageKey(id):
		r.ask(readStages)
	case key == db.PresenceKey(id):
		r.ask(keepCompany)
	default:
		r.ask(readLog)
	}
}

// wakeUser follows a change to a user's inbox, memberships or sessions.
func (h *Hub) wakeUser(id string) {
	for s := range h.users[id] {
		if s.room != nil {
			s.room.knock(s, nil)
		}
		if s.page {
			signal(s.inbox)
		}
	}
}

func signal(woken chan<- struct{}) {
	select {
	case woken <- struct{}{}:
	default:
	}
}
