package bcfapi

import (
	"strings"

	"bcfhub/domain"
)

func init() {
	const tag, path = "Members", "/api/v1" + projectPath + "/members"
	register(
		route{method: "GET", path: path, id: "listMembers", tag: tag, summary: "List the members", params: pageParams, reply: []member{}, handle: listMembers},
		route{
			method: "PUT", path: path + "/{email}", id: "setMember", tag: tag, summary: "Add a member, or change their role",
			about: "The address needs no account yet.", body: memberInput{}, reply: member{}, handle: putMember,
		},
		route{method: "DELETE", path: path + "/{email}", id: "removeMember", tag: tag, summary: "Remove a member", handle: deleteMember},
	)
}

type memberInput struct {
	Role domain.Role `json:"role" enum:"viewer,responder,editor,coordinator"`
}

type member struct {
	Email string `json:"email"`
	Name  string `json:"name,omitempty"`
	memberInput
}

func listMembers(r *request) (any, error) {
	members, err := r.store.Members(r.ctx, r.actor, r.projectID)
	if err != nil {
		return nil, err
	}
	return paged(r, each(members, func(m domain.Member) member { return member{m.User.Email, m.User.Name, memberInput{m.Role}} }))
}

func putMember(r *request) (any, error) {
	var in memberInput
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	email := strings.ToLower(strings.TrimSpace(r.param("email")))
	return member{Email: email, memberInput: in}, r.store.SetMember(r.ctx, r.actor, r.projectID, email, in.Role)
}

func deleteMember(r *request) (any, error) {
	return nil, r.store.RemoveMember(r.ctx, r.actor, r.projectID, r.param("email"))
}
