package sample

import (
	"slices"
	"time"

	"bcfhub/domain"
)

// clearances are what a checker finds too close for insulation. Two share the studio duct with
// its clash, which makes a group.
var clearances = []story{
	{
		title:       "Corridor main passes 50 mm under the beam on grid C",
		description: "The rule asks for 75 mm between a duct and the structure.",
		kind:        "Clash", status: "Closed", priority: "Low", author: coordinator, assignee: mechanical,
		labels: names("Mechanical", "Structure"), age: 14, clash: [2]string{"Supply main G", "Beam C/23-G"},
		view: view{
			eye: vec{17.4, 0.6, 6.6}, target: vec{12, 6.1, 2.6}, fieldOfView: 30,
			hidden: either(aboveGroundFloor, planting), cuts: []plane{southOf(5.5), above(3.4)}},
		replies: []reply{
			{author: mechanical, text: "This duct stays inside the heated envelope, so it is not insulated."},
			{author: coordinator, text: "Accepted: 50 mm is enough to hang it."},
		},
	},
	underSecondaryBeam("B.5", 9),
	underSecondaryBeam("C.5", 15),
}

func underSecondaryBeam(grid string, x float64) story {
	return story{
		title:       "Studio duct passes 20 mm under beam " + grid,
		description: "The rule asks for 75 mm between a duct and the structure.",
		kind:        "Clash", status: "Open", priority: "Normal", author: coordinator,
		labels: names("Mechanical", "Structure"), age: 14, clash: [2]string{"Studio duct", "Beam " + grid + "/12-G"},
		view: view{
			eye: vec{x + 4.4, -4.2, 7}, target: vec{x, 2.5, 2.7}, fieldOfView: 30,
			hidden: either(aboveGroundFloor, planting), cuts: []plane{southOf(0.4), above(3.4)}},
	}
}

func (b *building) clearanceTopics(today time.Time) []*domain.Topic {
	topics := make([]*domain.Topic, len(clearances))
	for i, s := range clearances {
		topics[i] = b.topic(s, today.AddDate(0, 0, -s.age).Add(10*time.Hour))
	}
	return topics
}

// Rerun returns a topic as a checker reports it again: open, bare, and with new GUIDs.
func Rerun(t *domain.Topic, at time.Time) *domain.Topic {
	view := t.Viewpoints[0]
	view.GUID = domain.NewGUID()
	return &domain.Topic{
		GUID: domain.NewGUID(), Title: t.Title, Description: t.Description, Type: t.Type, Status: "Open", Priority: "Normal", Stage: t.Stage,
		Files: slices.Clone(t.Files), Created: at, CreatedBy: t.CreatedBy, Viewpoints: []domain.Viewpoint{view},
	}
}
