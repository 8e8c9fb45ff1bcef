package domain

import "time"

// AuditEntry is one line of the hub's record of who got in, who was let in, and what was taken out.
type AuditEntry struct {
	ID int64
	At time.Time
	// Action is like "key.created". The part before the dot is one of AuditAreas.
	Action string
	// Actor is an e-mail address, Via the key or tool, and Address the network address.
	Actor, Via, Address    string
	ProjectID, ProjectName string
	Subject, Detail        string
}

// AuditAreas are the groups of actions, with their labels.
var AuditAreas = [][2]string{
	{"sign-in", "Sign-ins"}, {"account", "Accounts"}, {"member", "Members and roles"}, {"invitation", "Invitations"},
	{"team", "Teams"}, {"project", "Projects"}, {"key", "Keys"}, {"tool", "Tools"}, {"export", "Exports"},
}

// AuditFilter selects entries. What is not set matches all.
type AuditFilter struct {
	Area string
	// Text is looked for in the actor, the subject, the project's name and the network address.
	Text string
	// Before is the ID below which to start.
	Before int64
}
