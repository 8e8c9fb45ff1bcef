package domain

import (
	"net/mail"
	"strings"
	"time"
	"unicode/utf8"
)

// User is an account. Topics name people by text, which is matched to Email without case.
type User struct {
	ID    string
	Email string // lower case
	Name  string
	Admin bool
}

// DisplayName is the name, or the address of a user who gave none.
func (u User) DisplayName() string {
	if u.Name != "" {
		return u.Name
	}
	return u.Email
}

// Member is a user's role in a project.
type Member struct {
	User User
	Role Role
	Standing
}

// Standing is what keeps an account from being an ordinary one.
type Standing struct {
	// Pending says that the address was made a member before anyone had an account for it.
	Pending bool
	// Unverified says that the account came of a copied link, and its address is not confirmed.
	Unverified  bool
	Deactivated bool
}

// Session is a browser's sign-in.
type Session struct {
	ID      string
	User    User
	CSRF    string
	Expires time.Time
}

// ParseEmail returns a bare address in lower case.
func ParseEmail(s string) (string, error) {
	s = strings.ToLower(strings.TrimSpace(s))
	if address, err := mail.ParseAddress(s); err != nil || address.Address != s || len(s) > 254 {
		return "", Errorf(Invalid, "%q is not an e-mail address. Write it like name@example.org.", s)
	}
	return s, nil
}

// The length of a password, in characters.
const (
	MinPassword = 8
	MaxPassword = 1024
)

// CheckPassword refuses a password that is too short or too long.
func CheckPassword(password string) error {
	if n := utf8.RuneCountInString(password); n < MinPassword || n > MaxPassword {
		return Errorf(Invalid, "A password needs %d to %d characters.", MinPassword, MaxPassword)
	}
	return nil
}
