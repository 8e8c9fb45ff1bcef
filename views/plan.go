package views

import (
	"context"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/a-h/templ"

	"bcfhub/domain"
)

func init() {
	icons["minus"] = "M3 8h10"
	icons["fit"] = "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10"
	icons["spot"] = "M8 14.5S3.5 10.2 3.5 6.3a4.5 4.5 0 019 0C12.5 10.2 8 14.5 8 14.5zM8 4.8a1.5 1.5 0 110 3 1.5 1.5 0 010-3z"
	eventViews[domain.TopicLocated] = locatedEvent
}

// PlanPage is what the page of a floor shows.
type PlanPage struct {
	*domain.FloorPlan
	Params  url.Values
	Choices map[string][]string
	// Moving is the topic for which the reader is choosing a place, or nil.
	Moving *domain.Topic
}

// planParams say what is chosen on the plan. All others filter its topics.
var planParams = []string{"level", "space", "x", "y", "move"}

// url leads to the floor as it is filtered, with nothing chosen on it but what set names.
func (p PlanPage) url(ctx context.Context, set ...string) string {
	return withParams(here(ctx, "plan"), p.Params, slices.Concat([]string{"level", p.Floor.ID, "space", "", "x", "", "y", ""}, set)...)
}

// filter is the parameters that the topic list takes too.
func (p PlanPage) filter() url.Values {
	filter := maps.Clone(p.Params)
	maps.DeleteFunc(filter, func(name string, _ []string) bool { return slices.Contains(planParams, name) })
	return filter
}

// listURL leads to the topics of the chosen room, or else of the floor.
func (p PlanPage) listURL(ctx context.Context) string {
	if p.Room != nil {
		return withParams(here(ctx, "topics"), p.filter(), "room", p.Room.Label)
	}
	return withParams(here(ctx, "topics"), p.filter(), "floor", p.Floor.Label)
}

// topicURL lets the reader walk on through the floor's topics from there.
func (p PlanPage) topicURL(ctx context.Context, pin domain.PlanPin) string {
	return withParams(here(ctx, "topics", strconv.FormatInt(pin.Number, 10)), p.filter(), "floor", p.Floor.Label)
}

// fromTheTop lists each building's floors as they are stacked.
func (p PlanPage) fromTheTop() (buildings [][]*domain.PlanFloor) {
	for i, f := range p.Plans.Floors {
		if i == 0 || p.Plans.Floors[i-1].BuildingID != f.BuildingID {
			buildings = append(buildings, nil)
		}
		last := len(buildings) - 1
		buildings[last] = slices.Insert(buildings[last], 0, f)
	}
	return buildings
}

func (p PlanPage) raiseControls(ctx context.Context) []control {
	return slices.DeleteFunc(controls(ctx, p.Choices["assignee"]), func(c control) bool {
		return !slices.Contains([]string{"topic_type", "priority", "assigned_to", "due_date"}, c.Field) && !strings.HasPrefix(c.Field, domain.CustomPrefix)
	})
}

// stage tells the page's script how the picture lies in the building.
func (d drawing) stage() templ.Attributes {
	return templ.Attributes{
		"data-plan": fmt.Sprint(d.Floor.BuildingID, d.origin, d.Floor.ViewAngle), "data-level": d.Floor.ID, "data-home": d.viewBox(),
		"data-from-local": domain.JSONText(matrix(d.origin, d.point)), "data-snapshot-height": strconv.Itoa(domain.PlanViewHeight),
	}
}

func roomFacts(r *domain.PlanRoom) string {
	facts := []string{r.Floor.Name}
	if r.Area > 0 {
		facts = append(facts, fmt.Sprintf("%.1f m²", r.Area))
	}
	return strings.Join(append(facts, r.Zones...), " · ")
}

func roomSummary(r *domain.PlanRoom, tally domain.PlaceTally) string {
	return r.Title() + ", " + count(tally.Open, "open topic")
}

func pinNumber(pin domain.PlanPin) string { return strconv.FormatInt(pin.Number, 10) }

func pinSummary(pin domain.PlanPin) string {
	if pin.State == "" {
		return "#" + pinNumber(pin) + " " + pin.Title
	}
	return "#" + pinNumber(pin) + " " + pin.Title + " (" + pin.State + ")"
}

// locationURL leads to the plan, with the place chosen.
func locationURL(ctx context.Context, l domain.Location, set ...string) string {
	params := url.Values{}
	if l.Spot != nil {
		params = url.Values{"x": {exact(l.Spot.X)}, "y": {exact(l.Spot.Y)}}
	}
	return withParams(here(ctx, "plan"), params, append(set, "level", l.FloorID, "space", l.RoomID)...)
}

var locatorPhrases = map[domain.Locator]string{
	domain.ByPerson: "Set by hand", domain.ByElements: "Found from its elements", domain.ByViewpoint: "Found from its viewpoint",
}
