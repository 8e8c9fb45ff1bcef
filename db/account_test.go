package db_test

import (
	"cmp"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"bcfhub/db/dbtest"
	"bcfhub/domain"
)

// signUp gives the actor a password and a session.
func (s scene) signUp(t *testing.T, actor domain.Actor) domain.Actor {
	t.Helper()
	got(s.CreateUser(t.Context(), domain.Operator(), actor.User.Email, "", goodPassword, false))(t)
	_, session, err := s.CreateSession(t.Context(), actor.User.ID)
	wantCode(t, err, "")
	actor.Session = session.ID
	return actor
}

func failure[T any](_ T, err error) error { return err }

func TestDeactivationEndsEveryWayIn(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	user, topic := s.signUp(t, s.editor), s.raise(t, domain.Topic{Title: "Duct"})
	email, key := user.User.Email, got(s.CreateKey(ctx, user, domain.Key{Name: "script"}))(t)
	client, _, err := s.RegisterClient(ctx, domain.Client{Name: "Tool", RedirectURIs: []string{"http://127.0.0.1/back"}})
	wantCode(t, err, "")
	tokens, reset := got(s.GrantTokens(ctx, user, domain.Consent{ClientID: client.ID}, true))(t), got(s.RequestReset(ctx, email))(t)

	wantCode(t, s.ChangeAccount(ctx, s.coordinator, email, domain.Deactivate), domain.Forbidden)
	wantCode(t, s.ChangeAccount(ctx, domain.Operator(), email, domain.Deactivate), "")
	wantCode(t, failure(s.SignIn(ctx, email, goodPassword)), domain.Unauthorized)
	wantCode(t, s.ChangeAccount(ctx, domain.Operator(), email, domain.Reactivate), "")
	got(s.SignIn(ctx, email, goodPassword))(t)
	for name, err := range map[string]error{
		"key": failure(s.BearerActor(ctx, key)), "token": failure(s.BearerActor(ctx, tokens.Access)),
		"refresh token": failure(s.Refresh(ctx, client, tokens.Refresh)), "reset link": s.FinishReset(ctx, reset, goodPassword),
		"socket": failure(s.ChangedBetween(ctx, user, s.project, 0, 1)),
	} {
		if err == nil {
			t.Errorf("the %s outlived deactivation", name)
		}
	}
	if kept := got(s.Topic(ctx, s.viewer, s.project, domain.ByNumber(topic.Number)))(t); kept.CreatedBy != email {
		t.Errorf("the author is now %q", kept.CreatedBy)
	}
	got(s.BeginExport(ctx, user, s.project, "3.0", domain.Expr{}, func(*domain.Project) string { return "tower.bcf" }))(t)
	log := got(s.AuditLog(ctx, domain.Operator(), domain.AuditFilter{Text: "EDITOR@"}, 100))(t)
	for _, action := range []string{"member.role-set", "key.created", "tool.connected", "account.deactivated", "sign-in.succeeded", "export.made"} {
		if !slices.ContainsFunc(log, func(e domain.AuditEntry) bool { return e.Action == action }) {
			t.Errorf("the audit log lacks %s", action)
		}
	}
	wantCode(t, s.ChangeAccount(ctx, domain.Operator(), email, domain.MakeAdmin), "")
	wantCode(t, s.ChangeAccount(ctx, domain.Operator(), email, domain.Deactivate), domain.Conflict)
}

func TestSecondStep(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	user := s.signUp(t, s.editor)
	wantCode(t, s.BeginTwoStep(ctx, user), "")
	secret, now := got(s.TwoStepSecret(ctx, user))(t), time.Now()
	first, next := got(totp.GenerateCode(secret, now))(t), got(totp.GenerateCode(secret, now.Add(30*time.Second)))(t)
	wantCode(t, failure(s.EnableTwoStep(ctx, user, "not the password", first)), domain.Invalid)
	recovery := got(s.EnableTwoStep(ctx, user, goodPassword, first))(t)
	wantCode(t, s.BeginTwoStep(ctx, user), "")
	if got(s.TwoStepSecret(ctx, user))(t) != "" {
		t.Error("the secret can be read again")
	}
	// Neither a tool nor a new password gets round it.
	wantCode(t, s.FinishReset(ctx, got(s.RequestReset(ctx, user.User.Email))(t), goodPassword), "")
	wantCode(t, failure(s.Authenticate(ctx, user.User.Email, goodPassword)), domain.Unauthorized)

	challenge := func() string {
		in := got(s.SignIn(ctx, user.User.Email, goodPassword))(t)
		if in.User.ID != "" {
			t.Fatal("the password alone signed in")
		}
		return in.Challenge
	}
	for _, code := range []string{next, " " + recovery[0]} {
		token := challenge()
		wantCode(t, failure(s.FinishSignIn(ctx, token, first)), domain.Invalid)
		got(s.FinishSignIn(ctx, token, code))(t)
		wantCode(t, failure(s.FinishSignIn(ctx, token, recovery[1])), domain.Forbidden)
		wantCode(t, failure(s.FinishSignIn(ctx, challenge(), code)), domain.Invalid)
	}
	token := challenge()
	for range 9 {
		wantCode(t, failure(s.FinishSignIn(ctx, token, "")), domain.Invalid)
	}
	wantCode(t, failure(s.FinishSignIn(ctx, token, recovery[1])), domain.RateLimited)
}

func TestLimitsHoldAcrossNodesAndTellNothing(t *testing.T) {
	t.Parallel()
	url := dbtest.URL(t)
	a, b := dbtest.Open(t, url), dbtest.Open(t, url)
	got(a.CreateUser(t.Context(), domain.Operator(), "known@example.org", "", goodPassword, false))(t)
	answers := map[string]string{}
	for _, email := range []string{"known@example.org", "unknown@example.org"} {
		for range 3 {
			answers[email] += fmt.Sprint(domain.CodeOf(failure(a.RequestReset(t.Context(), email))), ".", domain.CodeOf(failure(b.RequestReset(t.Context(), email))), ".")
		}
		if answers[email] != ".....rate_limited." {
			t.Errorf("%s gets %q", email, answers[email])
		}
	}
	client := domain.Client{Name: "Tool", RedirectURIs: []string{"http://127.0.0.1/back"}}
	register := func(address string) error {
		a, b = b, a
		_, _, err := a.RegisterClient(domain.WithPeer(t.Context(), domain.Peer{Address: address}), client)
		return err
	}
	for i := range 60 {
		wantCode(t, register(fmt.Sprintf("2001:db8::%x", i)), "")
	}
	wantCode(t, register("2001:db8::ffff"), domain.RateLimited)
	wantCode(t, register("2001:db8:1::1"), "")

	// One wrong password from a network, counted as if it were the hundredth.
	sql, ctx := dbtest.SQL(t, url), domain.WithPeer(t.Context(), domain.Peer{Address: "192.0.2.1"})
	wantCode(t, failure(a.SignIn(ctx, "unknown@example.org", "a guess")), domain.Unauthorized)
	got(sql.Exec("UPDATE rate_limits SET tries = 100"))(t)
	wantCode(t, failure(b.SignIn(ctx, "known@example.org", goodPassword)), domain.RateLimited)
	got(sql.Exec("UPDATE rate_limits SET until = now()"))(t)
	wantCode(t, cmp.Or(failure(b.SignIn(ctx, "known@example.org", goodPassword)), register("2001:db8::1")), "")
}

func TestOnlyOwnBrowsersCanBeEnded(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	user, stranger, peer := s.signUp(t, s.editor), s.signUp(t, s.viewer), domain.Peer{Address: "192.0.2.1", Agent: "Firefox/1"}
	token, phone, err := s.CreateSession(domain.WithPeer(ctx, peer), user.User.ID)
	wantCode(t, err, "")
	if list := got(s.Browsers(ctx, user))(t); len(list) != 2 || list[0].Peer != peer || list[0].Current || !list[1].Current {
		t.Errorf("the browsers are %+v", list)
	}
	wantCode(t, s.EndBrowser(ctx, stranger, phone.ID), domain.NotFound)
	wantCode(t, s.EndBrowser(ctx, user, ""), "")
	wantCode(t, failure(s.Session(ctx, token)), domain.Unauthorized)
	got(s.ChangedBetween(ctx, user, s.project, 0, 1))(t)
}
