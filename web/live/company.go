package live

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"bcfhub/domain"
	"bcfhub/views"
)

const (
	// companySpacing makes one update of a crowd's coming and going.
	companySpacing = 200 * time.Millisecond
	// mostListed bounds a list of people, which each of them gets.
	mostListed = 100
)

// company is a room's part in knowing who is where across the nodes.
type company struct {
	// node names this room's row. A later room of the same node has another, so they never race.
	node string
	// published is what that row says.
	published []domain.Presence
	kept      time.Time
	// owed is what has been put off until the spacing has passed.
	owed bool
}

// crowd is Crowd in static/src/page/presence.ts.
type crowd struct {
	// Of is the topic's number or the meeting's ID.
	Of     int64    `json:"of"`
	People []person `json:"people"`
	Total  int      `json:"total"`
}

type person struct {
	domain.Presence
	Initials string `json:"initials"`
	Hue      string `json:"hue"`
}

func newCrowd(of int64, all []domain.Presence) crowd {
	c := crowd{Of: of, People: []person{}, Total: len(all)}
	for _, p := range all[:min(len(all), mostListed)] {
		initials, hue := views.Monogram(p.Email, p.Name)
		c.People = append(c.People, person{p, initials, hue})
	}
	return c
}

// keepCompany says where this node's pages are, and tells each who else is there.
func (r *room) keepCompany(ctx context.Context, renew bool) error {
	c := &r.company
	if wait := companySpacing - time.Since(c.kept); wait > 0 && !renew {
		if !c.owed {
			c.owed = true
			time.AfterFunc(wait, func() { r.ask(keepCompany) })
		}
		return nil
	}
	c.kept, c.owed = time.Now(), false
	places, err := r.attention(ctx)
	if err != nil {
		return err
	}
	people := distinct(places)
	if !slices.Equal(people, c.published) || renew && len(people) > 0 {
		if err := r.hub.store.SetPresence(ctx, r.projectID, c.node, people); err != nil {
			return err
		}
		c.published = people
	}
	var everyone []domain.Presence
	if len(people) > 0 {
		if everyone, err = r.hub.store.Presence(ctx, r.projectID); err != nil {
			return err
		}
	}
	topics, meetings := domain.Company(everyone)
	readers, attendees := crowdMessages("readers", topics), crowdMessages("attendees", meetings)
	for s := range r.seats {
		s.box.put(readersSlot, readers(places[s].Topic))
		s.box.put(attendeesSlot, attendees(places[s].Meeting))
	}
	return nil
}

// attention returns what the pages say of themselves, less any topic that does not exist for
// their reader and any meeting that is not running.
func (r *room) attention(ctx context.Context) (_ map[*socket]domain.Attention, err error) {
	var restrictions map[int64][]string
	if numbers := r.openTopics(); len(numbers) > 0 {
		if restrictions, err = r.hub.store.Restrictions(ctx, r.projectID, numbers); err != nil {
			return nil, err
		}
	}
	places := map[*socket]domain.Attention{}
	for s, place := range r.seats {
		at := place.at
		if teams, exists := restrictions[at.Topic]; !exists || !place.sight.Allows(teams) {
			at.Topic = 0
		}
		if r.stageOf(at.Meeting) == nil {
			at = domain.Attention{Topic: at.Topic}
		}
		if at != (domain.Attention{}) {
			places[s] = at
		}
	}
	return places, nil
}

// distinct lists who is where, once each and always in the same order.
func distinct(places map[*socket]domain.Attention) []domain.Presence {
	set := map[domain.Presence]bool{}
	for s, at := range places {
		set[domain.Presence{Email: s.actor.User.Email, Name: s.actor.User.DisplayName(), Attention: at}] = true
	}
	return slices.SortedFunc(maps.Keys(set), func(a, b domain.Presence) int {
		if a.Email != b.Email {
			return cmp.Compare(a.Email, b.Email)
		}
		return cmp.Compare(domain.JSONText(a), domain.JSONText(b))
	})
}

// crowdMessages returns a function that gives the message for one topic or meeting, or nil for 0.
func crowdMessages(name string, crowds map[int64][]domain.Presence) func(int64) []byte {
	made := map[int64][]byte{}
	return func(of int64) []byte {
		if of != 0 && made[of] == nil {
			made[of] = encode(name, newCrowd(of, crowds[of]))
		}
		return made[of]
	}
}

// withdraw takes this node's people off the other nodes' pages at once. If it fails, they expire.
func (r *room) withdraw(ctx context.Context) {
	if r.company.kept.IsZero() {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	if err := r.hub.store.SetPresence(ctx, r.projectID, r.company.node, nil); err != nil {
		r.hub.log.Debug("presence left to expire", "project", r.projectID, "error", err)
	}
}

// openTopics lists the numbers of the topics that the sockets say they have open.
func (r *room) openTopics() []int64 {
	numbers := map[int64]bool{}
	for _, place := range r.seats {
		if place.at.Topic != 0 {
			numbers[place.at.Topic] = true
		}
	}
	return slices.Collect(maps.Keys(numbers))
}
