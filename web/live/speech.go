package live

import (
	"cmp"
	"context"
	"encoding/json"
	"sync"
	"time"

	"bcfhub/domain"
	"bcfhub/transport"
)

const (
	// The most bytes of one message from a page, outside a meeting and in one.
	maxSpeech, maxShowing = 512, domain.MaxPose + domain.MaxLook + 1024
	// The least time between two reads from a page, and between two writes of a presenter's view.
	speechSpacing, showSpacing = 5 * time.Millisecond, 30 * time.Millisecond
)

// speech is what a page says: Speech in static/src/page/live.ts.
type speech struct {
	At *domain.Attention `json:"at"`
	// Turn is the number of the topic that the presenter turns to, or 0 for none.
	Turn *int64            `json:"turn"`
	View *domain.StageView `json:"view"`
}

// showing is what a presenter has said and the Store has yet to hear. Newer replaces older, so
// that a slow database costs frames and builds up no lag.
type showing struct {
	mu      sync.Mutex
	meeting int64
	turn    *int64
	view    *domain.StageView
	busy    bool
}

// read handles what the page says, its pongs and its close, until the socket ends.
func (s *socket) read() error {
	alive := func(string) error {
		// Looking after the deadline is set keeps this from undoing the one that ends the reader.
		return cmp.Or(s.conn.SetReadDeadline(time.Now().Add(2*pingInterval+writeTimeout)), s.ctx.Err())
	}
	s.conn.SetPongHandler(alive)
	s.conn.SetReadLimit(maxSpeech)
	var at domain.Attention
	for {
		if err := alive(""); err != nil {
			return err
		}
		_, message, err := s.conn.ReadMessage()
		if err != nil {
			return err
		}
		var said speech
		if err := json.Unmarshal(message, &said); err != nil || s.room == nil || !s.page {
			s.refuse(domain.Errorf(domain.Invalid, "The hub did not understand this page. Reload it."))
			said = speech{}
		}
		if said.At != nil && *said.At != at {
			at = *said.At
			s.room.knock(s, func(c *call) { c.at = said.At })
			if s.conn.SetReadLimit(maxSpeech); at.Meeting != 0 {
				s.conn.SetReadLimit(maxShowing)
			}
		}
		if at.Meeting != 0 && (said.Turn != nil || said.View != nil) {
			s.show(at.Meeting, said)
		}
		time.Sleep(speechSpacing)
	}
}

func (s *socket) show(meeting int64, said speech) {
	w := &s.showing
	w.mu.Lock()
	defer w.mu.Unlock()
	if said.Turn != nil || meeting != w.meeting {
		w.meeting, w.turn, w.view = meeting, said.Turn, nil
	}
	if view := said.View; view != nil {
		if w.view != nil && w.view.Topic == view.Topic {
			view.Pose, view.Look = cmp.Or(view.Pose, w.view.Pose), cmp.Or(view.Look, w.view.Look)
		}
		w.view = view
	}
	if !w.busy {
		w.busy = true
		s.hub.running.Go(s.storeShowing)
	}
}

func (s *socket) storeShowing() {
	w := &s.showing
	for {
		w.mu.Lock()
		meeting, turn, view := w.meeting, w.turn, w.view
		w.turn, w.view, w.busy = nil, nil, turn != nil || view != nil
		w.mu.Unlock()
		if turn == nil && view == nil {
			return
		}
		// The last thing that a page said before it left still counts.
		ctx, cancel := context.WithTimeout(s.hub.ctx, queryTimeout)
		err := s.storeShown(ctx, meeting, turn, view)
		cancel()
		switch domain.CodeOf(err) {
		case "", domain.Conflict: // the seat or topic has passed on, of which the page hears anyway
		case domain.Internal, domain.Unavailable:
			s.end(err) // the page reconnects, and says it all again
		default:
			s.refuse(err)
		}
		time.Sleep(showSpacing)
	}
}

func (s *socket) storeShown(ctx context.Context, meeting int64, turn *int64, view *domain.StageView) error {
	if turn != nil {
		var ref *domain.TopicRef
		if *turn != 0 {
			ref = new(domain.ByNumber(*turn))
		}
		if err := s.hub.store.ShowTopic(ctx, s.actor, s.projectID, meeting, ref, domain.StageView{}); err != nil {
			return err
		}
	}
	if view == nil {
		return nil
	}
	return s.hub.store.ShowView(ctx, s.actor, s.projectID, meeting, *view)
}

func (s *socket) refuse(err error) { s.box.put(refusalSlot, encode("refused", transport.Message(err))) }
