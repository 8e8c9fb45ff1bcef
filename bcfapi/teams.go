package bcfapi

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
)

func init() {
	const tag, base = "Members", "/api/v1" + projectPath
	register(
		route{method: "GET", path: base + "/teams", id: "listTeams", tag: tag, summary: "List the teams", params: pageParams, reply: []team{}, handle: listTeams},
		route{method: "POST", path: base + "/teams", id: "createTeam", tag: tag, summary: "Make a team", body: teamInput{}, reply: team{}, status: fiber.StatusCreated, handle: saveTeam},
		route{
			method: "PUT", path: base + "/teams/{team_id}", id: "updateTeam", tag: tag, summary: "Replace a team's name and members",
			about: "Topics that are assigned to the team follow a new name.", body: teamInput{}, reply: team{}, handle: saveTeam,
		},
		route{
			method: "DELETE", path: base + "/teams/{team_id}", id: "deleteTeam", tag: tag, summary: "Remove a team",
			about: "Topics restricted to it alone are left to the coordinators.", handle: deleteTeam,
		},
		route{
			method: "PUT", path: "/api/v1" + topicPath + "/restriction", id: "restrictTopic", tag: tag, summary: "Restrict a topic to teams",
			about: "For everyone but these teams and the coordinators, the topic then does not exist.", body: restriction{}, reply: restriction{}, handle: putRestriction,
		},
	)
}

type teamInput struct {
	Name    string   `json:"name" doc:"What to put in a topic's assigned_to."`
	Members []string `json:"members" optional:"true" doc:"The addresses of members of the project."`
}

type team struct {
	ID string `json:"team_id"`
	teamInput
}

type restriction struct {
	Teams []string `json:"team_ids" doc:"An empty list opens the topic to everyone."`
}

func newTeam(t domain.Roster) team { return team{t.ID, teamInput{t.Name, orEmpty(t.Members)}} }

func listTeams(r *request) (any, error) {
	teams, err := r.store.Teams(r.ctx, r.actor, r.projectID)
	if err != nil {
		return nil, err
	}
	return paged(r, each(teams, newTeam))
}

func saveTeam(r *request) (any, error) {
	var in teamInput
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	saved, err := r.store.SaveTeam(r.ctx, r.actor, r.projectID, domain.Roster{ID: r.param("team_id"), Name: in.Name, Members: in.Members})
	return newTeam(saved), err
}

func deleteTeam(r *request) (any, error) {
	return nil, r.store.DeleteTeam(r.ctx, r.actor, r.projectID, r.param("team_id"))
}

func putRestriction(r *request) (any, error) {
	var in restriction
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	// A misspelt property must not open the topic.
	if in.Teams == nil {
		return nil, domain.Errorf(domain.Invalid, "Send team_ids. To open the topic to everyone, send it as [].")
	}
	t, err := r.store.RestrictTopic(r.ctx, r.actor, r.projectID, r.topicRef(), in.Teams)
	if err != nil {
		return nil, err
	}
	return restriction{orEmpty(t.RestrictedTo)}, nil
}
