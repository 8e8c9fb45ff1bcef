package bcfapi

import (
	"slices"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
)

func init() {
	registerBCF(func(*version) []route {
		const tag = "Projects"
		return []route{
			{method: "GET", path: "/projects", id: "listProjects", tag: tag, summary: "List your projects", params: pageParams, reply: []project{}, handle: listProjects},
			{method: "GET", path: projectPath, id: "getProject", tag: tag, summary: "Get a project", reply: project{}, handle: getProject},
			{method: "PUT", path: projectPath, id: "updateProject", tag: tag, summary: "Rename a project", body: projectInput{}, reply: project{}, ifMatch: true, handle: putProject},
			{method: "GET", path: projectPath + "/extensions", id: "getExtensions", tag: tag, summary: "Get the values that topics choose from", reply: extensions{}, handle: getExtensions},
		}
	})
	register(route{
		method: "POST", path: "/api/v1/projects", id: "createProject", tag: "Projects", summary: "Create a project",
		about: "You become its coordinator.", body: projectInput{}, reply: project{}, status: fiber.StatusCreated, handle: postProject,
	})
}

type projectInput struct {
	Name string `json:"name"`
}

type project struct {
	ID            string                `json:"project_id"`
	Name          string                `json:"name"`
	Authorization *projectAuthorization `json:"authorization"`
}

func newProject(p *domain.Project) project { return project{p.ID, p.Name, authorizeProject(p.Access)} }

func listProjects(r *request) (any, error) {
	projects, err := r.store.Projects(r.ctx, r.actor)
	if err != nil {
		return nil, err
	}
	return paged(r, each(projects, newProject))
}

func getProject(r *request) (any, error) { return newProject(r.project), nil }

func postProject(r *request) (any, error) {
	var in projectInput
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	p, err := r.store.CreateProject(r.ctx, r.actor, in.Name)
	if err != nil {
		return nil, err
	}
	r.c.Location(transport.BaseURL(r.c) + "/bcf/3.0/projects/" + p.ID)
	return newProject(p), nil
}

func putProject(r *request) (any, error) {
	var in projectInput
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	p, err := r.store.RenameProject(r.ctx, r.actor, r.projectID, in.Name, func(p *domain.Project) error { return r.unchanged(newProject(p)) })
	if err != nil {
		return nil, err
	}
	return newProject(p), nil
}

type extensions struct {
	Types            []string `json:"topic_type"`
	Statuses         []string `json:"topic_status"`
	Labels           []string `json:"topic_label"`
	SnippetTypes     []string `json:"snippet_type"`
	Priorities       []string `json:"priority"`
	Stages           []string `json:"stage"`
	Users            []string `json:"users" doc:"The members and teams, then others whom topics name."`
	UserIDs          []string `json:"user_id_type" doc:"The same as users."`
	ProjectActions   []string `json:"project_actions"`
	TopicActions     []string `json:"topic_actions"`
	CommentActions   []string `json:"comment_actions"`
	ViewpointActions []string `json:"viewpoint_actions"`
}

func getExtensions(r *request) (any, error) {
	members, err := r.store.Members(r.ctx, r.actor, r.projectID)
	if err != nil {
		return nil, err
	}
	e, access := r.project.Extensions, r.project.Access
	users := orEmpty(r.project.Assignees(members))
	for _, name := range e.Users {
		// Another spelling of a member stays: a client must find a topic's assignee in this list.
		if !slices.Contains(users, name) {
			users = append(users, name)
		}
	}
	// The defaults are what one may do with things that are not one's own.
	return extensions{
		Types: orEmpty(e.Types), Statuses: orEmpty(e.Statuses), Labels: orEmpty(e.Labels), SnippetTypes: orEmpty(e.SnippetTypes),
		Priorities: orEmpty(e.Priorities), Stages: orEmpty(e.Stages), Users: users, UserIDs: users,
		ProjectActions:   authorizeProject(access).Actions,
		TopicActions:     authorizeTopic(r.project, &domain.Topic{}).Actions,
		CommentActions:   authorizeComment(access, &domain.Comment{}).Actions,
		ViewpointActions: authorizeViewpoint(access, &domain.Viewpoint{}).Actions,
	}, nil
}
