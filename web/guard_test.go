package web

import (
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/gofiber/fiber/v2"

	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/transport"
)

func TestFormsAreGuarded(t *testing.T) {
	t.Parallel()
	store, quiet := dbtest.New(t), slog.New(slog.DiscardHandler)
	if _, err := store.CreateUser(t.Context(), domain.Operator(), "editor@example.org", "", "a long password", false); err != nil {
		t.Fatal(err)
	}
	app, pages := transport.NewApp(transport.Config{Log: quiet}), New(Config{Store: store, Log: quiet})
	pages.Mount(app)
	t.Cleanup(pages.Close)

	cookie := ""
	send := func(method, path, body string, headers ...string) (int, http.Header, string) {
		t.Helper()
		request := httptest.NewRequest(method, path, strings.NewReader(body))
		request.Header.Set("Content-Type", fiber.MIMEApplicationForm)
		request.Header.Set("Cookie", cookie)
		for i := 0; i < len(headers); i += 2 {
			request.Header.Set(headers[i], headers[i+1])
		}
		response, err := app.Test(request, -1)
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = response.Body.Close() }()
		text, err := io.ReadAll(response.Body)
		if err != nil {
			t.Fatal(err)
		}
		return response.StatusCode, response.Header, string(text)
	}

	if _, header, _ := send("GET", "/projects?a=b", ""); header.Get("Location") != "/login?next="+url.QueryEscape("/projects?a=b") {
		t.Errorf("a stranger is sent to %q", header.Get("Location"))
	}
	login := "email=editor@example.org&password=a+long+password"
	if status, _, _ := send("POST", "/login", login, "Origin", "https://other.example.org"); status != http.StatusForbidden {
		t.Errorf("sign-in from another site gives %d", status)
	}
	_, header, _ := send("POST", "/login", login+"&next=//other.example.org")
	if cookie = header.Get("Set-Cookie"); header.Get("Location") != "/projects" || !strings.Contains(cookie, "HttpOnly") {
		t.Fatalf("sign-in answers %v", header)
	}
	cookie, _, _ = strings.Cut(cookie, ";")
	_, header, page := send("GET", "/projects", "")
	if strings.Contains(header.Get("Content-Security-Policy"), "unsafe-inline") || !strings.Contains(header.Get("Content-Security-Policy"), "default-src 'self'") {
		t.Errorf("the policy is %q", header.Get("Content-Security-Policy"))
	}
	token := regexp.MustCompile(`name="csrf" value="([^"]+)"`).FindStringSubmatch(page)[1]

	for _, c := range []struct {
		name, body string
		headers    []string
		want       int
	}{
		{"no token", "name=A", nil, http.StatusForbidden},
		{"wrong token", "name=A&csrf=x" + token, nil, http.StatusForbidden},
		{"another site", "name=A&csrf=" + token, []string{"Sec-Fetch-Site", "same-site"}, http.StatusForbidden},
		{"multipart without token", "--b\r\nContent-Disposition: form-data; name=name\r\n\r\nA\r\n--b--\r\n",
			[]string{"Content-Type", "multipart/form-data; boundary=b"}, http.StatusForbidden},
		{"too large", "csrf=" + token + "&name=" + strings.Repeat("a", maxForm), nil, http.StatusRequestEntityTooLarge},
		{"token in the form", "name=B&csrf=" + token, nil, http.StatusSeeOther},
		{"token in a header", "name=B", []string{"X-CSRF-Token", token}, http.StatusSeeOther},
	} {
		if status, _, text := send("POST", "/projects", c.body, c.headers...); status != c.want {
			t.Errorf("%s: got %d %s, want %d", c.name, status, text, c.want)
		}
	}
	if projects, err := store.Projects(t.Context(), domain.Operator()); err != nil || len(projects) != 2 {
		t.Errorf("%d projects were made, want 2; %v", len(projects), err)
	}

	send("POST", "/logout", "csrf="+token)
	if status, _, _ := send("GET", "/projects", ""); status != http.StatusSeeOther {
		t.Errorf("the cookie still gives %d after signing out", status)
	}
}
