package bcfapi

import (
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/importexport"
)

func init() {
	register(
		route{
			method: "POST", path: meetingPath + "/topics/{topic_guid}/decisions", id: "recordDecision", tag: meetingTag, summary: "Record a decision",
			about: `It becomes a comment that starts with "Decision:".`, body: decisionInput{}, reply: decisionReply{}, status: fiber.StatusCreated, handle: postDecision,
		},
		route{
			method: "GET", path: meetingPath + "/minutes", id: "getMinutes", tag: meetingTag, summary: "Get a meeting's minutes",
			about: "Of a running meeting, those so far.", reply: minutes{}, handle: getMinutes,
		},
		route{
			method: "GET", path: meetingPath + "/export", id: "exportMinutes", tag: meetingTag, summary: "Export the topics that a meeting touched",
			about:  "A PDF has the minutes before them. The header Link names the export's report.",
			params: append([]param{{name: "format", about: "pdf, bcf-3.0, bcf-2.1, bcf-2.0, csv or xlsx.", required: true}}, reportParams[1:]...),
			reply:  binary{}, heavy: true, handle: exportMinutes,
		},
	)
}

type decisionInput struct {
	Text  string `json:"text"`
	State string `json:"state,omitempty" doc:"A state of the workflow to move the topic to."`
}

type decisionReply struct {
	GUID string `json:"comment_guid"`
}

type minutes struct {
	meeting
	Topics []minute     `json:"topics" doc:"Those that were shown, changed or raised."`
	Left   []agendaItem `json:"not_reached"`
}

type minute struct {
	GUID       string          `json:"topic_guid"`
	Number     int64           `json:"number"`
	Title      string          `json:"title"`
	State      string          `json:"state" doc:"Like the title, assignee and due date, as it was when the meeting ended."`
	AssignedTo string          `json:"assigned_to,omitempty"`
	Due        time.Time       `json:"due_date,omitzero"`
	Raised     bool            `json:"raised" doc:"Whether it was raised in the meeting."`
	Decisions  []remark        `json:"decisions"`
	Changes    []domain.Change `json:"changes" doc:"From before the meeting to after it."`
	Comments   []remark        `json:"comments"`
}

type remark struct {
	GUID   string    `json:"comment_guid"`
	Author string    `json:"author"`
	Text   string    `json:"text"`
	At     time.Time `json:"date"`
}

func newMinute(m domain.Minute) minute {
	t, newRemark := m.Topic, func(r domain.Remark) remark { return remark(r) }
	return minute{t.GUID, t.Number, t.Title, t.StateName(), t.AssignedTo, t.Due, m.Raised, each(m.Decisions, newRemark), orEmpty(m.Changes), each(m.Comments, newRemark)}
}

func postDecision(r *request) (any, error) {
	var in decisionInput
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	t, err := r.store.Decide(r.ctx, r.actor, r.projectID, r.meetingID(), r.topicRef(), in.Text, in.State)
	if err != nil {
		return nil, err
	}
	return decisionReply{t.Comments[len(t.Comments)-1].GUID}, nil
}

func getMinutes(r *request) (any, error) {
	m, err := r.store.Minutes(r.ctx, r.actor, r.projectID, r.meetingID())
	if err != nil {
		return nil, err
	}
	return minutes{newMeeting(m.Meeting), each(m.Items, newMinute), each(m.Left, newAgendaItem)}, nil
}

func exportMinutes(r *request) (any, error) {
	options, err := importexport.ParseReportOptions(r.queryValues())
	if err != nil || r.c.Method() == fiber.MethodHead { // an export is logged, so only a download makes one
		return nil, err
	}
	export, err := importexport.BeginMinutes(r.ctx, r.store, r.actor, r.projectID, r.meetingID(), r.c.Query("format"), options)
	if err != nil {
		return nil, err
	}
	return nil, r.sendExport(export)
}
