package domain

import "strings"

// Category is how far along a status is, whatever a project calls it.
type Category string

// The categories.
const (
	CategoryOpen     Category = "open"
	CategoryActive   Category = "active"
	CategoryResolved Category = "resolved"
	CategoryClosed   Category = "closed"
)

// usualStatuses are the words of common tools, in English, Dutch, German, French and Norwegian.
var usualStatuses = map[Category][]string{
	CategoryActive:   {"in progress", "inprogress", "assigned", "in review", "in behandeling", "in bearbeitung", "en cours"},
	CategoryResolved: {"resolved", "solved", "fixed", "done", "opgelost", "gelöst", "erledigt", "résolu", "løst"},
	CategoryClosed: {
		"closed", "approved", "accepted", "rejected", "cancelled", "canceled", "gesloten", "geschlossen", "fermé", "lukket",
	},
}

// CategoryOf guesses the category from a status's name. An unknown status is open.
func CategoryOf(status string) Category {
	status = strings.ToLower(strings.TrimSpace(status))
	for category, names := range usualStatuses {
		for _, name := range names {
			if name == status {
				return category
			}
		}
	}
	return CategoryOpen
}

// Settled tells whether no more work is expected.
func (c Category) Settled() bool { return c == CategoryResolved || c == CategoryClosed }
