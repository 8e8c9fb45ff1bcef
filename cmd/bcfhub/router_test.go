package main

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"bcfhub/domain"
)

// A new route needs no entry here: it must then ask for a sign-in, and if it writes to a project,
// refuse everyone below an editor. These patterns name the routes that differ, as "METHOD /path".
var (
	publicRoutes = anyOf(
		`GET /(healthz|readyz|static/\*|api/docs|api/openapi\.json|\.well-known/.*)?`,
		`GET /(bcf|foundation)/(versions|[\d.]+/auth)`,
		`(GET|POST) /(login(/code)?|setup|forgot|reset|invite|unsubscribe)`, `GET /login/sso(/callback)?`,
		`GET /oauth2/authorize`, `POST /oauth2/(token|revoke|register)`,
	)
	// personalWrites change only what is the member's own, so a viewer may, in an archived project too.
	personalWrites  = anyOf(`POST .*/topics/:\w+/(follow|seen)`, `POST .*/topics/views(/.*)?`)
	responderWrites = anyOf(`POST .*/topics/:\w+/(comments|viewpoints)`, `POST .*/viewer/captures`, `POST .*/topics/bulk(/.*)?`, `\w+ .*/groups/:\w+/answers(/.*)?`, `POST .*/decisions`)
	// attendeeWrites are open to a viewer, but not in an archived project.
	attendeeWrites    = anyOf(`POST .*/meetings/:\w+/attendees`)
	coordinatorWrites = anyOf(
		`\w+ .*/(members|teams|settings|archived|webhooks)(/.*)?`, `PUT /bcf/[\d.]+/projects/:\w+`,
		// The test's comments and viewpoints are somebody else's.
		`(PUT|DELETE) .*/(comments|viewpoints)/:\w+`, `POST .*/comments/:\w+(/delete)?`,
		`DELETE .*/topics/:\w+`, `POST .*/(topics|models)/:\w+/(delete|restore)`, `POST .*/topics/bin`,
		`DELETE .*/meetings/:\w+`, `POST .*/meetings/:\w+/delete`, `POST .*/exchange/:\w+/undo`, `POST .*/conflicts(/.*)?`,
	)
	// archivedWrites reopen a project, or shut people out of it.
	archivedWrites = anyOf(`\w+ .*/archived?`, `POST .*/members/(remove|withdraw)`, `DELETE .*/(members|webhooks)/:\w+`, `POST .*/webhooks/:\w+/remove`)
)

func anyOf(patterns ...string) *regexp.Regexp {
	return regexp.MustCompile("^(" + strings.Join(patterns, "|") + ")$")
}

type route struct {
	method, path string
	api          bool
}

func (r route) String() string  { return r.method + " " + constraint.ReplaceAllString(r.path, "") }
func (r route) reads() bool     { return r.method == "GET" }
func (r route) inProject() bool { return strings.Contains(r.path, "/projects/:") }

func (r route) is(named *regexp.Regexp) bool { return named.MatchString(r.String()) }

func (r route) leastRole() domain.Role {
	switch {
	case r.reads() || r.is(personalWrites) || r.is(attendeeWrites):
		return domain.Viewer
	case r.is(responderWrites):
		return domain.Responder
	case r.is(coordinatorWrites):
		return domain.Coordinator
	}
	return domain.Editor
}

var (
	constraint = regexp.MustCompile(`<[^>]*>`)
	parameter  = regexp.MustCompile(`([\w-]+)/:(\w+)(<[^>]*>)?`)
)

// fill returns the route's path in the site's own project.
func (s *site) fill(r route, with ids) string {
	return parameter.ReplaceAllStringFunc(r.path, func(part string) string {
		match := parameter.FindStringSubmatch(part)
		kind, fallback := match[1], "1"
		if strings.Contains(part, "guid") {
			fallback = "00000000-0000-4000-8000-000000000001"
		}
		if kind == "topics" && match[3] == "<int>" {
			kind = "number"
		} else if kind == "documents" && strings.Contains(r.path, "/topics/") {
			kind = "document_references"
		}
		fixed := ids{"projects": s.project, "members": "spare@example.org", "fields": "title"}
		if kind == "elements" {
			fixed[kind] = s.first("SELECT min(global_id) FROM topic_elements WHERE project_id = ?", s.project)
		}
		return match[1] + "/" + cmp.Or(with[kind], fixed[kind], fallback)
	})
}

// routes lists all that the router has, but for the handlers that only say "no such route or method".
func (s *site) routes() (routes []route) {
	seen := map[route]bool{}
	for _, added := range s.app.GetRoutes(true) {
		r := route{method: added.Method, path: added.Path}
		if seen[r] || slices.Contains([]string{"HEAD", "OPTIONS", "CONNECT", "TRACE"}, r.method) {
			continue
		}
		seen[r] = true
		answer := s.send(caller{}, r, s.fill(r, s.own), nil)
		r.api = answer.header.Get("Access-Control-Allow-Origin") != "" || r.path == "/metrics"
		if answer.status == 405 || strings.Contains(answer.body, "There is no such route") {
			continue
		}
		routes = append(routes, r)
		if !r.is(publicRoutes) && !answer.asksSignIn() {
			s.Errorf("%s answers a stranger with %d", r, answer.status)
		}
		s.wantNo(answer, "a stranger", r, ownMark, restrictedMark, foreignMark)
	}
	return routes
}

func (a reply) asksSignIn() bool {
	return a.status == 401 || a.status == 303 && strings.HasPrefix(a.header.Get("Location"), "/login?")
}

// wantNo also holds every reply to the rules that have no exceptions.
func (s *site) wantNo(a reply, who string, r route, texts ...string) {
	s.Helper()
	if a.status >= 500 {
		s.Errorf("%s fails for %s with %d", r, who, a.status)
	}
	for _, text := range texts {
		if at := strings.Index(a.body, text); at >= 0 {
			s.Errorf("%s shows %s: %q", r, who, a.body[max(0, at-60):min(len(a.body), at+60)])
		}
	}
	inert := strings.HasPrefix(a.header.Get("Content-Disposition"), "attachment") || slices.Contains([]string{"image/png", "image/jpeg"}, a.header.Get("Content-Type"))
	guarded := a.header.Get("X-Content-Type-Options") == "nosniff" && strings.Contains(a.header.Get("Content-Security-Policy"), "sandbox")
	if strings.Contains(a.body, uploadedPage) && (!inert || !guarded) {
		s.Errorf("%s sends an upload that could run as a page: %v", r, a.header)
	}
}

// wantRefused tries a write that must fail and leave no event.
func (s *site) wantRefused(c caller, r route) {
	s.Helper()
	const events = "SELECT sum(last_event) FROM projects"
	before := s.first(events)
	a := s.send(c, r, s.fill(r, s.own), s.own)
	if a.status < 400 || s.first(events) != before {
		s.Errorf("%s lets %s through, with %d", r, c.name, a.status)
	}
	s.wantNo(a, c.name, r, restrictedMark, foreignMark)
}

func TestEveryRoute(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	roles := map[domain.Role]caller{}
	for _, role := range domain.Roles {
		roles[role] = s.member(string(role), s.project, role)
	}
	s.team = s.addTeam(s.project, "Staff", "responder@example.org", "editor@example.org")
	// The coordinator is in both projects, so nothing but the path keeps them apart.
	coordinator := s.member(string(domain.Coordinator), s.other, domain.Coordinator)
	all := s.routes()
	var reads, writes []route
	for _, r := range all {
		if r.reads() && !r.is(publicRoutes) {
			reads = append(reads, r)
		} else if !r.reads() && r.inProject() {
			writes = append(writes, r)
		}
	}

	s.tryOutsiders(all, s.member("outsider", s.other, domain.Coordinator), s.withKey(coordinator, domain.Key{Name: "another project's key", ProjectID: s.other}))
	s.tryReads(reads, roles)
	s.tryHiddenIDs(all, roles[domain.Editor], s.restricted, restrictedMark)
	s.tryHiddenIDs(all, coordinator, s.foreign, foreignMark)
	s.tryRefusedWrites(all, roles)
	done := s.tryAllowedWrites(writes, roles)
	t.Logf("%d routes: %d reads behind a sign-in, %d writes to a project, of which %d succeed for the least role", len(all), len(reads), len(writes), done)
	if done < len(writes)/2 {
		t.Error("too few writes succeed for their refusals to mean much: give send more fields")
	}
}

func (s *site) tryOutsiders(routes []route, callers ...caller) {
	for _, c := range callers {
		for _, r := range routes {
			admin := strings.Contains(r.path, "/admin/") || r.path == "/metrics"
			if !r.reads() && !r.inProject() && !admin {
				continue
			}
			a := s.send(c, r, s.fill(r, s.own), s.own)
			if !r.api && c.cookie == "" {
				if !r.is(publicRoutes) && !a.asksSignIn() {
					s.Errorf("the page %s takes a key", r)
				}
			} else if r.inProject() && a.status != 404 || admin && a.status != 403 {
				s.Errorf("%s answers %s with %d", r, c.name, a.status)
			}
			s.wantNo(a, c.name, r, ownMark, restrictedMark)
		}
	}
}

func (s *site) tryReads(routes []route, roles map[domain.Role]caller) {
	insider, shown := s.member("insider", s.project, domain.Editor), 0
	hidden := []string{restrictedMark, foreignMark, s.restricted["topics"], s.restricted["documents"], s.restricted["comments"]}
	for _, r := range routes {
		paths := []string{s.fill(r, s.own)}
		if strings.HasSuffix(r.path, "/topics/:number<int>") {
			paths = append(paths, paths[0]+"?meeting="+s.own["meetings"])
		} else if strings.HasSuffix(r.path, "/export") {
			for _, format := range []string{"bcf-3.0", "csv", "xlsx"} {
				paths = append(paths, paths[0]+"?format="+format, paths[0]+"?format="+format+"&topic="+s.restricted["number"])
			}
		} else if !r.api && !strings.Contains(r.path, "/topics/:") {
			paths = append(paths, paths[0]+"?q="+restrictedMark[:6])
		}
		for _, path := range paths {
			for _, role := range domain.Roles[:3] {
				s.wantNo(s.send(roles[role], r, path, nil), string(role), r, hidden...)
			}
			if strings.Contains(s.send(insider, r, path, nil).body, restrictedMark) {
				shown++
			}
			if a := s.send(roles[domain.Coordinator], r, path, nil); r.inProject() {
				s.wantNo(a, "coordinator", r, foreignMark)
			}
		}
	}
	if shown < 10 {
		s.Errorf("only %d replies show the restricted topic to its team, so its absence from others proves little", shown)
	}
}

// tryHiddenIDs wants what is hidden to be answered just as what does not exist, alone or under a visible parent.
func (s *site) tryHiddenIDs(routes []route, c caller, hidden ids, mark string) {
	absent := ids{}
	for kind, id := range hidden {
		if absent[kind] = "999999"; domain.IsGUID(id) {
			absent[kind] = domain.NewGUID()
		}
	}
	underOwnTopic := func(children ids) ids {
		children = maps.Clone(children)
		children["topics"], children["number"] = s.own["topics"], s.own["number"]
		return children
	}
	for _, r := range routes {
		for _, pair := range [][2]ids{{hidden, absent}, {underOwnTopic(hidden), underOwnTopic(absent)}} {
			path, nowhere := s.fill(r, pair[0]), s.fill(r, pair[1])
			// Writes to several topics take theirs in the body.
			if path == nowhere && (r.reads() || !r.is(responderWrites) || strings.Contains(r.path, "/topics/:")) {
				continue
			}
			a, want := s.send(c, r, path, pair[0]), s.send(c, r, nowhere, pair[1])
			if a.status != want.status {
				s.Errorf("%s answers %d for a %s id, and %d for one that does not exist", r, a.status, mark, want.status)
			}
			s.wantNo(a, c.name, r, mark)
		}
	}
}

func (s *site) tryRefusedWrites(routes []route, roles map[domain.Role]caller) {
	coordinator := roles[domain.Coordinator]
	readOnly, forged := s.withKey(coordinator, domain.Key{Name: "a read-only key", ReadOnly: true}), caller{name: "a form without its token", cookie: coordinator.cookie}
	routes = slices.DeleteFunc(slices.Clone(routes), func(r route) bool { return r.reads() || r.is(publicRoutes) })
	for _, r := range routes {
		s.wantRefused(readOnly, r)
		s.wantRefused(forged, r)
		for _, role := range domain.Roles[:slices.Index(domain.Roles, r.leastRole())] {
			if r.inProject() {
				s.wantRefused(roles[role], r)
			}
		}
	}
	s.check(s.store.ArchiveProject(s.Context(), domain.Operator(), s.project, true))
	coordinator.name = "the coordinator of an archived project"
	for _, r := range routes {
		if r.inProject() && !r.is(personalWrites) && !r.is(archivedWrites) {
			s.wantRefused(coordinator, r)
		}
	}
}

// tryAllowedWrites gives each write a topic of its own, and counts those that succeed.
func (s *site) tryAllowedWrites(routes []route, roles map[domain.Role]caller) (done int) {
	for _, r := range routes {
		s.check(s.store.ArchiveProject(s.Context(), domain.Operator(), s.project, false))
		with, c := maps.Clone(s.own), roles[r.leastRole()]
		maps.Copy(with, s.addTopic(s.project, ownMark, domain.Topic{Related: []string{s.own["topics"], s.restricted["topics"]}}))
		if strings.Contains(r.path, "/meetings/") {
			with["meetings"] = s.addMeeting(s.project)
		}
		a := s.send(c, r, s.fill(r, with), with)
		if a.status < 400 {
			done++
		} else if a.status == 403 {
			s.Errorf("%s refuses the %s: name it among the routes of a higher role. %.200s", r, c.name, a.body)
		}
		if r.leastRole() != domain.Coordinator {
			s.wantNo(a, c.name, r, restrictedMark, s.restricted["topics"])
		}
	}
	return done
}
