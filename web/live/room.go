package live

import (
	"context"
	"crypto/rand"
	"sync"
	"time"

	"bcfhub/db"
	"bcfhub/domain"
)

// chores are what a room has to do in its next round.
type chores uint8

const (
	readLog chores = 1 << iota
	vetAll
	readStages
	keepCompany
	// renewPresence writes this node's presence even if it is unchanged, so that it does not expire.
	renewPresence
	allChores = 1<<iota - 1
)

const (
	// roundsInterval is how often a room does everything, in case notifications do not get through.
	roundsInterval = db.PresenceLifetime / 3
	retryPause     = time.Second
	// The rest after a round that sent something makes one message of a tool's burst of writes. It
	// grows with the sockets, and passes while they are being written to.
	leastRest, restPerSocket = 5 * time.Millisecond, 10 * time.Microsecond
)

// room is a project's sockets on this node. One goroutine does its work, in rounds.
type room struct {
	hub       *Hub
	projectID string
	close     context.CancelFunc
	woken     chan struct{}
	occupants int // guarded by the Hub's lock

	mu     sync.Mutex
	chores chores
	calls  map[*socket]*call

	// The rest is the goroutine's own.
	seats   map[*socket]*seat
	cursor  int64
	stages  []*stage
	company company
}

// call is what a socket has asked of its room since the last round. Any call has it vetted again.
type call struct {
	at   *domain.Attention
	gone bool
}

// seat is what a room knows of a socket.
type seat struct {
	at    domain.Attention
	sight db.Sight
	// doubted is set until the socket's session and sight have been read, and read again.
	doubted  bool
	admitted bool
}

func openRoom(h *Hub, projectID string, cursor int64) *room {
	ctx, cancel := context.WithCancel(h.ctx)
	r := &room{
		hub: h, projectID: projectID, close: cancel, woken: make(chan struct{}, 1), chores: readLog | readStages, cursor: cursor,
		calls: map[*socket]*call{}, seats: map[*socket]*seat{}, company: company{node: rand.Text()},
	}
	h.running.Go(func() { r.run(ctx) })
	return r
}

func (r *room) ask(more chores) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.chores |= more
	signal(r.woken)
}

func (r *room) knock(s *socket, fill func(*call)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.calls[s] == nil {
		r.calls[s] = &call{}
	}
	if fill != nil {
		fill(r.calls[s])
	}
	signal(r.woken)
}

func (r *room) run(ctx context.Context) {
	defer r.withdraw(ctx)
	rounds := time.NewTicker(roundsInterval)
	defer rounds.Stop()
	for {
		select {
		case <-r.woken:
		case <-rounds.C:
			r.ask(allChores)
			continue
		case <-ctx.Done():
			return
		}
		todo, before := r.answerCalls(), r.cursor
		var rest time.Duration
		if err := r.round(ctx, todo); err != nil {
			r.hub.log.Debug("live update postponed", "project", r.projectID, "error", err)
			r.ask(allChores)
			rest = retryPause
		} else if r.cursor != before {
			rest = leastRest + restPerSocket*time.Duration(len(r.seats))
		}
		if rest > 0 {
			select {
			case <-time.After(rest):
			case <-ctx.Done():
			}
		}
	}
}

// answerCalls brings the seats up to date, and returns the round's chores.
func (r *room) answerCalls() chores {
	r.mu.Lock()
	defer r.mu.Unlock()
	todo := r.chores
	for s, c := range r.calls {
		place := r.seats[s]
		if place == nil {
			place = &seat{}
			r.seats[s] = place
			// The socket may have seen a newer event than the room has.
			if todo |= readLog; s.page {
				todo |= readStages
			}
		}
		place.doubted = true
		if c.gone {
			delete(r.seats, s)
			c.at = &domain.Attention{}
		}
		if c.at != nil && *c.at != place.at {
			if todo |= keepCompany; c.at.Meeting != place.at.Meeting {
				todo |= readStages
			}
			place.at = *c.at
		}
	}
	r.chores = 0
	clear(r.calls)
	return todo
}

// round reads what the sockets are to get before it reads who may get it, so that nothing reaches
// someone who had lost the right to it when it was made.
func (r *room) round(ctx context.Context, todo chores) error {
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	if todo&readStages != 0 {
		if err := r.readStages(ctx); err != nil {
			return err
		}
		todo |= readLog
	}
	stretch := &db.Stretch{Last: r.cursor}
	if todo&readLog != 0 {
		var err error
		if stretch, err = r.hub.store.Stretch(ctx, r.projectID, r.cursor); err != nil {
			return err
		}
	}
	if err := r.vet(ctx, todo&vetAll != 0 || stretch.Project); err != nil {
		return err
	}
	r.tell(stretch)
	if todo&readStages != 0 {
		r.tellStages()
	}
	if todo&keepCompany != 0 {
		return r.keepCompany(ctx, todo&renewPresence != 0)
	}
	return nil
}

// vet reads the sights of the doubted sockets, or of all, and turns out those that have none.
func (r *room) vet(ctx context.Context, all bool) error {
	var sockets []*socket
	var actors []domain.Actor
	for s, place := range r.seats {
		if all || place.doubted {
			sockets, actors = append(sockets, s), append(actors, s.actor)
		}
	}
	if len(sockets) == 0 {
		return nil
	}
	sights, err := r.hub.store.Sights(ctx, r.projectID, actors)
	if err != nil {
		return err
	}
	for i, s := range sockets {
		if sights[i] == nil {
			delete(r.seats, s)
			s.end(errShutOut)
			r.ask(keepCompany)
		} else {
			r.seats[s].sight, r.seats[s].doubted = *sights[i], false
		}
	}
	return nil
}

// tell hands out a stretch of the log, and admits the new sockets at its end.
func (r *room) tell(stretch *db.Stretch) {
	grown := stretch.Last != r.cursor
	r.cursor = stretch.Last
	var shared *change
	for s, place := range r.seats {
		if !place.admitted {
			place.admitted = true
			select {
			case s.admitted <- r.cursor:
			default:
			}
			continue
		}
		if !grown {
			continue
		}
		if shared == nil || stretch.Restricted {
			shared = newChange(stretch.For(s.actor.User.ID, place.sight))
		}
		if shared.Event != 0 {
			s.box.add(shared)
		}
	}
	// Meetings start and end by events, and the topic on a stage may have been restricted or deleted.
	if stretch.Project || grown && len(r.stages) > 0 {
		r.ask(readStages)
	}
	if stretch.Project || stretch.Restricted {
		r.ask(keepCompany)
	}
}
