package domain

import (
	"encoding/json"
	"slices"
)

// Listener is a member who can be notified, with their standing in the project.
type Listener struct {
	Member Member
	Access Access
}

// Listeners returns the members whose accounts are not deactivated.
func (p *Project) Listeners(members []Member, teams []Roster) []Listener {
	var listeners []Listener
	for _, m := range members {
		if m.Deactivated {
			continue
		}
		access := Access{Role: m.Role, Email: m.User.Email, Aliases: p.NamesOf(m.User.Email)[1:]}
		if m.User.Admin {
			access.Role = Coordinator
		}
		for _, team := range teams {
			if slices.Contains(team.Members, m.User.Email) {
				access.Teams = append(access.Teams, Team{ID: team.ID, Name: team.Name, Mine: true})
			}
		}
		listeners = append(listeners, Listener{m, access})
	}
	return listeners
}

// TakesPart tells whether the actor raised the topic, is assigned to it or has commented on it.
// They then follow it, unless they have chosen not to.
func (a Access) TakesPart(t *Topic) bool {
	return a.is(t.CreatedBy) || a.assigned(t) || slices.ContainsFunc(t.Comments, func(c Comment) bool { return a.is(c.Author) })
}

// Act is the events that one edit or import made on one topic.
type Act struct {
	// Topic is as it is now, with its comments.
	Topic  *Topic
	Events []Event
	// Follows holds, by user ID, the choices to follow the topic or not.
	Follows map[string]bool
}

// Hearing is one person's reason to hear of an Act, and the event that gives it.
type Hearing struct {
	User   User
	Reason Reason
	Event  Event
}

// reasonRank orders the reasons: of one act, a person hears the first that applies.
var reasonRank = []Reason{ReasonAssigned, ReasonMentioned, ReasonReplied, ReasonCommented, ReasonChanged, ""}

// Audience returns who hears of an act. That is never its author, nor anyone who may not see the topic.
func (p *Project) Audience(act Act, listeners []Listener) []Hearing {
	t, first := act.Topic, act.Events[0]
	isNew := first.Kind == TopicCreated
	// A file's finished topics are history.
	if !t.Deleted.IsZero() || isNew && first.Source == SourceImport && p.State(t.StateName()).Category.Settled() {
		return nil
	}
	members := make([]Member, len(listeners))
	for i, l := range listeners {
		members[i] = l.Member
	}
	mentioned := make([][]Member, len(act.Events))
	for i, e := range act.Events {
		if !e.OfMerge() { // a comment that only moves has mentioned them before
			mentioned[i] = newMentions(e, members)
		}
	}
	var audience []Hearing
	for _, l := range listeners {
		if l.Access.is(first.Author) || !l.Access.CanSee(t) {
			continue
		}
		follows, chosen := act.Follows[l.Member.User.ID]
		follows = follows || !chosen && l.Access.TakesPart(t)
		best := Hearing{User: l.Member.User}
		for i, e := range act.Events {
			reason := l.Access.reasonFor(t, e, slices.Contains(mentioned[i], l.Member), follows)
			// The thread that a new topic brings along is no news.
			if isNew && reason != ReasonAssigned && reason != ReasonMentioned {
				continue
			}
			if slices.Index(reasonRank, reason) < slices.Index(reasonRank, best.Reason) {
				best.Reason, best.Event = reason, e
			}
		}
		if best.Reason != "" {
			audience = append(audience, best)
		}
	}
	return audience
}

func (a Access) reasonFor(t *Topic, e Event, mentioned, follows bool) Reason {
	switch e.Kind {
	case TopicCreated, TopicUpdated:
		switch {
		case a.newlyAssigned(t, e):
			return ReasonAssigned
		case mentioned:
			return ReasonMentioned
		case follows && DescribeChanges(e.Changes) != "":
			return ReasonChanged
		}
	case CommentCreated, CommentUpdated:
		// A file can bring in the listener's own comment under another's name.
		switch c := t.Comment(e.Subject); {
		case c == nil || e.Kind == CommentCreated && a.is(c.Author):
		case mentioned:
			return ReasonMentioned
		case e.Kind == CommentUpdated:
		case t.Comment(c.ReplyTo) != nil && a.is(t.Comment(c.ReplyTo).Author):
			return ReasonReplied
		case follows:
			return ReasonCommented
		}
	case ViewpointCreated, TopicRestored, ElementsChanged, ElementsUnchanged, CheckReopened:
		if follows {
			return ReasonChanged
		}
	}
	return ""
}

// newlyAssigned tells whether the event gave the topic to the actor, and they still have it.
func (a Access) newlyAssigned(t *Topic, e Event) bool {
	var was, now Topic
	for _, c := range e.Changes {
		switch c.Field {
		case "assigned_to":
			was.AssignedTo, now.AssignedTo = c.Old, c.New
		case "co_assignees":
			// An empty list is "", which leaves nil.
			_, _ = json.Unmarshal([]byte(c.Old), &was.CoAssignees), json.Unmarshal([]byte(c.New), &now.CoAssignees)
		}
	}
	// To be named is news even to someone whose team had the topic.
	alone := a
	alone.Teams = nil
	return a.assigned(t) && (a.assigned(&now) && !a.assigned(&was) || alone.assigned(&now) && !alone.assigned(&was))
}

// newMentions returns those whom an event's text names and did not name before.
func newMentions(e Event, members []Member) []Member {
	for _, c := range e.Changes {
		if c.Field == "comment" || c.Field == "description" {
			before := Mentions(c.Old, members)
			return slices.DeleteFunc(Mentions(c.New, members), func(m Member) bool { return slices.Contains(before, m) })
		}
	}
	return nil
}

// Reminded returns the assignees of a topic that is not yet settled.
func (p *Project) Reminded(t *Topic, listeners []Listener) []User {
	if p.State(t.StateName()).Category.Settled() {
		return nil
	}
	var users []User
	for _, l := range listeners {
		if l.Access.CanSee(t) && l.Access.assigned(t) {
			users = append(users, l.Member.User)
		}
	}
	return users
}
