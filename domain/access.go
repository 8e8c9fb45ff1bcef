package domain

import (
	"slices"
	"strings"
)

// Role is what a member may do in a project. Each role includes those before it.
type Role string

// The roles.
const (
	Viewer      Role = "viewer"
	Responder   Role = "responder"
	Editor      Role = "editor"
	Coordinator Role = "coordinator"
)

// Roles lists the roles from least to most.
var Roles = []Role{Viewer, Responder, Editor, Coordinator}

// Source is the way by which a change reached the hub.
type Source string

// The sources.
const (
	SourceWeb    Source = "web"
	SourceAPI    Source = "api"
	SourceImport Source = "import"
)

// Actor is who asks, and how.
type Actor struct {
	User   User
	Source Source
	// Via names the key or tool that acts for the user.
	Via string
	// ReadOnly and OnlyProject are the limits of a key.
	ReadOnly    bool
	OnlyProject string
	// Session is the ID of the browser's sign-in, if the actor came by one.
	Session string
}

// Operator is whoever runs the command line. They hold the database, so they may do all.
func Operator() Actor {
	return Actor{User: User{Email: "bcfhub", Name: "Command line", Admin: true}, Source: SourceAPI, Via: "command line"}
}

// Access is an actor's standing in one project. Its methods both enforce permission and answer
// what pages and the API's authorization objects offer.
type Access struct {
	Role     Role // Coordinator for a site admin
	Email    string
	ReadOnly bool
	// Archived projects are read-only for everyone.
	Archived bool
	// Teams are those that the actor is in.
	Teams []Team
	// Aliases are the names from files that are tied to the actor, each a PersonKey.
	Aliases []string
}

// SeesAll tells whether no restriction hides a topic from the actor.
func (a Access) SeesAll() bool { return a.Role == Coordinator }

// CanSee tells whether the topic exists for the actor.
func (a Access) CanSee(t *Topic) bool {
	return len(t.RestrictedTo) == 0 || a.SeesAll() ||
		slices.ContainsFunc(a.Teams, func(team Team) bool { return slices.Contains(t.RestrictedTo, team.ID) })
}

// Has tells whether the actor may write as role does.
func (a Access) Has(role Role) bool {
	return !a.ReadOnly && !a.Archived && slices.Index(Roles, a.Role) >= slices.Index(Roles, role)
}

// Require is Has as an error. The action completes "to …".
func (a Access) Require(role Role, action string) error {
	switch {
	case a.Has(role):
		return nil
	case a.Archived:
		return Errorf(Forbidden, "This project is archived. To %s, have a coordinator reopen it.", action)
	case a.ReadOnly:
		return Errorf(Forbidden, "This key can only read. To %s, use a key that may write.", action)
	}
	return Errorf(Forbidden, "You need the %s role to %s, and your role here is %s. Ask a coordinator.", role, action, a.Role)
}

// RequireEvenArchived is Require for what an archived project still allows: reopening it, and
// shutting people out.
func (a Access) RequireEvenArchived(role Role, action string) error {
	a.Archived = false
	return a.Require(role, action)
}

// CanMove tells whether the actor may change the topic's status.
func (a Access) CanMove(t *Topic) bool {
	return a.Has(Editor) || a.Has(Responder) && a.assigned(t)
}

// CanSet tells whether the actor may change the named Field of the topic.
func (a Access) CanSet(t *Topic, field string) bool {
	if field == "topic_status" || field == "state" {
		return a.CanMove(t)
	}
	return a.Has(Editor)
}

// CanEditComment tells whether the actor may change or delete the comment.
func (a Access) CanEditComment(c *Comment) bool {
	return a.Has(Coordinator) || a.Has(Responder) && a.is(c.Author)
}

// CanDeleteViewpoint tells whether the actor may delete the viewpoint.
func (a Access) CanDeleteViewpoint(v *Viewpoint) bool {
	return a.Has(Coordinator) || a.Has(Responder) && a.is(v.Author)
}

// Check refuses an event on the topic, as it was before, that the actor may not cause.
func (a Access) Check(before *Topic, e Event) error {
	switch e.Kind {
	case TopicCreated:
		return a.Require(Editor, "create topics")
	case TopicUpdated:
		for _, change := range e.Changes {
			if !a.CanSet(before, change.Field) {
				return a.Require(Editor, "change anything but the status of topics assigned to you")
			}
		}
		return nil
	case CommentCreated, ViewpointCreated:
		return a.Require(Responder, "add comments and viewpoints")
	case CommentUpdated, CommentDeleted:
		if a.CanEditComment(before.Comment(e.Subject)) {
			return nil
		}
		return a.Require(Coordinator, "change other people's comments")
	case ViewpointUpdated, ViewpointDeleted:
		if a.CanDeleteViewpoint(before.Viewpoint(e.Subject)) {
			return nil
		}
		return a.Require(Coordinator, "change other people's viewpoints")
	default:
		return a.Require(Coordinator, "delete or restore topics")
	}
}

func (a Access) is(person string) bool {
	return a.Email != "" && strings.EqualFold(strings.TrimSpace(person), a.Email) || slices.Contains(a.Aliases, PersonKey(person))
}

// assigned allows for files that put several people in the one field.
func (a Access) assigned(t *Topic) bool {
	people := strings.FieldsFunc(t.AssignedTo, func(r rune) bool { return r == ',' || r == ';' })
	return slices.ContainsFunc(slices.Concat(people, SplitPeople(t.AssignedTo), t.CoAssignees, []string{t.AssignedTo}), func(person string) bool {
		return a.is(person) ||
			slices.ContainsFunc(a.Teams, func(team Team) bool { return strings.EqualFold(team.Name, strings.TrimSpace(person)) })
	})
}
