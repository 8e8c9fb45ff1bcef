package domain

import (
	"slices"
	"strings"
	"time"
)

// Project is a building project, as one actor sees it.
type Project struct {
	ID         string
	Name       string
	Extensions Extensions
	Settings   Settings
	// Teams are all of the project's teams, by name.
	Teams []Team
	// Ties holds the address of the member that a name from files stands for, by PersonKey.
	Ties    map[string]string
	Created time.Time
	// LastEvent is the number of the newest event in the project's log.
	LastEvent int64
	Access    Access
}

// Extensions are the values that a project's topics choose from, in the order to show them.
type Extensions struct {
	Types        []string `json:"types,omitempty"`
	Statuses     []string `json:"statuses,omitempty"`
	Priorities   []string `json:"priorities,omitempty"`
	Labels       []string `json:"labels,omitempty"`
	Stages       []string `json:"stages,omitempty"`
	SnippetTypes []string `json:"snippet_types,omitempty"`
	// Users are the assignees that files and tools have named. Members come on top of them.
	Users []string `json:"users,omitempty"`
}

// DefaultExtensions are the lists of a new project.
func DefaultExtensions() Extensions {
	return Extensions{
		Types:      []string{"Issue", "Clash", "Request", "Remark"},
		Statuses:   []string{"Open", "In Progress", "Resolved", "Closed"},
		Priorities: []string{"Critical", "High", "Normal", "Low"},
	}
}

// Adopt appends the values of other that e lacks, and tells whether there were any.
func (e *Extensions) Adopt(other Extensions) bool {
	grew := false
	add := func(list *[]string, values []string) {
		for _, value := range values {
			if strings.TrimSpace(value) != "" && !slices.Contains(*list, value) {
				*list, grew = append(slices.Clip(*list), value), true
			}
		}
	}
	add(&e.Types, other.Types)
	add(&e.Statuses, other.Statuses)
	add(&e.Priorities, other.Priorities)
	add(&e.Labels, other.Labels)
	add(&e.Stages, other.Stages)
	add(&e.SnippetTypes, other.SnippetTypes)
	add(&e.Users, other.Users)
	return grew
}

// Public returns the statuses, and those other values that one of the topics shows to every member.
func (e Extensions) Public(topics []*Topic) Extensions {
	var shown Project
	for _, t := range topics {
		shown.Adopt(t)
	}
	among := func(list, used []string) []string {
		return slices.DeleteFunc(slices.Clone(list), func(value string) bool { return !slices.Contains(used, value) })
	}
	used := shown.Extensions
	return Extensions{
		Statuses: e.Statuses, Types: among(e.Types, used.Types), Priorities: among(e.Priorities, used.Priorities),
		Labels: among(e.Labels, used.Labels), Stages: among(e.Stages, used.Stages),
		SnippetTypes: among(e.SnippetTypes, used.SnippetTypes), Users: among(e.Users, used.Users),
	}
}

// UsedValues returns the values that the topic takes from its project's lists.
func (t *Topic) UsedValues() Extensions {
	used := Extensions{
		Types: []string{t.Type}, Statuses: []string{t.Status}, Priorities: []string{t.Priority},
		Labels: t.Labels, Stages: []string{t.Stage}, Users: []string{t.AssignedTo},
	}
	if t.Snippet != nil {
		used.SnippetTypes = []string{t.Snippet.Type}
	}
	return used
}

// ProjectSummary is a project with what its card shows.
type ProjectSummary struct {
	*Project
	Topics       int
	LastActivity time.Time
	// Cover is the number of the first topic with a snapshot, or 0.
	Cover int64
}

// Assignees lists the members' addresses and the teams' names, then the other people that files and tools have named.
func (p *Project) Assignees(members []Member) []string {
	var people []string
	seen := map[string]bool{}
	for _, m := range members {
		people, seen[m.User.Email] = append(people, m.User.Email), true
	}
	for _, team := range p.Teams {
		people, seen[strings.ToLower(team.Name)] = append(people, team.Name), true
	}
	for _, person := range p.Extensions.Users {
		if key := strings.ToLower(person); !seen[key] && p.Ties[key] == "" {
			people, seen[key] = append(people, person), true
		}
	}
	return people
}

// Draft is a new topic with the project's first type and status.
func (p *Project) Draft() *Topic {
	t := &Topic{}
	if len(p.Extensions.Types) > 0 {
		t.Type = p.Extensions.Types[0]
	}
	if states := p.States(); len(states) > 0 {
		t.Enter(states[0])
	}
	return t
}
