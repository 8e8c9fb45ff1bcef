package db_test

import (
	"testing"

	"bcfhub/domain"
)

func TestUnlinkingLetsANewSubjectIn(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	user, email := s.editor, s.editor.User.Email
	signOn := func(subject string) (domain.SignIn, error) {
		return s.SignInAs(ctx, domain.Identity{Issuer: "https://id.example.org", Subject: subject, Email: email, EmailVerified: true}, false, "")
	}
	change := func(email string, to domain.AccountChange) error {
		return s.ChangeAccount(ctx, domain.Operator(), email, to)
	}
	wantCode(t, change(email, domain.UnlinkSignOn), domain.Conflict)
	got(signOn("old"))(t)
	session, _, err := s.CreateSession(ctx, user.User.ID)
	wantCode(t, err, "")
	key := got(s.CreateKey(ctx, user, domain.Key{Name: "script"}))(t)
	wantCode(t, failure(signOn("new")), domain.Forbidden)

	wantCode(t, s.ChangeAccount(ctx, s.coordinator, email, domain.UnlinkSignOn), domain.Forbidden)
	wantCode(t, change(email, domain.MakeAdmin), "")
	wantCode(t, change(email, domain.UnlinkSignOn), domain.Conflict) // the only admin
	got(s.CreateUser(ctx, domain.Operator(), "admin@example.org", "", goodPassword, true))(t)
	wantCode(t, change(email, domain.UnlinkSignOn), "")

	wantCode(t, failure(s.Session(ctx, session)), domain.Unauthorized)
	wantCode(t, failure(s.BearerActor(ctx, key)), domain.Unauthorized)
	if now := got(signOn("new"))(t).User; now.ID != user.User.ID || now.Admin {
		t.Errorf("the new subject signed in as %+v", now)
	}
	wantCode(t, failure(signOn("old")), domain.Forbidden)
}
