package main

import (
	"archive/zip"
	"bytes"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strconv"
	"strings"
	"testing"

	"github.com/gofiber/fiber/v2"
	"github.com/uptrace/bun"

	"bcfhub/db"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/metrics"
	"bcfhub/transport"
)

// Every text of a marked topic holds its mark, so that a reply can be searched for it.
const (
	ownMark        = "zzown"
	restrictedMark = "zzrestricted"
	foreignMark    = "zzforeign"
	uploadedPage   = "<html><script>uploaded()</script>"
)

// site is the whole router on two sample projects.
type site struct {
	*testing.T
	app     *fiber.App
	store   *db.Store
	sql     *bun.DB
	project string
	other   string
	// team is one to which any writer may restrict a topic.
	team         string
	own, foreign ids
	restricted   ids
}

// ids are values for a route's parameters, by the path segment before each.
type ids map[string]string

// caller holds a session and a key of one user, or only one of them, or neither.
type caller struct {
	name, cookie, csrf, key string
	user                    domain.User
}

type reply struct {
	status int
	header http.Header
	// body is unzipped, if it was an archive.
	body string
}

func (s *site) check(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func newSite(t *testing.T) *site {
	address := dbtest.URL(t)
	s := &site{T: t, store: dbtest.Open(t, address), sql: dbtest.SQL(t, address)}
	s.app = transport.NewApp(transport.Config{Log: slog.New(slog.DiscardHandler)})
	mountHealth(s.app, s.store)
	t.Cleanup(mountSettings{metrics: metrics.New(s.store, "")}.mount(s.app, s.store))
	for _, id := range []*string{&s.project, &s.other} {
		p, err := importexport.AddSample(t.Context(), s.store, domain.Operator())
		s.check(err)
		*id = p.ID
	}
	s.member("insider", s.project, domain.Editor)
	team := s.addTeam(s.project, "Insiders", "insider@example.org")
	s.restricted = s.addTopic(s.project, restrictedMark, domain.Topic{Own: domain.Own{RestrictedTo: []string{team}}})
	s.own = s.projectIDs(s.project, s.addTopic(s.project, ownMark, domain.Topic{Related: []string{s.restricted["topics"]}}))
	s.foreign = s.projectIDs(s.other, s.addTopic(s.other, foreignMark, domain.Topic{}))
	s.foreign["number"] = "9999" // numbers are not unique across projects
	return s
}

func (s *site) addTeam(project, name string, members ...string) string {
	team, err := s.store.SaveTeam(s.Context(), domain.Operator(), project, domain.Roster{Name: name, Members: members})
	s.check(err)
	return team.ID
}

func (s *site) addTopic(project, mark string, draft domain.Topic) ids {
	file, err := s.store.Blobs().Put(s.Context(), strings.NewReader(uploadedPage+mark))
	s.check(err)
	document, err := s.store.AddDocument(s.Context(), domain.Operator(), project, domain.Document{Filename: mark + ".html", Content: file})
	s.check(err)
	draft.Title, draft.Description, draft.Status, draft.Stage, draft.Labels = mark, mark, "Open", mark, []string{mark}
	draft.AssignedTo, draft.Comments = mark+"@example.org", []domain.Comment{{Text: mark}}
	draft.Snippet = &domain.Snippet{Type: mark, Reference: mark + ".html", Content: file}
	draft.DocumentRefs = []domain.DocumentRef{{DocumentGUID: document.GUID}}
	draft.Viewpoints = []domain.Viewpoint{{
		Snapshot: file, Selection: []domain.Component{{IfcGUID: s.first("SELECT min(global_id) FROM topic_elements WHERE project_id = ?", project)}},
		Camera: &domain.Camera{Direction: domain.Vector{X: 1}, Up: domain.Vector{Z: 1}},
	}}
	t, err := s.store.CreateTopic(s.Context(), domain.Operator(), project, &draft)
	s.check(err)
	return ids{
		"topics": t.GUID, "number": strconv.FormatInt(t.Number, 10), "comments": t.Comments[0].GUID, "viewpoints": t.Viewpoints[0].GUID,
		"documents": document.GUID, "document_references": t.DocumentRefs[0].GUID, "bitmaps": file.Hash,
	}
}

func (s *site) projectIDs(project string, topic ids) ids {
	topic["teams"] = s.addTeam(project, "Spare")
	topic["models"] = s.first("SELECT min(id) FROM models WHERE project_id = ?", project)
	topic["exchange"] = s.first("SELECT min(id) FROM exchanges WHERE project_id = ?", project)
	topic["exports"] = topic["exchange"]
	topic["meetings"] = s.addMeeting(project)
	return topic
}

// addMeeting starts one on the marked topics. It shows the oldest, which may be the restricted one, and has a decision on it.
func (s *site) addMeeting(project string) string {
	marked := domain.Query{Filter: domain.Compare("title", domain.OpStartsWith, "zz"), Top: new(2)}
	m, err := s.store.StartMeeting(s.Context(), domain.Operator(), project, "Review", marked)
	s.check(err)
	_, err = s.store.Decide(s.Context(), domain.Operator(), project, m.ID, domain.ByNumber(m.Showing), m.Agenda[0].Title, "")
	s.check(err)
	return strconv.FormatInt(m.ID, 10)
}

func (s *site) first(query string, args ...any) (value string) {
	s.check(s.sql.QueryRow(query, args...).Scan(&value))
	return value
}

func (s *site) member(name, project string, role domain.Role) caller {
	s.check(s.store.SetMember(s.Context(), domain.Operator(), project, name+"@example.org", role))
	user, err := s.store.UserByEmail(s.Context(), name+"@example.org")
	s.check(err)
	return s.signIn(s.withKey(caller{name: name, user: user}, domain.Key{Name: name}))
}

func (s *site) withKey(of caller, key domain.Key) caller {
	secret, err := s.store.CreateKey(s.Context(), domain.Actor{User: of.user}, key)
	s.check(err)
	return caller{name: key.Name, user: of.user, key: secret}
}

func (s *site) signIn(c caller) caller {
	token, session, err := s.store.CreateSession(s.Context(), c.user.ID)
	s.check(err)
	c.cookie, c.csrf = "bcfhub_session="+token, session.CSRF
	return c
}

// send gives a write the fields that most routes want, so that few refuse it for its content alone.
func (s *site) send(c caller, r route, path string, with ids) reply {
	fields := map[string]any{
		"name": "New " + domain.NewGUID(), "title": "New", "text": "New", "comment": "New", "email": "spare@example.org", "role": "viewer",
		"value": "New", "seen": ownMark, "from": s.project, "field": "title", "topic": with["number"], "discipline": "New", "side": "hub",
		"document_guid": s.own["documents"], "description": "New", "team": s.team, "team_ids": []string{s.team},
	}
	body, mediaType := domain.JSONText(fields), fiber.MIMEApplicationJSON
	if !r.api {
		form := url.Values{}
		for name, value := range fields {
			if text, ok := value.(string); ok {
				form.Set(name, text)
			}
		}
		body, mediaType = form.Encode(), fiber.MIMEApplicationForm
	} else if strings.HasSuffix(path, "/files") || strings.HasSuffix(path, "/related_topics") {
		body = `[{"filename": "new.ifc", "related_topic_guid": "` + domain.NewGUID() + `"}]`
	}
	if r.reads() {
		body = ""
	}
	request := httptest.NewRequest(r.method, path, strings.NewReader(body))
	for name, value := range map[string]string{"Content-Type": mediaType, "Cookie": c.cookie, "X-CSRF-Token": c.csrf, "Authorization": "Bearer " + c.key} {
		request.Header.Set(name, value)
	}
	response, err := s.app.Test(request, -1)
	s.check(err)
	defer func() { _ = response.Body.Close() }()
	content, err := io.ReadAll(response.Body)
	s.check(err)
	return reply{response.StatusCode, response.Header, s.unzipped(content)}
}

func (s *site) unzipped(content []byte) string {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return string(content)
	}
	var text strings.Builder
	for _, entry := range archive.File {
		file, err := entry.Open()
		s.check(err)
		text.WriteString(entry.Name)
		_, err = io.Copy(&text, file)
		s.check(err)
	}
	return text.String()
}
