// Package live tells open pages, by websocket, what has changed in their project.
//
// A notification only wakes a socket, which then reads the project's log from its own cursor. So
// nothing queues for a slow reader, a burst becomes one message, and nothing is lost in between.
package live

import (
	"context"
	"log/slog"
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
	// readers bounds how much of the database pool a change seen by many pages can take.
	readers chan struct{}
	running sync.WaitGroup
	// listening starts the listener with the first socket.
	listening sync.Once

	mu       sync.Mutex
	projects map[string]map[chan struct{}]struct{}
}

// NewHub returns a Hub, which must be closed before the Store is.
func NewHub(store *db.Store, log *slog.Logger) *Hub {
	if log == nil {
		log = slog.Default()
	}
	ctx, stop := context.WithCancel(context.Background())
	return &Hub{
		store: store, log: log, ctx: ctx, stop: stop,
		readers:  make(chan struct{}, 4),
		projects: map[string]map[chan struct{}]struct{}{},
	}
}

// Close ends every socket and waits for that. Fiber's Shutdown does not know of them.
func (h *Hub) Close() {
	h.mu.Lock()
	h.stop()
	h.mu.Unlock()
	h.running.Wait()
}

// subscribe returns a channel that is signalled when the project may have changed, or nil once the Hub is closed.
func (h *Hub) subscribe(projectID string) (woken chan struct{}, leave func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.ctx.Err() != nil {
		return nil, nil
	}
	h.listening.Do(func() { h.running.Go(h.listen) })
	h.running.Add(1)
	woken = make(chan struct{}, 1)
	if h.projects[projectID] == nil {
		h.projects[projectID] = map[chan struct{}]struct{}{}
	}
	h.projects[projectID][woken] = struct{}{}
	return woken, func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		if delete(h.projects[projectID], woken); len(h.projects[projectID]) == 0 {
			delete(h.projects, projectID)
		}
		h.running.Done()
	}
}

func (h *Hub) listen() {
	const shortest, longest = 100 * time.Millisecond, 5 * time.Second
	for pause := shortest; ; pause = min(2*pause, longest) {
		err := h.store.Listen(h.ctx, func(projectID string) {
			pause = shortest
			h.wake(projectID)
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

// wake signals the sockets of a project, or of all for "".
func (h *Hub) wake(projectID string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	signal := func(sockets map[chan struct{}]struct{}) {
		for woken := range sockets {
			select {
			case woken <- struct{}{}:
			default:
			}
		}
	}
	if projectID != "" {
		signal(h.projects[projectID])
		return
	}
	for _, sockets := range h.projects {
		signal(sockets)
	}
}
