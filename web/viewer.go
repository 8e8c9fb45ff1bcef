package web

import (
	"slices"
	"strconv"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
	"bcfhub/views"
)

const maxPins = 1000

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/viewer", s.viewerPage)
		r.project.Get("/viewer/scene", s.viewerScene)
		r.project.Get("/viewer/pins", s.viewerPins)
		r.project.Get("/viewer/bitmaps/:hash", s.viewerBitmap)
		r.project.Get("/viewer/models/:revision<int>/elements/:element", s.viewerProperties)
	})
}

func (s *Server) viewerPage(c *fiber.Ctx) error {
	choices, err := s.facetChoices(c)
	if err != nil {
		return err
	}
	return render(c, views.ViewerPage(query(c), choices))
}

// scene is Scene in static/src/viewer/wire.ts.
type scene struct {
	Models     []sceneModel       `json:"models"`
	Absent     []string           `json:"absent"`
	Viewpoints []domain.Viewpoint `json:"viewpoints"`
	CanEdit    bool               `json:"can_edit"`
	CanComment bool               `json:"can_comment"`
	Types      []string           `json:"types"`
	Priorities []string           `json:"priorities"`
	Assignees  []string           `json:"assignees"`
}

type sceneModel struct {
	Revision int64         `json:"revision"`
	Name     string        `json:"name"`
	Hash     string        `json:"hash"`
	Wanted   bool          `json:"wanted"`
	History  *modelHistory `json:"history,omitempty"`
}

func (s *Server) viewerScene(c *fiber.Ctx) error {
	ctx, p := c.UserContext(), project(c)
	topic, err := s.viewedTopic(c)
	if err != nil {
		return err
	}
	people, err := members(c)
	if err != nil {
		return err
	}
	models, err := s.store.Models(ctx, actor(c), p.ID)
	if err != nil {
		return err
	}
	result := scene{
		Models: []sceneModel{}, CanEdit: p.Access.Has(domain.Editor), CanComment: p.Access.Has(domain.Responder),
		Types: p.Extensions.Types, Priorities: p.Extensions.Priorities, Assignees: p.Assignees(people),
	}
	var match domain.TopicModels
	var history domain.TopicHistory
	if topic != nil {
		if match, err = s.store.TopicModels(ctx, actor(c), p.ID, topic); err != nil {
			return err
		}
		if history, err = s.store.TopicHistory(ctx, actor(c), topic, models); err != nil {
			return err
		}
		result.Absent, result.Viewpoints = match.Absent, topic.Viewpoints
	}
	for _, m := range models {
		wanted := slices.ContainsFunc(match.Shown(models), func(shown domain.Model) bool { return shown.ID == m.ID })
		wanted = wanted || slices.ContainsFunc(history.Checks, func(check domain.Check) bool { return check.Model.ID == m.ID })
		result.Models = append(result.Models, sceneModel{m.Latest().ID, m.Name, m.Latest().PlainHash, wanted, newModelHistory(m, history)})
	}
	c.Set(fiber.HeaderCacheControl, "private, no-store")
	return c.JSON(result)
}

func (s *Server) viewerPins(c *fiber.Ctx) error {
	filter, err := topicFilter(c)
	if err != nil {
		return err
	}
	pins, more, err := s.store.Pins(c.UserContext(), actor(c), project(c).ID, filter, maxPins)
	if err != nil {
		return err
	}
	c.Set(fiber.HeaderCacheControl, "private, no-store")
	return c.JSON(fiber.Map{"pins": pins, "more": more})
}

func (s *Server) viewerBitmap(c *fiber.Ctx) error {
	topic, err := s.viewedTopic(c)
	if err != nil {
		return err
	}
	if topic != nil {
		if bitmap := topic.Bitmap(c.Params("hash")); bitmap != nil {
			return transport.SendBlob(c, s.store.Blobs(), bitmap.Content, "")
		}
	}
	return domain.Errorf(domain.NotFound, "The topic has no such bitmap.")
}

func (s *Server) viewerProperties(c *fiber.Ctx) error {
	detail, err := s.store.Element(c.UserContext(), actor(c), project(c).ID, routeID(c, "revision"), transport.Param(c, "element"))
	if err != nil {
		return err
	}
	return render(c, views.ViewerProperties(detail))
}

// viewedTopic is the topic whose number is the "topic" parameter, or nil if that is empty.
func (s *Server) viewedTopic(c *fiber.Ctx) (*domain.Topic, error) {
	if c.Query("topic") == "" {
		return nil, nil
	}
	number, err := strconv.ParseInt(c.Query("topic"), 10, 64)
	if err != nil {
		return nil, domain.Errorf(domain.Invalid, "topic must be a topic's number.")
	}
	return s.store.Topic(c.UserContext(), actor(c), project(c).ID, domain.ByNumber(number))
}
