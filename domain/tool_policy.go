package domain

// ToolPolicy says how tools may sign in, besides API keys and the authorization code grant,
// which are always on. The zero value is the safe one.
type ToolPolicy struct {
	// Basic accepts an address and password on every request.
	Basic bool
	// Implicit and Password allow the OAuth2 grants of those names.
	Implicit bool
	Password bool
	// ClosedRegistration leaves it to admins to add clients.
	ClosedRegistration bool
}
