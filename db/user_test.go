package db_test

import (
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"bcfhub/db/dbtest"
	"bcfhub/domain"
)

const goodPassword = "a long café password"

func TestAccountsSignIn(t *testing.T) {
	t.Parallel()
	s, ctx := dbtest.New(t), t.Context()
	user, err := s.CreateUser(ctx, domain.Operator(), " Architect@Example.org", "Architect", goodPassword, false)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := s.Authenticate(ctx, "ARCHITECT@example.org", strings.Replace(goodPassword, "é", "e\u0301", 1)); err != nil || got != user {
		t.Errorf("in another case and Unicode form: %v, %v; want %v", got, err, user)
	}
	_, wrong := s.Authenticate(ctx, user.Email, "another password")
	for _, email := range []string{"nobody@example.org", "", "a\x00b@example.org", "\xff@example.org"} {
		if _, err := s.Authenticate(ctx, email, goodPassword); domain.CodeOf(err) != domain.Unauthorized || err.Error() != wrong.Error() {
			t.Errorf("%q: %v; want the answer to a wrong password", email, err)
		}
	}
	for name, c := range map[string]struct {
		actor                 domain.Actor
		email, name, password string
		want                  domain.Code
	}{
		"taken":          {domain.Operator(), user.Email, "", goodPassword, domain.Conflict},
		"short password": {domain.Operator(), "new@example.org", "", "short", domain.Invalid},
		"NUL in name":    {domain.Operator(), "new@example.org", "a\x00", goodPassword, domain.Invalid},
		"no admin":       {domain.Actor{User: user}, "new@example.org", "", goodPassword, domain.Forbidden},
		"read-only key":  {domain.Actor{User: domain.User{Admin: true}, ReadOnly: true}, "new@example.org", "", goodPassword, domain.Forbidden},
	} {
		if _, err := s.CreateUser(ctx, c.actor, c.email, c.name, c.password, true); domain.CodeOf(err) != c.want {
			t.Errorf("%s: %v; want %s", name, err, c.want)
		}
	}
	if users, err := s.Users(ctx, domain.Operator()); err != nil || len(users) != 1 || users[0].User != user {
		t.Errorf("Users = %v, %v", users, err)
	}
}

func TestAccountCompletesAnInvitedMember(t *testing.T) {
	t.Parallel()
	url, ctx := dbtest.URL(t), t.Context()
	s := dbtest.Open(t, url)
	var id string
	if err := dbtest.SQL(t, url).QueryRow(`INSERT INTO users (email) VALUES ('mep@example.org') RETURNING id`).Scan(&id); err != nil {
		t.Fatal(err)
	}
	if _, err := s.Authenticate(ctx, "mep@example.org", ""); domain.CodeOf(err) != domain.Unauthorized {
		t.Errorf("signing in without an account: %v", err)
	}
	if user, err := s.CreateUser(ctx, domain.Operator(), "mep@example.org", "MEP", goodPassword, false); err != nil || user.ID != id {
		t.Errorf("got %v, %v; want the id %s kept", user, err, id)
	}
}

func TestGuessingIsSlowedEvenInABurst(t *testing.T) {
	t.Parallel()
	url, ctx := dbtest.URL(t), t.Context()
	s := dbtest.Open(t, url)
	user, err := s.CreateUser(ctx, domain.Operator(), "a@example.org", "", goodPassword, false)
	if err != nil {
		t.Fatal(err)
	}
	var tried atomic.Int32
	var wg sync.WaitGroup
	for range 40 {
		wg.Go(func() {
			if _, err := s.Authenticate(ctx, user.Email, "a guess"); domain.CodeOf(err) == domain.Unauthorized {
				tried.Add(1)
			}
		})
	}
	wg.Wait()
	if n := tried.Load(); n < 10 || n > 13 {
		t.Errorf("%d guesses were tried; want 10 and those under way", n)
	}
	if _, err := s.Authenticate(ctx, user.Email, goodPassword); domain.CodeOf(err) != domain.RateLimited {
		t.Errorf("at once: %v", err)
	}
	if _, err := dbtest.SQL(t, url).Exec(`UPDATE failed_sign_ins SET last_at = now() - interval '61 seconds'`); err != nil {
		t.Fatal(err)
	}
	if _, err := s.Authenticate(ctx, user.Email, goodPassword); err != nil {
		t.Errorf("a minute later: %v", err)
	}
}

func TestSessionsEnd(t *testing.T) {
	t.Parallel()
	url, ctx := dbtest.URL(t), t.Context()
	s, sql := dbtest.Open(t, url), dbtest.SQL(t, url)
	user, err := s.CreateUser(ctx, domain.Operator(), "a@example.org", "", goodPassword, false)
	if err != nil {
		t.Fatal(err)
	}
	for name, end := range map[string]func(token string) error{
		"sign-out":        func(token string) error { return s.EndSession(ctx, token) },
		"password change": func(string) error { return s.ChangePassword(ctx, domain.Actor{User: user}, goodPassword, goodPassword) },
		"password reset":  func(string) error { return s.ResetPassword(ctx, domain.Operator(), user.Email, goodPassword) },
		"expiry": func(string) error {
			_, err := sql.Exec(`UPDATE sessions SET expires_at = now()`)
			return err
		},
	} {
		token, session, err := s.CreateSession(ctx, user.ID)
		if err != nil || session.User != user || session.CSRF == "" {
			t.Fatalf("%s: %v, %v", name, session, err)
		}
		var stored bool
		if err := sql.QueryRow(`SELECT EXISTS (SELECT FROM sessions s WHERE strpos(s::text, ?) > 0)`, token).Scan(&stored); err != nil || stored {
			t.Errorf("the token is stored as it is: %v", err)
		}
		if err := end(token); err != nil {
			t.Fatal(err)
		}
		if _, err := s.Session(ctx, token); domain.CodeOf(err) != domain.Unauthorized {
			t.Errorf("after %s: %v", name, err)
		}
	}
	if err := s.ChangePassword(ctx, domain.Actor{User: user}, "not the password", "a new password"); domain.CodeOf(err) != domain.Invalid {
		t.Errorf("change without the current password: %v", err)
	}
}

func TestSetupTokenMakesOneAdmin(t *testing.T) {
	t.Parallel()
	s, ctx := dbtest.New(t), t.Context()
	token, err := s.SetupToken(ctx)
	if err != nil || token == "" {
		t.Fatal(token, err)
	}
	if _, err := s.CreateFirstAdmin(ctx, "", "a@example.org", "", goodPassword); domain.CodeOf(err) != domain.Forbidden {
		t.Errorf("without the token: %v", err)
	}
	if _, err := s.CreateFirstAdmin(ctx, token, "a@example.org", "", "short"); domain.CodeOf(err) != domain.Invalid {
		t.Errorf("with a short password: %v", err)
	}
	var wg sync.WaitGroup
	for _, name := range []string{"a", "b", "c"} {
		wg.Go(func() { _, _ = s.CreateFirstAdmin(ctx, token, name+"@example.org", "", goodPassword) })
	}
	wg.Wait()
	if users, err := s.Users(ctx, domain.Operator()); err != nil || len(users) != 1 || !users[0].Admin {
		t.Errorf("Users = %v, %v; want one admin", users, err)
	}
	if again, err := s.SetupToken(ctx); again != "" || err != nil {
		t.Errorf("a hub with an admin gave the token %q, %v", again, err)
	}
}
