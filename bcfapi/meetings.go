package bcfapi

import (
	"strconv"
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
)

const (
	meetingTag   = "Meetings"
	meetingsPath = "/api/v1" + projectPath + "/meetings"
	meetingPath  = meetingsPath + "/{meeting_id}"
)

func init() {
	const tag = meetingTag
	register(
		route{
			method: "GET", path: meetingsPath, id: "listMeetings", tag: tag, summary: "List the meetings", about: "Newest first.",
			params: pageParams, reply: []meeting{}, handle: listMeetings,
		},
		route{
			method: "POST", path: meetingsPath, id: "startMeeting", tag: tag, summary: "Start a meeting",
			about:  "The topics that the query lists become the agenda, up to " + strconv.Itoa(domain.MaxAgenda) + ". The caller presents, from the first.",
			params: odataParams, body: meetingStart{}, reply: wholeMeeting{}, status: fiber.StatusCreated, handle: startMeeting,
		},
		route{method: "GET", path: meetingPath, id: "getMeeting", tag: tag, summary: "Get a meeting, its agenda and who is present", reply: wholeMeeting{}, handle: getMeeting},
		route{method: "PATCH", path: meetingPath, id: "updateMeeting", tag: tag, summary: "Change a meeting's title or notes", body: meetingEdit{}, reply: wholeMeeting{}, handle: patchMeeting},
		route{
			method: "DELETE", path: meetingPath, id: "deleteMeeting", tag: tag, summary: "Delete a meeting and its minutes",
			about: "Its comments and changes stay on the topics.", handle: deleteMeeting,
		},
		route{
			method: "POST", path: meetingPath + "/attendees", id: "attendMeeting", tag: tag, summary: "Join a meeting",
			about: "What the caller changes from then on counts for the minutes.", reply: wholeMeeting{}, handle: attendMeeting,
		},
		route{
			method: "PUT", path: meetingPath + "/presenter", id: "seatPresenter", tag: tag, summary: "Take or hand over the presenter's seat",
			about: "For editors, and for whoever presents.", body: presenterInput{}, reply: wholeMeeting{}, handle: putPresenter,
		},
		route{method: "POST", path: meetingPath + "/end", id: "endMeeting", tag: tag, summary: "End a meeting", reply: wholeMeeting{}, handle: endMeeting},
		route{
			method: "GET", path: "/api/v1" + topicPath + "/presence", id: "listTopicPresence", tag: tag, summary: "List who has a topic's page open",
			params: pageParams, reply: []presentPerson{}, handle: listTopicPresence,
		},
	)
}

type meetingStart struct {
	Title string `json:"title"`
}

type meetingEdit struct {
	Title *string `json:"title,omitempty"`
	Notes *string `json:"notes,omitempty" doc:"Markdown."`
}

type presenterInput struct {
	Email string `json:"email" doc:"The address of a member."`
}

type meeting struct {
	ID        int64     `json:"meeting_id"`
	Title     string    `json:"title"`
	Notes     string    `json:"notes"`
	Started   time.Time `json:"started"`
	Ended     time.Time `json:"ended,omitzero" doc:"Left out while it runs."`
	Presenter string    `json:"presenter"`
	Attendees []string  `json:"attendees" doc:"Everyone who has joined, in that order."`
}

type wholeMeeting struct {
	meeting
	Agenda  []agendaItem    `json:"agenda"`
	Present []presentPerson `json:"present" doc:"Those who are in it now, with a browser."`
}

type agendaItem struct {
	GUID   string `json:"topic_guid"`
	Number int64  `json:"number"`
	Title  string `json:"title"`
	Shown  bool   `json:"shown"`
}

type presentPerson struct {
	Email  string `json:"email"`
	Name   string `json:"name"`
	Astray bool   `json:"looking_around,omitempty"`
	Asking bool   `json:"asks_to_present,omitempty"`
}

func newMeeting(m *domain.Meeting) meeting {
	return meeting{m.ID, m.Title, m.Notes, m.Started, m.Ended, m.Presenter, orEmpty(m.Attendees)}
}

func newAgendaItem(item domain.AgendaItem) agendaItem {
	return agendaItem{item.GUID, item.Number, item.Title, !item.Shown.IsZero()}
}

func newPresentPerson(p domain.Presence) presentPerson {
	return presentPerson{p.Email, p.Name, p.Astray, p.Asking}
}

// meetingID is 0, which no meeting has, for what is no number.
func (r *request) meetingID() int64 {
	id, _ := strconv.ParseInt(r.param("meeting_id"), 10, 64)
	return id
}

func listMeetings(r *request) (any, error) {
	meetings, err := r.store.Meetings(r.ctx, r.actor, r.projectID, 0, 0)
	if err != nil {
		return nil, err
	}
	return paged(r, each(meetings, newMeeting))
}

func startMeeting(r *request) (any, error) {
	var in meetingStart
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	query, err := r.topicQuery()
	if err != nil {
		return nil, err
	}
	m, err := r.store.StartMeeting(r.ctx, r.actor, r.projectID, in.Title, query)
	if err != nil {
		return nil, err
	}
	return wholeMeeting{newMeeting(m), each(m.Agenda, newAgendaItem), []presentPerson{}}, nil
}

func getMeeting(r *request) (any, error) {
	m, err := r.store.Meeting(r.ctx, r.actor, r.projectID, r.meetingID())
	if err != nil {
		return nil, err
	}
	present, err := r.store.PresentAtMeeting(r.ctx, r.actor, r.projectID, m.ID)
	return wholeMeeting{newMeeting(m), each(m.Agenda, newAgendaItem), each(present, newPresentPerson)}, err
}

// meetingAfter answers a write with the meeting.
func meetingAfter(r *request, err error) (any, error) {
	if err != nil {
		return nil, err
	}
	return getMeeting(r)
}

func patchMeeting(r *request) (any, error) {
	var in meetingEdit
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	_, err := r.store.EditMeeting(r.ctx, r.actor, r.projectID, r.meetingID(), func(m *domain.Meeting) error {
		if in.Title != nil {
			m.Title = *in.Title
		}
		if in.Notes != nil {
			m.Notes = *in.Notes
		}
		return nil
	})
	return meetingAfter(r, err)
}

func deleteMeeting(r *request) (any, error) {
	return nil, r.store.DeleteMeeting(r.ctx, r.actor, r.projectID, r.meetingID())
}

func attendMeeting(r *request) (any, error) {
	return meetingAfter(r, r.store.Attend(r.ctx, r.actor, r.projectID, r.meetingID()))
}

func putPresenter(r *request) (any, error) {
	var in presenterInput
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	return meetingAfter(r, r.store.SeatPresenter(r.ctx, r.actor, r.projectID, r.meetingID(), in.Email))
}

func endMeeting(r *request) (any, error) {
	return meetingAfter(r, r.store.EndMeeting(r.ctx, r.actor, r.projectID, r.meetingID()))
}

func listTopicPresence(r *request) (any, error) {
	present, err := r.store.PresentAtTopic(r.ctx, r.actor, r.projectID, r.topicRef())
	if err != nil {
		return nil, err
	}
	return paged(r, each(present, newPresentPerson))
}
