package web

import (
	"context"
	"io"
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/transport"
	"bcfhub/views"
)

const (
	meetingsPerPage = 30
	agendaPreview   = 10
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/meetings", s.listMeetings)
		r.project.Get("/meetings/new", s.newMeeting)
		r.project.Post("/meetings", s.startMeeting)
		r.project.Get("/meetings/:id<int>", s.showMinutes)
		r.project.Heavy().Get("/meetings/:id<int>/export", s.exportMinutes)
		r.project.Post("/meetings/:id<int>", s.editMeeting)
		r.project.Post("/meetings/:id<int>/end", s.endMeeting)
		r.project.Post("/meetings/:id<int>/delete", s.deleteMeeting)
	})
}

// routeMeeting is enough of the route's meeting to make its URLs.
func routeMeeting(c *fiber.Ctx) *domain.Meeting {
	return &domain.Meeting{ID: routeID(c, "id"), ProjectID: project(c).ID}
}

func (s *Server) listMeetings(c *fiber.Ctx) (err error) {
	list := views.MeetingList{Page: pageNumber(c)}
	if list.Meetings, err = s.store.Meetings(c.UserContext(), actor(c), project(c).ID, (list.Page-1)*meetingsPerPage, meetingsPerPage+1); err != nil {
		return err
	}
	if list.More = len(list.Meetings) > meetingsPerPage; list.More {
		list.Meetings = list.Meetings[:meetingsPerPage]
	}
	return render(c, views.MeetingsPage(list))
}

func (s *Server) newMeeting(c *fiber.Ctx) error {
	return s.showMeetingDraft(c, views.MeetingDraft{Title: "Coordination meeting, " + time.Now().In(zone(c)).Format("2 January")})
}

func (s *Server) showMeetingDraft(c *fiber.Ctx, draft views.MeetingDraft) error {
	ctx, p := c.UserContext(), project(c)
	if err := p.Access.Require(domain.Editor, "start a meeting"); err != nil {
		return err
	}
	q, err := topicQuery(c)
	if err != nil {
		return err
	}
	draft.Params, draft.Filter, q.Top = views.ListParams(query(c)), p.Describe(q.Filter, zone(c)), new(agendaPreview)
	if draft.Total, err = s.store.CountTopics(ctx, actor(c), p.ID, q.Filter); err != nil {
		return err
	}
	if draft.Topics, err = s.store.Topics(ctx, actor(c), p.ID, q); err != nil {
		return err
	}
	return render(c, views.NewMeetingPage(draft))
}

func (s *Server) startMeeting(c *fiber.Ctx) error {
	q, err := topicQuery(c)
	if err != nil {
		return err
	}
	m, err := s.store.StartMeeting(c.UserContext(), actor(c), project(c).ID, form(c).Get("title"), q)
	if message := refusal(c, err); message != "" {
		return s.showMeetingDraft(c, views.MeetingDraft{Title: form(c).Get("title"), Error: message})
	} else if err != nil {
		return err
	}
	return redirect(c, views.InMeetingURL(m, m.Entrance()), "The meeting has started. Every page of the project now offers to join it.")
}

func (s *Server) showMinutes(c *fiber.Ctx) error {
	minutes, err := s.store.Minutes(c.UserContext(), actor(c), project(c).ID, routeID(c, "id"))
	if err != nil {
		return err
	}
	list, err := members(c)
	if err != nil {
		return err
	}
	return render(c, views.MinutesPage(minutes, list, minutes.Running() && c.Query("meeting") == c.Params("id")))
}

func (s *Server) exportMinutes(c *fiber.Ctx) error {
	options, err := reportOptions(c)
	if err != nil || c.Method() == fiber.MethodHead { // an export is logged, so only a download makes one
		return err
	}
	export, err := importexport.BeginMinutes(c.UserContext(), s.store, actor(c), project(c).ID, routeID(c, "id"), c.Query("format", "pdf"), options)
	if err != nil {
		return err
	}
	ctx := context.WithoutCancel(c.UserContext())
	return transport.Pipe(c, export.Filename, fiber.MIMEOctetStream, func(w io.Writer) error { return export.Write(ctx, w) })
}

func (s *Server) editMeeting(c *fiber.Ctx) error {
	f := form(c)
	m, err := s.store.EditMeeting(c.UserContext(), actor(c), project(c).ID, routeID(c, "id"), func(m *domain.Meeting) error {
		return m.Rewrite(f.Get("seen"), f.Get("title"), f.Get("notes"))
	})
	if err != nil {
		return err
	}
	return saved(c, views.MeetingURL(m))
}

func (s *Server) endMeeting(c *fiber.Ctx) error {
	if err := s.store.EndMeeting(c.UserContext(), actor(c), project(c).ID, routeID(c, "id")); err != nil {
		return err
	}
	return redirect(c, views.MeetingURL(routeMeeting(c)), "The meeting has ended. These are its minutes.")
}

func (s *Server) deleteMeeting(c *fiber.Ctx) error {
	if err := s.store.DeleteMeeting(c.UserContext(), actor(c), project(c).ID, routeID(c, "id")); err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "meetings"), "The meeting is deleted.")
}
