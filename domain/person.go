package domain

import (
	"slices"
	"strings"
)

// OutsidePerson is an author or assignee who is neither a member's address nor a team.
type OutsidePerson struct {
	Name string
	// Raised, Assigned and Comments count what bears the name.
	Raised, Assigned, Comments int
	// TiedTo is the address of the member that the name stands for, if any.
	TiedTo string
}

// PersonKey is the form in which the names of people and teams compare.
func PersonKey(name string) string { return strings.ToLower(strings.TrimSpace(name)) }

// NamesOf returns a member's address, and then the names that are tied to it.
func (p *Project) NamesOf(email string) []string {
	names := []string{email}
	for name, tied := range p.Ties {
		if tied == PersonKey(email) {
			names = append(names, name)
		}
	}
	slices.Sort(names[1:])
	return names
}

// Names returns each text that means the actor as an assignee: their address, the names tied to
// them, and their teams. They compare without case.
func (a Access) Names() []string {
	names := append([]string{a.Email}, a.Aliases...)
	for _, team := range a.Teams {
		names = append(names, team.Name)
	}
	return names
}

// SplitPeople takes apart a field in which a file has put several people. A comma alone does not
// split, since it also stands between a surname and a first name.
func SplitPeople(field string) []string {
	addresses := strings.Count(field, "@") > 1
	people := strings.FieldsFunc(field, func(r rune) bool { return r == ';' || r == ',' && addresses })
	return distinct(people, strings.TrimSpace)
}
