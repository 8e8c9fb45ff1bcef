package domain

import (
	"regexp"
	"slices"
	"strings"
)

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

// TeamUpdated is logged when a team is made, changed or removed. Its Subject is the team's ID.
const TeamUpdated EventKind = "team.updated"

// Roster is a team with the addresses of its members.
type Roster struct {
	ID      string
	Name    string
	Members []string
}

// CheckTeamName refuses a name that, as an assignee, could be taken for anything but this team.
// id is empty for a new team.
func (p *Project) CheckTeamName(id, name string) error {
	switch {
	case name == "":
		return Errorf(Invalid, "A team needs a name, such as its company's.")
	case strings.ContainsAny(name, "@,;\r\n\t"):
		return Errorf(Invalid, "A team's name is one line without @, comma or semicolon, which in an assignee mean people.")
	case p.Ties[PersonKey(name)] != "":
		return Errorf(Conflict, "%q stands for %s. Untie it, or choose another name.", name, p.Ties[PersonKey(name)])
	case slices.ContainsFunc(p.Teams, func(team Team) bool { return team.ID != id && strings.EqualFold(team.Name, name) }):
		return Errorf(Conflict, "There is a team %q already. Choose another name.", name)
	}
	return CheckText("A team's name", name, MaxValue)
}

// Team finds a team by its ID.
func (p *Project) Team(id string) (Team, error) {
	for _, team := range p.Teams {
		if team.ID == CanonicalGUID(id) {
			return team, nil
		}
	}
	return Team{}, Errorf(NotFound, "This project has no team %.100q. It may have been removed.", id)
}

// RenameAssignee replaces one name among the topic's assignees.
func (t *Topic) RenameAssignee(from, to string) {
	t.AssignedTo = listedPerson.ReplaceAllStringFunc(t.AssignedTo, func(person string) string {
		if PersonKey(person) != PersonKey(from) {
			return person
		}
		return strings.Replace(person, strings.TrimSpace(person), to, 1)
	})
	for i, person := range t.CoAssignees {
		if PersonKey(person) == PersonKey(from) {
			t.CoAssignees[i] = to
		}
	}
}

var listedPerson = regexp.MustCompile(`[^,;]+`)
