package domain

import "slices"

// Team is a company or a discipline in a project. Topics are assigned to it by Name, and
// restricted to it by ID.
type Team struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	// Mine says that the actor who read the project is in the team.
	Mine bool `json:"mine"`
}

// CheckRestriction refuses a restriction to unknown teams, or one that would hide the topic from
// the actor. before is nil for a new topic.
func (p *Project) CheckRestriction(before, after *Topic) error {
	for _, id := range after.RestrictedTo {
		known := slices.ContainsFunc(p.Teams, func(team Team) bool { return team.ID == id })
		if !known && (before == nil || !slices.Contains(before.RestrictedTo, id)) {
			return Errorf(Invalid, "This project has no team %q.", id)
		}
	}
	if !p.Access.CanSee(after) {
		return Errorf(Invalid, "You would no longer see this topic. Include one of your own teams.")
	}
	return nil
}
