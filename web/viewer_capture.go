package web

import (
	"encoding/json"
	"io"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
)

const maxCapture = 24 << 20

func init() {
	register(func(s *Server, r routes) {
		r.project.Upload("/viewer/captures", maxCapture, s.saveCapture)
	})
}

// capture is Capture in static/src/viewer/wire.ts.
type capture struct {
	Comment    bool             `json:"comment"`
	Title      string           `json:"title"`
	Text       string           `json:"text"`
	Type       string           `json:"type"`
	Priority   string           `json:"priority"`
	AssignedTo string           `json:"assigned_to"`
	Revisions  []int64          `json:"revisions"`
	Viewpoint  domain.Viewpoint `json:"viewpoint"`
	Snapshot   []byte           `json:"snapshot"`
}

func (s *Server) saveCapture(c *fiber.Ctx) error {
	// The Store checks too, but only after megabytes have been decoded.
	if err := project(c).Access.Require(domain.Responder, "save this view"); err != nil {
		return err
	}
	text, err := io.ReadAll(body(c))
	if err != nil {
		return err
	}
	var in capture
	if err := json.Unmarshal(text, &in); err != nil {
		return domain.Errorf(domain.Invalid, "The view cannot be read (%v). Reload the page and try again.", err)
	}
	open, err := s.viewedTopic(c)
	if err != nil {
		return err
	}
	ctx, p := c.UserContext(), project(c)
	view := domain.CapturedView{Viewpoint: in.Viewpoint, Snapshot: in.Snapshot, Revisions: in.Revisions}
	var topic *domain.Topic
	switch {
	case !in.Comment:
		draft := p.Draft()
		draft.Title, draft.Description = strings.TrimSpace(in.Title), strings.TrimSpace(in.Text)
		draft.Type, draft.Priority, draft.AssignedTo = in.Type, in.Priority, in.AssignedTo
		topic, err = s.store.CreateTopicFromView(ctx, actor(c), p.ID, draft, open, view)
	case open == nil:
		err = domain.Errorf(domain.Invalid, "A comment needs a topic. Give its number as topic.")
	default:
		topic, err = s.store.CommentWithView(ctx, actor(c), p.ID, open, strings.TrimSpace(in.Text), view)
	}
	if err != nil {
		return err
	}
	return c.Status(fiber.StatusCreated).JSON(fiber.Map{"number": topic.Number, "viewpoint": topic.Viewpoints[len(topic.Viewpoints)-1].GUID})
}
