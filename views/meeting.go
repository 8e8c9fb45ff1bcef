package views

import (
	"context"
	"net/url"
	"strconv"

	"bcfhub/domain"
)

func init() {
	icons["meeting"] = "M1.5 2.5h13v8.5h-13zM8 11v2.5M5 13.5h6M6.8 5l3 1.8-3 1.8z"
	icons["hand"] = "M5 8.5V3.5a1 1 0 012 0V7M7 7V2.5a1 1 0 012 0V7M9 7V3.5a1 1 0 012 0v4M11 7.5V5.5a1 1 0 012 0V10a4.5 4.5 0 01-8.2 2.6L2.6 9.3a1 1 0 011.6-1.2L5 9"
	projectLinks = append(projectLinks, link{order: 40, label: "Meetings", icon: "meeting", path: "meetings"})
	listActions = append(listActions, startMeetingAction)
	headerExtras = append(headerExtras, meetingLink())
}

// agendaReach is how many topics the bar's menu lists on each side of the open one.
const agendaReach = 25

// MeetingDraft is what the form that starts a meeting shows.
type MeetingDraft struct {
	// Params are those of the list that becomes the agenda, and Filter says them in words.
	Params url.Values
	Filter []string
	// Topics are the first of Total.
	Topics       []*domain.Topic
	Total        int
	Title, Error string
}

// MeetingList is a page of a project's meetings.
type MeetingList struct {
	Meetings []*domain.Meeting
	Page     int
	More     bool
}

// MeetingURL is the path of a meeting's page, or of something under it.
func MeetingURL(m *domain.Meeting, parts ...string) string {
	return ProjectURL(m.ProjectID, append([]string{"meetings", meetingID(m)}, parts...)...)
}

// InMeetingURL is the address of a topic's page as part of a meeting, or for 0 that of the meeting's own.
func InMeetingURL(m *domain.Meeting, number int64) string {
	path := MeetingURL(m)
	if number != 0 {
		path = agendaURL(m, number)
	}
	return path + "?meeting=" + meetingID(m)
}

// Monogram gives what a person's avatar is made of: its letters, and the class for its colour.
func Monogram(person, name string) (letters, class string) { return initials(name), hueClass(person) }

func meetingID(m *domain.Meeting) string { return strconv.FormatInt(m.ID, 10) }

func agendaURL(m *domain.Meeting, number int64) string {
	return ProjectURL(m.ProjectID, "topics", strconv.FormatInt(number, 10))
}

// nearAgenda is the part of the agenda around a topic, which may be nil.
func nearAgenda(m *domain.Meeting, t *domain.Topic) []domain.AgendaItem {
	at := 0
	if t != nil {
		at = m.Position(t.Number).Position - 1
	}
	return m.Agenda[max(0, at-agendaReach):min(len(m.Agenda), at+agendaReach+1)]
}

func meetingTime(ctx context.Context, m *domain.Meeting) string { return m.Span(frame(ctx).Zone) }

func changeInWords(ctx context.Context, c domain.Change) (label, outcome string) {
	return frame(ctx).Project.Word(c, func(person string) string { return personName(ctx, person) }, frame(ctx).Zone)
}

// decisionStates are those to which the reader may move the topic along with a decision.
func decisionStates(ctx context.Context, t *domain.Topic) (names []string) {
	p := frame(ctx).Project
	for _, state := range p.States() {
		if p.Access.CanMove(t) && p.Access.CanEnter(state) && state.Name != t.StateName() {
			names = append(names, state.Name)
		}
	}
	return names
}
