package domain

import (
	"crypto/sha256"
	"encoding/hex"
	"time"
)

// Caller is one tool as the API sees it: a user's key or OAuth2 client, and the program that
// sends it. One who is not signed in has only the Agent.
type Caller struct{ Email, Via, Agent string }

// ID is the same on every node.
func (c Caller) ID() string {
	sum := sha256.Sum256([]byte(c.Email + "\x00" + c.Via + "\x00" + c.Agent))
	return hex.EncodeToString(sum[:8])
}

// RefusedCaller is the error for a key or token that is known, but no longer good.
type RefusedCaller struct {
	Email, Via string
	Reason     error
}

func (e *RefusedCaller) Error() string { return e.Reason.Error() }
func (e *RefusedCaller) Unwrap() error { return e.Reason }

// ToolRequest is one answered request to the API.
type ToolRequest struct {
	Caller
	At     time.Time
	Took   time.Duration
	Method string
	// Route is the pattern that Path matched.
	Route, Path string
	Status      int
	// Request is the id under which the log has it.
	Request string
	Address string
	// Message is what the tool was told of a failure.
	Message string
}

// Failed tells whether the tool did not get what it asked for.
func (r ToolRequest) Failed() bool { return r.Status >= 400 }

// ToolUse sums up one tool's requests in a period.
type ToolUse struct {
	Caller
	Seen               time.Time
	Requests, Failures int64
	// LastFailure is nil if none is kept from the period.
	LastFailure *ToolRequest
}

// RouteUse sums up one tool's requests to one route.
type RouteUse struct {
	Route              string
	Requests, Failures int64
	Mean               time.Duration
}

// ToolReport is all that is known of one tool in a period.
type ToolReport struct {
	ToolUse
	Routes []RouteUse
	// Latest are its latest failures, newest first.
	Latest []ToolRequest
}

// ToolUseDays is how long the use of the API is kept.
const ToolUseDays = 30
