package domain

import (
	"strings"
	"time"

	"github.com/google/uuid"
)

// NewGUID returns a random GUID.
func NewGUID() string { return uuid.NewString() }

// CanonicalGUID returns the form in which GUIDs are stored and compared: lower case, with
// hyphens and without braces. Text that is no GUID is only trimmed and lowered.
func CanonicalGUID(s string) string {
	s = strings.TrimSpace(s)
	if id, err := uuid.Parse(s); err == nil {
		return id.String()
	}
	return strings.ToLower(s)
}

// IsGUID tells whether s is a GUID in any common spelling.
func IsGUID(s string) bool { return uuid.Validate(strings.TrimSpace(s)) == nil }

// Instant returns t as the hub keeps it: UTC, to the microsecond.
func Instant(t time.Time) time.Time { return t.UTC().Truncate(time.Microsecond) }
