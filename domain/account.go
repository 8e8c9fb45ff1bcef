package domain

import "time"

// Account is a user with the ways in which they sign in.
type Account struct {
	User
	Standing
	HasPassword  bool
	SingleSignOn bool
	// TwoStep says that signing in also takes a code. RecoveryCodes counts those still unused.
	TwoStep       bool
	RecoveryCodes int
}

// AccountChange is something that a site admin does to an account.
type AccountChange string

// The changes. Each is also its own name in the audit log, after "account.".
const (
	Deactivate   AccountChange = "deactivated"
	Reactivate   AccountChange = "reactivated"
	MakeAdmin    AccountChange = "made-admin"
	UnmakeAdmin  AccountChange = "no-longer-admin"
	VouchAddress AccountChange = "address-confirmed"
	EndTwoStep   AccountChange = "two-step-off"
	UnlinkSignOn AccountChange = "single-sign-on-unlinked"
)

// SignIn is the outcome of a right password or a provider's word: the User or, if a code must
// follow, the Challenge to send with that code.
type SignIn struct {
	User      User
	Challenge string
}

// Browser is one of a user's sessions.
type Browser struct {
	ID string
	Peer
	Started time.Time
	// Current marks the session that asks.
	Current bool
}

// Identity is who an OpenID Connect provider says that someone is.
type Identity struct {
	Issuer, Subject string
	Email, Name     string
	EmailVerified   bool
}

// Invitation lets its holder join a project.
type Invitation struct {
	ID string
	// Email is the one address that can use it, once. If empty, anyone can until it expires.
	Email string
	Role  Role
	// TeamID, if set, is a team to join as well.
	TeamID string
	// Mailed says that the link goes to Email and is shown to nobody else.
	Mailed bool

	ProjectID, ProjectName string
	Inviter                string // a name or an address
	Uses                   int
	Expires                time.Time
}
