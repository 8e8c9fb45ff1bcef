package web

import (
	"context"
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"encoding/json"
	"io"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/coreos/go-oidc/v3/oidc/oidctest"
	"github.com/gorilla/websocket"
	"golang.org/x/oauth2"

	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/transport"
)

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// servePages serves on a loopback port, and returns its URL.
func servePages(t *testing.T, config Config) string {
	config.Log = slog.New(slog.DiscardHandler)
	app, pages := transport.NewApp(transport.Config{Log: config.Log}), New(config)
	pages.Mount(app)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	succeed(t, err)
	go func() { _ = app.Listener(listener) }()
	t.Cleanup(func() { pages.Close(); _ = app.ShutdownWithTimeout(time.Second) })
	return "http://" + listener.Addr().String()
}

// visitor keeps cookies and follows redirects.
type visitor struct {
	*testing.T
	client     *http.Client
	base, csrf string
}

func newVisitor(t *testing.T, base string) *visitor {
	jar, _ := cookiejar.New(nil)
	return &visitor{T: t, client: &http.Client{Jar: jar}, base: base}
}

// visit posts fields, if there are any, and returns the path and text of the page that it ends on.
func (v *visitor) visit(path string, fields ...string) (string, string) {
	v.Helper()
	method, values := "GET", url.Values{}
	for i := 0; i < len(fields); i += 2 {
		method, values[fields[i]], values["csrf"] = "POST", fields[i+1:i+2], []string{v.csrf}
	}
	request, err := http.NewRequest(method, v.base+path, strings.NewReader(values.Encode()))
	succeed(v.T, err)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	response, err := v.client.Do(request)
	succeed(v.T, err)
	defer func() { _ = response.Body.Close() }()
	page, err := io.ReadAll(response.Body)
	succeed(v.T, err)
	if match := regexp.MustCompile(`name="csrf" value="([^"]+)"`).FindSubmatch(page); match != nil {
		v.csrf = string(match[1])
	}
	return response.Request.URL.Path, string(page)
}

// startProvider runs an OpenID provider that signs everyone in at once, with the claims that the test has queued.
func startProvider(t *testing.T, claims <-chan map[string]any) string {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	succeed(t, err)
	otherKey, err := rsa.GenerateKey(rand.Reader, 2048)
	succeed(t, err)
	discovery := &oidctest.Server{PublicKeys: []oidctest.PublicKey{{PublicKey: key.Public(), KeyID: "1", Algorithm: oidc.RS256}}}
	mux := http.NewServeMux()
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	discovery.SetIssuer(server.URL)
	mux.Handle("/", discovery)
	mux.HandleFunc("/auth", func(w http.ResponseWriter, r *http.Request) {
		back := url.Values{"state": {r.FormValue("state")}, "code": {r.URL.RawQuery}}
		http.Redirect(w, r, r.FormValue("redirect_uri")+"?"+back.Encode(), http.StatusFound)
	})
	mux.HandleFunc("/token", func(w http.ResponseWriter, r *http.Request) {
		asked, _ := url.ParseQuery(r.FormValue("code"))
		if _, secret, _ := r.BasicAuth(); secret != "secret" || oauth2.S256ChallengeFromVerifier(r.FormValue("code_verifier")) != asked.Get("code_challenge") {
			http.Error(w, "invalid_grant", http.StatusBadRequest)
			return
		}
		token := map[string]any{
			"iss": server.URL, "aud": "hub", "exp": time.Now().Add(time.Hour).Unix(), "nonce": asked.Get("nonce"),
			"sub": "1", "email": "Member@example.org", "email_verified": true,
		}
		maps.Copy(token, <-claims)
		var signer crypto.PrivateKey = key
		if token["other key"] != nil {
			signer = otherKey
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(map[string]string{"access_token": "a", "id_token": oidctest.SignIDToken(signer, "1", oidc.RS256, domain.JSONText(token))})
	})
	return server.URL
}

func TestSingleSignOn(t *testing.T) {
	t.Parallel()
	store, claims, ctx := dbtest.New(t), make(chan map[string]any, 1), t.Context()
	base := servePages(t, Config{Store: store, SignOn: SignOn{Issuer: startProvider(t, claims), ClientID: "hub", ClientSecret: "secret"}})
	admin, err := store.CreateUser(ctx, domain.Operator(), "admin@example.org", "", "a long password", true)
	succeed(t, err)
	project, err := store.CreateProject(ctx, domain.Actor{User: admin}, "Depot")
	succeed(t, err)
	succeed(t, store.SetMember(ctx, domain.Operator(), project.ID, "member@example.org", domain.Viewer))
	token, err := store.Invite(ctx, domain.Actor{User: admin}, project.ID, domain.Invitation{Role: domain.Viewer})
	succeed(t, err)

	type set = map[string]any
	for _, c := range []struct {
		name, next, want string
		claims           set
	}{
		{"unverified address", "/account", callbackPath, set{"email_verified": false}},
		{"no word on the address", "/account", callbackPath, set{"email_verified": nil}},
		{"another audience", "/account", callbackPath, set{"aud": "other"}},
		{"another issuer", "/account", callbackPath, set{"iss": "https://id.example.org"}},
		{"another nonce", "/account", callbackPath, set{"nonce": "other"}},
		{"another key", "/account", callbackPath, set{"other key": true}},
		{"expired", "/account", callbackPath, set{"exp": 1}},
		{"member", "/account", "/account", nil},
		{"new address, same subject", "//other.example.org", "/projects", set{"email": "renamed@example.org"}},
		{"same address, new subject", "/account", callbackPath, set{"sub": "2"}},
		{"stranger", "/account", callbackPath, set{"sub": "3", "email": "stranger@example.org"}},
		{"stranger with a link", "/invite?token=" + token, "/invite", set{"sub": "3", "email": "stranger@example.org"}},
	} {
		claims <- c.claims
		v := newVisitor(t, base)
		if path, page := v.visit("/login/sso?next=" + url.QueryEscape(c.next)); path != c.want || len(claims) > 0 || (v.csrf == "") != (c.want == callbackPath) {
			t.Fatalf("%s: ended on %s\n%s", c.name, path, page)
		}
	}
	if _, page := newVisitor(t, base).visit(callbackPath + "?code=a&state="); !strings.Contains(page, "another browser") {
		t.Errorf("an answer that nobody asked for gives %s", page)
	}
}

func TestMailedLinksAndSockets(t *testing.T) {
	t.Parallel()
	store, mailbox, ctx := dbtest.New(t), make(chan string, 10), t.Context()
	base := servePages(t, Config{Store: store, MailLink: func(_ context.Context, _, _, _, path string) error { mailbox <- path; return nil }})
	mailedToken := func() string { _, token, _ := strings.Cut(<-mailbox, "token="); return token }
	user, err := store.CreateUser(ctx, domain.Operator(), "coordinator@example.org", "", "a lost password", false)
	succeed(t, err)
	project, err := store.CreateProject(ctx, domain.Actor{User: user}, "Depot")
	succeed(t, err)

	coordinator, home := newVisitor(t, base), "/projects/"+project.ID
	_, unknown := coordinator.visit("/forgot", "email", "unknown@example.org")
	if _, known := coordinator.visit("/forgot", "email", user.Email); known != unknown || len(mailbox) != 1 {
		t.Fatalf("%d mails; the answers are\n%s\n%s", len(mailbox), known, unknown)
	}
	coordinator.visit("/reset", "token", mailedToken(), "password", "a new password")
	coordinator.visit("/login", "email", user.Email, "password", "a new password")

	for name, end := range map[string]func(v *visitor, email string){
		"sign-out": func(v *visitor, _ string) { v.visit("/logout", "next", "") },
		"removal":  func(_ *visitor, email string) { coordinator.visit(home+"/members/remove", "email", email) },
		"deactivation": func(_ *visitor, email string) {
			succeed(t, store.ChangeAccount(ctx, domain.Operator(), email, domain.Deactivate))
		},
	} {
		email, v := name+"@example.org", newVisitor(t, base)
		if _, page := coordinator.visit(home+"/members/invite", "email", email, "role", "viewer"); len(mailbox) != 1 || strings.Contains(page, "token=") {
			t.Fatalf("inviting gives %d mails and %s", len(mailbox), page)
		}
		v.visit("/invite", "token", mailedToken(), "password", "a long password")
		socket, _, err := (&websocket.Dialer{Jar: v.client.Jar}).Dial("ws"+strings.TrimPrefix(base, "http")+home+"/live?after=0", nil)
		succeed(t, err)
		_, _, err = socket.ReadMessage()
		succeed(t, err)
		end(v, email)
		// Sooner than the ping, at which a socket would notice by itself.
		succeed(t, socket.SetReadDeadline(time.Now().Add(20*time.Second)))
		if _, _, err = socket.ReadMessage(); !websocket.IsCloseError(err, websocket.ClosePolicyViolation) {
			t.Errorf("after %s the socket gives %v", name, err)
		}
		_ = socket.Close()
	}
}
