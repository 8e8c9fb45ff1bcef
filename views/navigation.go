package views

import (
	"cmp"
	"context"
	"slices"

	"bcfhub/domain"
)

// link is an entry in one of the navigation lists, which a page's file may add to in init.
type link struct {
	order int
	label string
	icon  string
	// path is absolute, or relative to the project. also lists other paths that mark it as current.
	path string
	also []string
	// role or admin, if set, is what it takes to see the link.
	role  domain.Role
	admin bool
}

var projectLinks = []link{
	{order: 10, label: "Topics", icon: "list", path: "topics"},
	{order: 30, label: "Viewer", icon: "cube", path: "viewer"},
	{order: 50, label: "Models", icon: "layers", path: "models", also: []string{"elements"}},
	{order: 60, label: "Import & export", icon: "exchange", path: "exchange", also: []string{"conflicts"}},
	{order: 90, label: "Settings", icon: "sliders", path: "settings", also: []string{"members", "connect"}},
}

var settingsLinks = []link{
	{order: 10, label: "General", path: "settings"},
	{order: 50, label: "Members", path: "members"},
	{order: 80, label: "Connect a tool", path: "connect"},
}

var accountLinks = []link{
	{order: 10, label: "Account", icon: "user", path: "/account"},
	{order: 30, label: "Keys and tools", icon: "key", path: "/account/tools"},
	{order: 60, label: "Users", icon: "users", path: "/admin/users", admin: true},
	{order: 70, label: "OAuth clients", icon: "plug", path: "/admin/clients", admin: true},
}

type shownLink struct {
	label, icon, href string
	current           bool
}

// shown returns the links that the reader may follow. The one with the longest match is current.
func shown(ctx context.Context, links []link) []shownLink {
	f := frame(ctx)
	absolute := func(path string) string {
		if path[0] == '/' {
			return path
		}
		return here(ctx) + "/" + path
	}
	var result []shownLink
	best, longest := -1, 0
	for _, l := range slices.SortedStableFunc(slices.Values(links), func(a, b link) int { return cmp.Compare(a.order, b.order) }) {
		if l.admin && !f.User.Admin || l.role != "" && !can(ctx, l.role) {
			continue
		}
		for _, path := range append([]string{l.path}, l.also...) {
			if path = absolute(path); under(f.Path, path) && len(path) > longest {
				best, longest = len(result), len(path)
			}
		}
		result = append(result, shownLink{label: l.label, icon: l.icon, href: absolute(l.path)})
	}
	if best >= 0 {
		result[best].current = true
	}
	return result
}
