package web

import (
	"cmp"
	"encoding/base64"
	"maps"
	"net/url"
	"strconv"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/plan", s.showPlan)
		r.project.Post("/plan/topics", s.raiseOnPlan)
		r.project.Post("/topics/:number<int>/location", s.placeTopic)
	})
	topicExtras = append(topicExtras, (*Server).addSmallPlan)
	facetExtras = append(facetExtras, func(s *Server, c *fiber.Ctx, choices map[string][]string) error {
		places, err := s.store.PlaceChoices(c.UserContext(), actor(c), project(c).ID)
		maps.Copy(choices, places)
		return err
	})
}

// placingIn reads level and space, since floor and room are the names of filters.
func placingIn(values url.Values) (domain.Placing, error) {
	return domain.ParsePlacing(values.Get("level"), values.Get("space"), values.Get("x"), values.Get("y"))
}

func (s *Server) showPlan(c *fiber.Ctx) error {
	ctx, p := c.UserContext(), project(c)
	page := views.PlanPage{Params: query(c)}
	chosen, unreadable := placingIn(page.Params)
	filter, err := topicFilter(c)
	if err = cmp.Or(unreadable, err); err != nil {
		return err
	}
	if page.FloorPlan, err = s.store.FloorPlan(ctx, actor(c), p.ID, chosen, filter); err != nil {
		return err
	}
	if page.Choices, err = s.facetChoices(c); err != nil {
		return err
	}
	if number, err := strconv.ParseInt(c.Query("move"), 10, 64); err == nil && p.Access.Has(domain.Editor) {
		if page.Moving, err = s.store.Topic(ctx, actor(c), p.ID, domain.ByNumber(number)); err != nil {
			return err
		}
	}
	return render(c, views.Plan(page))
}

func (s *Server) raiseOnPlan(c *fiber.Ctx) error {
	placing, err := placingIn(form(c))
	if err = cmp.Or(project(c).Access.Require(domain.Editor, "create topics"), err); err != nil {
		return err
	} else if placing.Spot == nil {
		return domain.Errorf(domain.Invalid, "The topic needs a spot. Click one on the plan.")
	}
	snapshot, err := base64.StdEncoding.DecodeString(form(c).Get("snapshot"))
	if err != nil {
		return domain.Errorf(domain.Invalid, "The snapshot cannot be read. Reload the page and try again.")
	}
	draft := project(c).Draft()
	for _, name := range views.EditableFields(project(c)) {
		if field, _ := views.EditableField(project(c), name); form(c).Has(name) {
			if err := field.Set(draft, formValue(c, name, name)); err != nil {
				return err
			}
		}
	}
	t, err := s.store.RaiseOnPlan(c.UserContext(), actor(c), project(c).ID, draft, placing.FloorID, *placing.Spot, snapshot)
	if err != nil {
		return err
	}
	// On site, the next topic is raised on the same plan.
	return redirect(c, views.ProjectURL(t.ProjectID, "plan")+"?level="+url.QueryEscape(placing.FloorID), "Topic #"+strconv.FormatInt(t.Number, 10)+" was raised.")
}

// placeTopic lets the hub find the place again if the form names none.
func (s *Server) placeTopic(c *fiber.Ctx) error {
	placing, err := placingIn(form(c))
	if err != nil {
		return err
	}
	said := &placing
	if placing == (domain.Placing{}) {
		said = nil
	}
	if _, err := s.store.PlaceTopic(c.UserContext(), actor(c), project(c).ID, topicRef(c), said); err != nil {
		return err
	}
	page := views.ProjectURL(project(c).ID, "topics", c.Params("number"))
	if said == nil {
		return saved(c, page)
	}
	return redirect(c, page, "")
}

func (s *Server) addSmallPlan(c *fiber.Ctx, page *views.TopicDetail) error {
	location, plan, err := s.store.TopicPlan(c.UserContext(), actor(c), project(c).ID, page.Topic)
	if plan != nil {
		page.Panels = append(page.Panels, views.TopicLocation(page.Topic, location, plan))
	}
	return err
}
