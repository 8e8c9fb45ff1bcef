package web

import (
	"net/url"
	"slices"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

// A meeting is held on the topics' own pages, which ?meeting=ID gives a bar and the agenda's order.

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/meetings/:id<int>/join", s.joinMeeting)
		r.project.Post("/meetings/:id<int>/presenter", s.seatPresenter)
		r.project.Post("/meetings/:id<int>/topics/:number<int>/show", s.showInMeeting)
		r.project.Post("/meetings/:id<int>/topics/:number<int>/decisions", s.decide)
	})
	topicExtras = append(topicExtras, (*Server).addMeetings)
}

func (s *Server) addMeetings(c *fiber.Ctx, page *views.TopicDetail) error {
	id := int64(c.QueryInt("meeting"))
	page.Params.Del("meeting")
	if id > 0 {
		m, err := s.store.Meeting(c.UserContext(), actor(c), project(c).ID, id)
		if err != nil && domain.CodeOf(err) != domain.NotFound {
			return err
		}
		if err == nil && m.Running() {
			page.Meeting, page.Listed, page.Params, page.List = m, m.Position(page.Topic.Number), url.Values{"meeting": {c.Query("meeting")}}, nil
			page.Alerts = append(page.Alerts, views.DecisionForm(m, page.Topic))
		}
	}
	meetings, err := s.store.MeetingsOf(c.UserContext(), page.Topic)
	meetings = slices.DeleteFunc(meetings, func(m domain.Meeting) bool { return page.Meeting != nil && m.ID == id })
	page.Panels = append(page.Panels, views.TopicMeetings(page.Topic, meetings))
	return err
}

// joinMeeting is the link to hand out. The socket of the page that it leads to records the attendance.
func (s *Server) joinMeeting(c *fiber.Ctx) error {
	m, err := s.store.Meeting(c.UserContext(), actor(c), project(c).ID, routeID(c, "id"))
	if err != nil {
		return err
	}
	if !m.Running() {
		return redirect(c, views.MeetingURL(m), "This meeting has ended. These are its minutes.")
	}
	return redirect(c, views.InMeetingURL(m, m.Entrance()), "")
}

func (s *Server) seatPresenter(c *fiber.Ctx) error {
	if err := s.store.SeatPresenter(c.UserContext(), actor(c), project(c).ID, routeID(c, "id"), form(c).Get("email")); err != nil {
		return err
	}
	return saved(c, views.MeetingURL(routeMeeting(c), "join"))
}

func (s *Server) showInMeeting(c *fiber.Ctx) error {
	if err := s.store.ShowTopic(c.UserContext(), actor(c), project(c).ID, routeID(c, "id"), new(topicRef(c)), domain.StageView{}); err != nil {
		return err
	}
	return saved(c, views.MeetingURL(routeMeeting(c), "join"))
}

func (s *Server) decide(c *fiber.Ctx) error {
	t, err := s.store.Decide(c.UserContext(), actor(c), project(c).ID, routeID(c, "id"), topicRef(c), form(c).Get("value"), form(c).Get("state"))
	if err != nil {
		return err
	}
	return saved(c, views.InMeetingURL(routeMeeting(c), t.Number))
}
