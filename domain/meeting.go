package domain

import (
	"slices"
	"strings"
	"time"
)

// The kinds of event about meetings. Their Subject is the meeting's ID.
const (
	MeetingStarted EventKind = "meeting.started"
	MeetingUpdated EventKind = "meeting.updated"
	MeetingEnded   EventKind = "meeting.ended"
	MeetingDeleted EventKind = "meeting.deleted"
)

const (
	// MaxAgenda is the most topics that a meeting starts with.
	MaxAgenda = 500
	// MaxMeetingTitle is in characters.
	MaxMeetingTitle = 200
	// MeetingIdle is how long a meeting stays open with nobody in it.
	MeetingIdle = time.Hour
	// LongestMeeting is how long a forgotten tab can keep one open.
	LongestMeeting = 12 * time.Hour
)

// Meeting is a walk through some topics, as one actor may see it. People are given by address.
type Meeting struct {
	ID             int64
	ProjectID      string
	Title, Notes   string
	Presenter      string
	Started, Ended time.Time
	// Showing is the number of the presenter's topic: 0 if there is none, or none for this actor.
	Showing int64
	// Attendees are in the order in which they came.
	Attendees []string
	// Topics and Shown count the Agenda, which a list of meetings leaves out.
	Topics, Shown int
	Agenda        []AgendaItem
}

// AgendaItem is a topic that a meeting started with, or that its presenter turned to.
type AgendaItem struct {
	Number             int64
	GUID, Title, State string
	// Shown is when the presenter last turned to it.
	Shown time.Time
}

// Running tells whether the meeting has yet to end.
func (m *Meeting) Running() bool { return m.Ended.IsZero() }

// Check tidies the title and notes, and refuses those that cannot be kept.
func (m *Meeting) Check() error {
	m.Notes = strings.TrimSpace(m.Notes)
	if m.Title = strings.Join(strings.Fields(m.Title), " "); m.Title == "" {
		return Errorf(Invalid, "A meeting needs a title.")
	}
	if err := CheckText("The meeting's title", m.Title, MaxMeetingTitle); err != nil {
		return err
	}
	return CheckText("The text of the notes", m.Notes, MaxText)
}

// Fingerprint stands for the title and notes in a form.
func (m *Meeting) Fingerprint() string { return Fingerprint(m.Title + "\n" + m.Notes) }

// Rewrite sets the title and notes, provided that they are still those that the editor saw.
func (m *Meeting) Rewrite(seen, title, notes string) error {
	if seen != m.Fingerprint() {
		return Errorf(Conflict, "Someone changed the notes while you were editing them. Copy your text, cancel, and add it to theirs.")
	}
	m.Title, m.Notes = title, notes
	return nil
}

// Position is where a topic stands on the agenda. One that is not on it comes after the last.
func (m *Meeting) Position(number int64) ListPosition {
	at := slices.IndexFunc(m.Agenda, func(item AgendaItem) bool { return item.Number == number })
	listed := ListPosition{Total: len(m.Agenda)}
	if at < 0 {
		at, listed.Total = len(m.Agenda), len(m.Agenda)+1
	}
	if listed.Position = at + 1; at > 0 {
		listed.Previous = m.Agenda[at-1].Number
	}
	if at+1 < len(m.Agenda) {
		listed.Next = m.Agenda[at+1].Number
	}
	return listed
}

// Entrance is the number of the topic at which to join: the presenter's, else the one shown last,
// else the first. It is 0 if the actor may see none.
func (m *Meeting) Entrance() int64 {
	if m.Showing != 0 || len(m.Agenda) == 0 {
		return m.Showing
	}
	return slices.MaxFunc(m.Agenda, func(a, b AgendaItem) int { return a.Shown.Compare(b.Shown) }).Number
}

// Presents tells whether the actor has the presenter's seat.
func (a Access) Presents(m *Meeting) bool {
	return m.Running() && a.Has(Viewer) && m.Presenter == a.Email
}

// CanSeat tells whether the actor may choose the presenter, themself included.
func (a Access) CanSeat(m *Meeting) bool { return m.Running() && a.Has(Editor) || a.Presents(m) }

// Presence says that someone has a topic open, is in a meeting, or both.
type Presence struct {
	Email string `json:"email"`
	Name  string `json:"name"`
	Attention
}

// Attention is what one page has open.
type Attention struct {
	Topic   int64 `json:"topic,omitempty"`
	Meeting int64 `json:"meeting,omitempty"`
	// Astray is set while they look around on their own, and Asking while they ask to present.
	Astray bool `json:"astray,omitempty"`
	Asking bool `json:"asking,omitempty"`
}

// Company sorts who is where by topic and by meeting. Someone with several pages open counts once,
// and follows if one of them does. A meeting's entries do not say which topic each has open.
func Company(all []Presence) (topics, meetings map[int64][]Presence) {
	topics, meetings = map[int64][]Presence{}, map[int64][]Presence{}
	for _, p := range slices.SortedFunc(slices.Values(all), func(a, b Presence) int { return strings.Compare(a.Email, b.Email) }) {
		if list := topics[p.Topic]; p.Topic != 0 && (len(list) == 0 || list[len(list)-1].Email != p.Email) {
			topics[p.Topic] = append(list, Presence{Email: p.Email, Name: p.Name})
		}
		if p.Meeting == 0 {
			continue
		}
		if list := meetings[p.Meeting]; len(list) > 0 && list[len(list)-1].Email == p.Email {
			last := &list[len(list)-1]
			last.Astray, last.Asking = last.Astray && p.Astray, last.Asking || p.Asking
		} else {
			meetings[p.Meeting] = append(list, Presence{p.Email, p.Name, Attention{Astray: p.Astray, Asking: p.Asking}})
		}
	}
	return topics, meetings
}
