package web

import (
	"io"
	"log/slog"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/gofiber/fiber/v2"

	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/transport"
)

func TestAuthorizeSendsNobodyAstray(t *testing.T) {
	t.Parallel()
	must := func(err error) {
		if t.Helper(); err != nil {
			t.Fatal(err)
		}
	}
	store, ctx, quiet := dbtest.New(t), t.Context(), slog.New(slog.DiscardHandler)
	user, err := store.CreateUser(ctx, domain.Operator(), "editor@example.org", "", "a long password", false)
	must(err)
	cookie, session, err := store.CreateSession(ctx, user.ID)
	must(err)
	const home = "https://tool.example.org/back?a=1"
	_, _, err = store.AddClient(ctx, domain.Operator(), domain.Client{ID: "desk", Name: "Desk", RedirectURIs: []string{home}}, "")
	must(err)
	_, _, err = store.AddClient(ctx, domain.Operator(), domain.Client{ID: "app", Name: "App", RedirectURIs: []string{"tool:/back"}, Public: true}, "")
	must(err)
	unchecked, _, err := store.RegisterClient(ctx, domain.Client{Name: "Unchecked", RedirectURIs: []string{home}})
	must(err)
	app, pages := transport.NewApp(transport.Config{Log: quiet}), New(Config{Store: store, Log: quiet})
	pages.Mount(app)
	t.Cleanup(pages.Close)

	const ask = "/oauth2/authorize?state=s&client_id="
	allow := "decision=allow&csrf=" + session.CSRF
	for _, c := range []struct {
		path, form string
		status     int
		location   string // its start
		page       string
	}{
		{ask + "nobody&response_type=code", "", 404, "", "nobody"},
		{ask + "desk&response_type=code&redirect_uri=https://other.example.org", "", 400, "", "has not registered"},
		{ask + "desk&response_type=code&redirect_uri=https://other.example.org", allow, 400, "", "has not registered"},
		{ask + "desk&response_type=token", "", 303, home + "#error=unsupported_response_type", ""},
		{ask + "desk&response_type=token", allow, 303, home + "#error=unsupported_response_type", ""},
		{ask + "app&response_type=code", allow, 303, "tool:/back?error=invalid_request", ""},
		{ask + unchecked.ID + "&response_type=x", "", 400, "", "Go on to tool.example.org"},
		{ask + "desk&response_type=code", "", 200, "", "<strong>tool.example.org</strong>"},
		{ask + "desk&response_type=code", "decision=allow", 403, "", ""},
		{ask + "desk&response_type=code&scope=read", allow, 303, home + "&code=", ""},
		{"/admin/clients", "", 403, "", "admins"},
		{"/admin/clients/remove", "id=desk&" + allow, 403, "", "admins"},
	} {
		request := httptest.NewRequest(map[bool]string{true: "GET", false: "POST"}[c.form == ""], c.path, strings.NewReader(c.form))
		request.Header.Set("Content-Type", fiber.MIMEApplicationForm)
		request.Header.Set("Accept", fiber.MIMETextHTML)
		request.Header.Set("Cookie", sessionCookie+"="+cookie)
		response, err := app.Test(request, -1)
		must(err)
		page, err := io.ReadAll(response.Body)
		must(err)
		must(response.Body.Close())
		location := response.Header.Get("Location")
		if response.StatusCode != c.status || !strings.HasPrefix(location, c.location) || !strings.Contains(string(page), c.page) {
			t.Errorf("%s with %q: %d to %q", c.path, c.form, response.StatusCode, location)
		}
		if policy := response.Header.Get("Content-Security-Policy"); !strings.Contains(policy, "frame-ancestors 'none'") {
			t.Errorf("%s can be framed: %q", c.path, policy)
		}
	}
	connections, err := store.Connections(ctx, domain.Actor{User: user})
	if err != nil || len(connections) != 1 || connections[0].ClientID != "desk" || !connections[0].ReadOnly {
		t.Errorf("want one read-only connection, got %+v, %v", connections, err)
	}
}
