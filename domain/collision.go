package domain

import (
	"crypto/sha256"
	"fmt"
)

// Collision says that someone changed a field while another was editing it.
type Collision struct {
	Field         Field
	Theirs, Yours string
}

func (c *Collision) Error() string {
	return fmt.Sprintf("%s was changed while you were editing it. Choose the value to keep.", c.Field.Label)
}

// Unwrap makes a Collision a Conflict.
func (c *Collision) Unwrap() error { return &Error{Code: Conflict, Message: c.Error()} }

// Replace sets the field to value, provided that it still has the value that its editor saw.
// Otherwise it returns a *Collision. Edits of different fields never collide.
func (f Field) Replace(t *Topic, seen, value string) error {
	current := f.Get(t)
	if err := f.Set(t, value); err != nil {
		return err
	}
	if Fingerprint(current) != seen && current != f.Get(t) {
		return &Collision{Field: f, Theirs: current, Yours: f.Get(t)}
	}
	return nil
}

// Fingerprint stands for a field's value in a form, which would not keep its line ends.
func Fingerprint(value string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(value)))[:16] }
