package db

import (
	"context"
	"sync"

	"bcfhub/domain"
)

// writersPerProject is how many writes may hold a connection while they wait for one project's
// lock. Otherwise those behind a long import would take the whole pool, and stop every project.
const writersPerProject = 4

// writeQueues are where the other writes wait. The zero value is ready for use.
type writeQueues struct {
	mu       sync.Mutex
	projects map[string]*writeQueue
}

type writeQueue struct {
	places  chan struct{}
	writers int
}

func (w *writeQueues) join(ctx context.Context, projectID string) (leave func(), err error) {
	projectID = domain.CanonicalGUID(projectID)
	w.mu.Lock()
	if w.projects == nil {
		w.projects = map[string]*writeQueue{}
	}
	queue := w.projects[projectID]
	if queue == nil {
		queue = &writeQueue{places: make(chan struct{}, writersPerProject)}
		w.projects[projectID] = queue
	}
	queue.writers++
	w.mu.Unlock()

	forget := func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		if queue.writers--; queue.writers == 0 {
			delete(w.projects, projectID)
		}
	}
	select {
	case queue.places <- struct{}{}:
		return func() { <-queue.places; forget() }, nil
	case <-ctx.Done():
		forget()
		return nil, ctx.Err()
	}
}
