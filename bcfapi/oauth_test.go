package bcfapi

import (
	"context"
	"encoding/base64"
	"errors"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/oauth2"

	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/transport"
)

// The consent page is driven in a browser, by static/test/tools.test.ts. Here the Store stands in for it.

const (
	callback    = "http://127.0.0.1:9/back"
	currentUser = "/foundation/1.1/current-user"
)

func (h *hub) registerTool() *oauth2.Config {
	a := h.withToken("").send("POST", registerPath, `{"client_name":"Checker","redirect_url":"`+callback+`"}`).is(201)
	return &oauth2.Config{
		ClientID: a.text("client_id"), ClientSecret: a.text("client_secret"), RedirectURL: callback,
		Endpoint: oauth2.Endpoint{TokenURL: h.url + tokenPath, AuthStyle: oauth2.AuthStyleInHeader},
	}
}

func (h *hub) code(tool *oauth2.Config, verifier string) string {
	consent := domain.Consent{ClientID: tool.ClientID, RedirectURI: callback}
	if verifier != "" {
		consent.Challenge = oauth2.S256ChallengeFromVerifier(verifier)
	}
	code, err := h.store.GrantCode(h.Context(), h.actor, consent)
	h.ok(err)
	return code
}

func (h *hub) toolContext() context.Context {
	return context.WithValue(h.Context(), oauth2.HTTPClient, h.client)
}

func (h *hub) signIn(tool *oauth2.Config) *oauth2.Token {
	h.Helper()
	token, err := tool.Exchange(h.toolContext(), h.code(tool, ""))
	h.ok(err)
	return token
}

func (h *hub) refresh(tool *oauth2.Config, token string) (*oauth2.Token, error) {
	return tool.TokenSource(h.toolContext(), &oauth2.Token{RefreshToken: token}).Token()
}

func (h *hub) refused(code string) func(*oauth2.Token, error) {
	return func(_ *oauth2.Token, err error) {
		h.Helper()
		if e, ok := errors.AsType[*oauth2.RetrieveError](err); !ok || e.ErrorCode != code || e.ErrorDescription == "" {
			h.Errorf("got %v, want %s", err, code)
		}
	}
}

func (h *hub) exec(query string) {
	_, err := dbtest.SQL(h.T, h.databaseURL).Exec(query)
	h.ok(err)
}

func basic(name, password string) string {
	return "Basic " + base64.StdEncoding.EncodeToString([]byte(name+":"+password))
}

func TestACodeWorksOnceForItsOwner(t *testing.T) {
	t.Parallel()
	h := newHub(t)
	tool, ctx, verifier := h.registerTool(), h.toolContext(), oauth2.GenerateVerifier()
	code, proof := h.code(tool, verifier), oauth2.VerifierOption(verifier)
	wrongSecret, elsewhere := *tool, *tool
	wrongSecret.ClientSecret, elsewhere.RedirectURL = "", callback+"2"

	h.refused("invalid_client")(wrongSecret.Exchange(ctx, code, proof))
	h.refused("invalid_grant")(elsewhere.Exchange(ctx, code, proof))
	h.refused("invalid_grant")(h.registerTool().Exchange(ctx, code, proof))
	h.refused("invalid_grant")(tool.Exchange(ctx, code))
	h.refused("invalid_grant")(tool.Exchange(ctx, code, oauth2.VerifierOption(oauth2.GenerateVerifier())))
	h.refused("invalid_grant")(tool.Exchange(ctx, h.code(tool, ""), proof))
	h.refused("invalid_grant")(h.refresh(tool, code))
	h.withToken(code).send("GET", currentUser, nil).is(401)

	token, err := tool.Exchange(ctx, code, proof)
	h.ok(err)
	h.withToken(token.AccessToken).get(currentUser).is(200, `{"id":"coordinator@example.org"}`)
	h.withToken(token.RefreshToken).send("GET", currentUser, nil).is(401)
	h.refused("invalid_grant")(tool.Exchange(ctx, code, proof))
	h.withToken(token.AccessToken).send("GET", currentUser, nil).says(401, "revoked")
}

func TestRefreshTokensRotate(t *testing.T) {
	t.Parallel()
	h := newHub(t)
	tool := h.registerTool()
	first, otherDevice := h.signIn(tool), h.signIn(tool)
	second, err := h.refresh(tool, first.RefreshToken)
	h.ok(err)
	h.withToken(second.AccessToken).send("POST", topics30, `{"title":"t"}`).is(201)
	if events, err := h.store.Events(t.Context(), h.actor, h.project, domain.Query{}); err != nil || events[len(events)-1].Via != "Checker" {
		t.Errorf("history does not name the tool: %v, %v", events, err)
	}
	h.refused("invalid_grant")(h.refresh(tool, first.RefreshToken))
	h.refused("invalid_grant")(h.refresh(tool, second.RefreshToken))
	h.withToken(second.AccessToken).send("GET", currentUser, nil).is(401)

	var wins atomic.Int32
	var racers sync.WaitGroup
	for range 6 {
		racers.Go(func() {
			if _, err := h.refresh(tool, otherDevice.RefreshToken); err == nil {
				wins.Add(1)
			}
		})
	}
	if racers.Wait(); wins.Load() != 1 {
		t.Errorf("one refresh token worked %d times", wins.Load())
	}
}

func TestCredentialsEnd(t *testing.T) {
	t.Parallel()
	h := newHub(t)
	tool, ctx, other := h.registerTool(), t.Context(), h.as(domain.Editor).actor
	keyID := func() string {
		keys, err := h.store.Keys(ctx, h.actor)
		h.ok(err)
		return keys[0].ID
	}
	revoke := func(by *oauth2.Config, token string) {
		h.send("POST", revokePath, "token="+token, "Authorization", basic(by.ClientID, by.ClientSecret)).is(200)
	}
	ends := func(token string, keeps, end func()) {
		t.Helper()
		keeps()
		h.withToken(token).get(currentUser)
		end()
		h.withToken(token).send("GET", currentUser, nil).is(401)
	}
	fails := func(code domain.Code, err error) {
		if t.Helper(); domain.CodeOf(err) != code {
			t.Errorf("got %v, want %s", err, code)
		}
	}

	token := h.signIn(tool)
	ends(token.AccessToken, func() { revoke(h.registerTool(), token.RefreshToken) }, func() { revoke(tool, token.RefreshToken) })
	ends(h.signIn(tool).AccessToken,
		func() { fails(domain.NotFound, h.store.Disconnect(ctx, other, tool.ClientID)) },
		func() { h.ok(h.store.Disconnect(ctx, h.actor, tool.ClientID)) })
	ends(h.withKey(domain.Key{}).key,
		func() { fails(domain.NotFound, h.store.RevokeKey(ctx, other, keyID())) },
		func() { h.ok(h.store.RevokeKey(ctx, h.actor, keyID())) })
	ends(h.withKey(domain.Key{Expires: time.Now().Add(time.Hour)}).key, func() {},
		func() { h.exec("UPDATE api_keys SET expires_at = expires_at - interval '2 hours'") })

	token, code := h.signIn(tool), h.code(tool, "")
	ends(token.AccessToken, func() {}, func() { h.exec("UPDATE oauth_tokens SET expires_at = expires_at - interval '2 hours'") })
	h.refused("invalid_grant")(tool.Exchange(h.toolContext(), code))
	token, err := h.refresh(tool, token.RefreshToken)
	h.ok(err)
	ends(token.AccessToken,
		func() { fails(domain.Forbidden, h.store.RemoveClient(ctx, h.actor, tool.ClientID)) },
		func() { h.ok(h.store.RemoveClient(ctx, domain.Operator(), tool.ClientID)) })
}

func TestTokenRequestsAsToolsSendThem(t *testing.T) {
	t.Parallel()
	h := newHub(t).withToken("")
	const id, secret = "desk top", "p+s%20/w:d"
	_, _, err := h.store.AddClient(t.Context(), domain.Operator(), domain.Client{ID: id, Name: "Desk", RedirectURIs: []string{callback}}, secret)
	h.ok(err)
	tool := &oauth2.Config{ClientID: id, ClientSecret: secret, Endpoint: oauth2.Endpoint{TokenURL: h.url + tokenPath}}
	for _, tool.Endpoint.AuthStyle = range []oauth2.AuthStyle{oauth2.AuthStyleInHeader, oauth2.AuthStyleInParams} {
		h.signIn(tool)
	}
	asTool := []string{"Authorization", basic(id, secret)}
	a := h.send("POST", tokenPath+"?grant_type=authorization_code&redirect_url="+url.QueryEscape(callback)+"&code="+h.code(tool, ""), nil, asTool...).
		is(200, `{"token_type":"bearer","expires_in":3600,"scope":"read write"}`)
	if a.header.Get("Cache-Control") != "no-store" {
		t.Errorf("tokens may be cached: %v", a.header)
	}
	last := h.send("POST", tokenPath, object{"grant_type": "refresh_token", "refresh_token": a.text("refresh_token"), "client_id": id, "client_secret": secret}).is(200)
	h.send("POST", tokenPath, "", asTool...).is(400, `{"error":"invalid_request"}`)
	h.send("POST", tokenPath, "%", asTool...).is(400, `{"error":"invalid_request"}`)
	h.send("POST", tokenPath, "grant_type=client_credentials", asTool...).is(400, `{"error":"unsupported_grant_type"}`)
	h.send("POST", tokenPath, "client_id=%00%ff").is(401, `{"error":"invalid_client"}`)

	key := h.withKey(domain.Key{}).key
	var stored string
	h.ok(dbtest.SQL(t, h.databaseURL).QueryRow(`SELECT concat((SELECT json_agg(x) FROM api_keys x), (SELECT json_agg(x) FROM oauth_clients x),
		(SELECT json_agg(x) FROM oauth_grants x), (SELECT json_agg(x) FROM oauth_tokens x))`).Scan(&stored))
	for _, plain := range []string{secret, key, last.text("access_token"), last.text("refresh_token")} {
		if strings.Contains(stored, plain) {
			t.Errorf("%s is stored as it is", plain)
		}
	}
}

func TestRegistration(t *testing.T) {
	t.Parallel()
	h := newHub(t).withToken("")
	for _, field := range []string{`"redirect_url":"tool:/a"`, `"redirect_uri":"tool:/a"`, `"redirect_uris":["tool:/a"],"redirect_url":"tool:/a"`} {
		h.send("POST", registerPath, `{"client_name":"T",`+field+`}`).is(201, `{"redirect_uris":["tool:/a"]}`)
	}
	for _, body := range []string{`{"client_name":"T"}`, `{"redirect_url":"tool:/a"}`, `{"client_name":"T","redirect_url":"javascript:a"}`, `x`} {
		h.send("POST", registerPath, body).is(400, `{"error":"invalid_client_metadata"}`)
	}
	public := h.send("POST", registerPath, `{"client_name":"T","redirect_url":"tool:/a","token_endpoint_auth_method":"none"}`).is(201, `{"client_secret":null}`)
	tool, verifier := &oauth2.Config{ClientID: public.text("client_id"), Endpoint: oauth2.Endpoint{TokenURL: h.url + tokenPath}}, oauth2.GenerateVerifier()
	_, err := tool.Exchange(h.toolContext(), h.code(tool, verifier), oauth2.VerifierOption(verifier))
	h.ok(err)

	h.exec(`INSERT INTO oauth_clients (id, name, description, url, redirect_uris, self_registered) SELECT n, 'flood', '', '', '{}', true FROM generate_series(1, 1200) AS n`)
	newest := h.registerTool()
	if clients, err := h.store.Clients(t.Context(), domain.Operator()); err != nil || len(clients) != 1001 || clients[0].ID != tool.ClientID || clients[0].Users != 1 {
		t.Errorf("%d clients are left: %v", len(clients), err)
	}
	h.signIn(newest)
}

func TestOlderWaysNeedTheirSetting(t *testing.T) {
	t.Parallel()
	const email, password = "editor@example.org", "pass: wörd"
	for _, on := range []bool{false, true} {
		h := newHubWith(t, domain.ToolPolicy{Basic: on, Implicit: on, Password: on, ClosedRegistration: on}, transport.Config{})
		_, err := h.store.CreateUser(t.Context(), domain.Operator(), email, "", password, false)
		h.ok(err)
		client, secret, err := h.store.AddClient(t.Context(), domain.Operator(), domain.Client{Name: "Old", RedirectURIs: []string{callback}}, "")
		h.ok(err)
		tool := &oauth2.Config{ClientID: client.ID, ClientSecret: secret, Scopes: []string{"read"}, Endpoint: oauth2.Endpoint{TokenURL: h.url + tokenPath}}
		token, err := tool.PasswordCredentialsToken(h.toolContext(), email, password)
		byBasic := h.send("GET", currentUser, nil, "Authorization", basic(email, password))
		metadata := h.get("/.well-known/oauth-authorization-server")
		if !on {
			h.refused("unsupported_grant_type")(token, err)
			byBasic.says(401, "--http-basic")
			metadata.is(200, `{"response_types_supported":["code"],"registration_endpoint":"`+h.url+registerPath+`"}`)
			continue
		}
		h.ok(err)
		h.withToken(token.AccessToken).send("POST", topics30, `{"title":"t"}`).says(403, "only read")
		h.refused("invalid_grant")(tool.PasswordCredentialsToken(h.toolContext(), email, "wrong"))
		byBasic.is(200, `{"id":"`+email+`"}`)
		h.get(currentUser, "Authorization", basic("anyone", h.key))
		if a := h.send("GET", currentUser, nil, "Authorization", basic(email, "wrong")).is(401); len(a.header.Values("WWW-Authenticate")) != 2 {
			t.Errorf("challenges: %v", a.header)
		}
		h.send("POST", topics30, `{"title":"t"}`, "Authorization", basic(email, password), "Origin", "https://other.example.org").says(401, "web page")
		h.send("POST", registerPath, `{}`).says(403, "admin")
		metadata.is(200, `{"response_types_supported":["code","token"],"registration_endpoint":null}`)
		h.get("/bcf/2.1/auth").is(200, `{"http_basic_supported":true,"oauth2_dynamic_client_reg_url":null,
			"supported_oauth2_flows":["authorization_code_grant","implicit_grant","resource_owner_password_credentials_grant"]}`)
	}
}
