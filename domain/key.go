package domain

import (
	"strings"
	"time"
)

// Key is an API key, without its secret.
type Key struct {
	ID   string
	Name string
	// Hint is the end of the secret, by which its owner can tell keys apart.
	Hint        string
	ReadOnly    bool
	ProjectID   string // empty for all of the user's projects
	ProjectName string
	Created     time.Time
	Expires     time.Time // zero for never
	LastUsed    time.Time
}

// Validate refuses a key with no usable name.
func (k Key) Validate() error {
	if strings.TrimSpace(k.Name) == "" || !isLine(k.Name, 100) {
		return Errorf(Invalid, "A key needs a name: one line of at most 100 characters, such as the tool that will use it.")
	}
	return nil
}
