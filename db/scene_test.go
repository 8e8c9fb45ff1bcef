package db_test

import (
	"testing"

	"bcfhub/db"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
)

// scene is a project with one member of each role, and a user who is none.
type scene struct {
	*db.Store
	url, project                                     string
	viewer, responder, editor, coordinator, outsider domain.Actor
}

func newScene(t *testing.T) scene {
	t.Helper()
	t.Parallel()
	url := dbtest.URL(t)
	s := scene{Store: dbtest.Open(t, url), url: url}
	s.project = got(s.CreateProject(t.Context(), domain.Operator(), "Tower"))(t).ID
	other := got(s.CreateProject(t.Context(), domain.Operator(), "Other"))(t).ID
	join := func(project, name string, role domain.Role) domain.Actor {
		email := name + "@example.org"
		wantCode(t, s.SetMember(t.Context(), domain.Operator(), project, email, role), "")
		return domain.Actor{User: got(s.UserByEmail(t.Context(), email))(t), Source: domain.SourceWeb}
	}
	s.viewer = join(s.project, "viewer", domain.Viewer)
	s.responder = join(s.project, "responder", domain.Responder)
	s.editor = join(s.project, "editor", domain.Editor)
	s.coordinator = join(s.project, "coordinator", domain.Coordinator)
	s.outsider = join(other, "outsider", domain.Coordinator)
	return s
}

func (s scene) raise(t *testing.T, topic domain.Topic) *domain.Topic {
	t.Helper()
	return got(s.CreateTopic(t.Context(), s.editor, s.project, &topic))(t)
}

// got ends the test if the call that it wraps failed.
func got[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		wantCode(t, err, "")
		return value
	}
}

func wantCode(t *testing.T, err error, code domain.Code) {
	t.Helper()
	if domain.CodeOf(err) != code {
		t.Fatalf("got error %v (%s), want code %q", err, domain.CodeOf(err), code)
	}
}
