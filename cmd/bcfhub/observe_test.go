//go:build unix

package main

import (
	"bytes"
	"cmp"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"io"
	"log/slog"
	"math/big"
	"net"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/alecthomas/kong"
	"github.com/gorilla/websocket"

	"bcfhub/db/dbtest"
)

const adminPassword = "a password for the admin"

// visitor makes one request at a time, each on a new connection, and follows no redirect.
type visitor struct {
	*serving
	tls *tls.Config
}

// ask takes headers as pairs of name and value.
func (v visitor) ask(method, path, body string, headers ...string) (*http.Response, string) {
	v.in.Helper()
	request, err := http.NewRequest(method, v.url+path, strings.NewReader(body))
	v.in.must(err)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := (&http.Transport{TLSClientConfig: v.tls, DisableKeepAlives: true}).RoundTrip(request)
	v.in.must(err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	v.in.must(err)
	return response, string(text)
}

func (v visitor) signIn(headers ...string) (*http.Response, *http.Cookie) {
	v.in.Helper()
	form := url.Values{"email": {"admin@example.org"}, "password": {adminPassword}}.Encode()
	response, text := v.ask("POST", "/login", form, append(headers, "Content-Type", "application/x-www-form-urlencoded")...)
	for _, cookie := range response.Cookies() {
		if cookie.Name == "bcfhub_session" {
			return response, cookie
		}
	}
	v.in.Fatalf("signing in: %s\n%s", response.Status, text)
	return nil, nil
}

func installWithAdmin(t *testing.T, env ...string) (in *installation, database string) {
	t.Parallel()
	in, database = install(t, nil), dbtest.URL(t)
	in.env = append(env, "DATABASE_URL="+database)
	in.run(adminPassword, "user", "create", "admin@example.org", "--admin", "--password-stdin")
	return in, database
}

func (in *installation) wantIn(what, text string, parts ...string) {
	in.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			in.Errorf("%s lacks %q:\n%.1000s", what, part, text)
		}
	}
}

func TestAFailingSyncCanBeExplained(t *testing.T) {
	const token = "the-metrics-token"
	in, database := installWithAdmin(t, "BCFHUB_METRICS_TOKEN="+token, "BCFHUB_LOG_LEVEL=debug")
	sql, project := dbtest.SQL(t, database), in.run("", "project", "create", "Depot")
	key, old := in.run("", "key", "create", "admin@example.org", "--name", "Checker"), in.run("", "key", "create", "admin@example.org", "--name", "Old key")
	limited := in.run("", "key", "create", "admin@example.org", "--project", project)
	_, err := sql.Exec("UPDATE api_keys SET expires_at = now() WHERE name = 'Old key'")
	in.must(err)
	v := visitor{serving: in.serve()}
	call := func(key, method, path, body string) (*http.Response, string) {
		return v.ask(method, path, body, "Authorization", "Bearer "+key, "User-Agent", "Clash <b>tool</b>")
	}
	_, session := v.signIn()
	page := func(path string) (*http.Response, string) {
		return v.ask("GET", path, "", "Cookie", session.Name+"="+session.Value, "Accept", "text/html")
	}

	topics := "/bcf/3.0/projects/" + project + "/topics"
	call(key, "POST", "/api/v1/projects/"+project+"/imports?filename=a.csv", "Title\nOne\nTwo\n")
	call(key, "GET", topics, "")
	call(key, "GET", topics, "")
	refused, _ := call(key, "GET", topics+"?$filter=colour%20eq%201&access_token="+key, "")
	_, err = sql.Exec("ALTER TABLE documents RENAME TO out_of_reach")
	in.must(err)
	broken, message := call(key, "GET", "/bcf/3.0/projects/"+project+"/documents", "")
	call(old, "GET", topics, "")
	call(key, "GET", "/bcf/9.9/"+key, "")
	refusedID, brokenID := refused.Header.Get("X-Request-Id"), broken.Header.Get("X-Request-Id")
	in.wantIn("the reply to a fault", message, "The request's id is "+brokenID)
	missing, text := page("/no/such/page")
	in.wantIn("an error page", text, cmp.Or(missing.Header.Get("X-Request-Id"), "an id"))

	_, list := page("/admin/tools")
	in.wantIn("the list of tools", list, "Checker", "Clash &lt;b&gt;tool", "Old key", "This key has expired", "Not identified", "There is no such route")
	_, found := page("/admin/tools?q=" + strings.ToLower(refusedID))
	links := regexp.MustCompile(`/admin/tools/\w+`).FindAllString(found, -1)
	if len(links) != 1 {
		t.Fatalf("the request's id finds %v", links)
	}
	_, report := page(links[0])
	in.wantIn("the tool's page", report, refusedID, brokenID, "$filter=colour eq 1", "400 Bad Request", "GET /bcf/3.0/projects/:project_id/topics")
	var counted string
	in.must(sql.QueryRow("SELECT sum(requests) || ' ' || sum(failures) FROM tool_requests JOIN tools ON id = tool_id WHERE via = 'Checker'").Scan(&counted))
	var kept string
	in.must(sql.QueryRow("SELECT string_agg(f::text, ' ') FROM tool_failures AS f").Scan(&kept))
	if counted != "5 2" || strings.Contains(kept, key) {
		t.Errorf("calls and failures are %s, want 5 2; or the key is in %s", counted, kept)
	}

	for bearer, want := range map[string]int{"": 401, "a-wrong-token": 401, old: 401, limited: 403, key: 200} {
		if response, _ := call(bearer, "GET", "/metrics", ""); response.StatusCode != want {
			t.Errorf("the metrics answer %q with %d, want %d", bearer, response.StatusCode, want)
		}
	}
	socket, _, err := websocket.DefaultDialer.Dial("ws"+strings.TrimPrefix(v.url, "http")+"/projects/"+project+"/live",
		http.Header{"Cookie": {session.Name + "=" + session.Value}, "Origin": {v.url}})
	in.must(err)
	defer socket.Close()
	var figures string
	in.await("the socket and the queues to be counted", func() bool {
		_, figures = call(token, "GET", "/metrics", "")
		return strings.Contains(figures, "\nbcfhub_sockets 1\n") && strings.Contains(figures, `bcfhub_jobs{queue="mail",state="waiting"} 0`)
	})
	const route = `method="GET",route="/bcf/3.0/projects/:project_id/topics"`
	in.wantIn("the metrics", figures, "bcfhub_http_requests_total{"+route+`,status="200"} 2`, "bcfhub_http_requests_total{"+route+`,status="400"} 1`,
		"bcfhub_http_request_duration_seconds_count{"+route+"} 4", `route="other",status="404"} 1`, `/documents",status="500"} 1`,
		"bcfhub_imports_total 1", `bcfhub_imported_topics_total{outcome="created"} 2`, "bcfhub_database_up 1")

	v.stop(syscall.SIGTERM)
	log := v.log.String()
	if !regexp.MustCompile(`request=` + brokenID + ` .*does not exist`).MatchString(log) {
		t.Errorf("the log does not tie %s to its cause:\n%s", brokenID, log)
	}
	for _, secret := range []string{key, old, token, adminPassword, url.QueryEscape(adminPassword), session.Value} {
		if strings.Contains(log+figures, secret) {
			t.Errorf("the log or the metrics hold %q", secret)
		}
	}
}

func TestSettingsSecretsAreHiddenInTheLog(t *testing.T) {
	var global settings
	parsed, err := kong.Must(&global, clientDefaults, kong.DynamicCommand("serve", "", "", &serveCommand{})).Parse([]string{
		"serve", "--database-url=postgres://hub:first%2Fsecret@db.example.org/hub", "--s3-secret-key=second-secret", "--oidc-client-secret=third-secret",
		"--smtp-url=smtp://hub:fourth-secret@mail.example.org", "--mail-from=hub@example.org", "--metrics-token=fifth-secret",
	})
	if err != nil {
		t.Fatal(err)
	}
	const all = "first/secret first%2Fsecret second-secret third-secret fourth-secret fifth-secret"
	for _, global.LogFormat = range []string{"text", "json"} {
		var log bytes.Buffer
		slog.New(global.logHandler(&log, secretsOf(parsed))).With("with", all).Error(all, "error", errors.New("it said "+all), "status", 502)
		if line := log.String(); strings.Contains(line, "secret") || !strings.Contains(line, "it said [hidden]") || !strings.Contains(line, "502") {
			t.Error(line)
		}
	}
}

// writeCertificate replaces cert.pem and key.pem, and returns what trusts only the new pair.
func (in *installation) writeCertificate(until time.Time) *tls.Config {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	in.must(err)
	draft := &x509.Certificate{SerialNumber: big.NewInt(1), NotBefore: until.AddDate(0, -3, 0), NotAfter: until, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	certificate, err := x509.CreateCertificate(rand.Reader, draft, draft, key.Public(), key)
	in.must(err)
	private, err := x509.MarshalPKCS8PrivateKey(key)
	in.must(err)
	public, roots := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}), x509.NewCertPool()
	in.must(os.WriteFile(filepath.Join(in.home, "cert.pem"), public, 0o600))
	in.must(os.WriteFile(filepath.Join(in.home, "key.pem"), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private}), 0o600))
	roots.AppendCertsFromPEM(public)
	return &tls.Config{RootCAs: roots}
}

func (v visitor) wantSecure(want bool, headers ...string) {
	v.in.Helper()
	response, cookie := v.signIn(headers...)
	if strict := response.Header.Get("Strict-Transport-Security"); cookie.Secure != want || (strict != "") != want || !cookie.HttpOnly {
		v.in.Errorf("with %v: cookie %v and HSTS %q, want secure: %v", headers, cookie, strict, want)
	}
}

func TestTLSByFiles(t *testing.T) {
	in, _ := installWithAdmin(t, "BCFHUB_TLS_CERT=cert.pem", "BCFHUB_TLS_KEY=key.pem")
	in.wantFailure([]string{"serve", "--listen", "127.0.0.1:0"}, "cannot use cert.pem")
	in.wantFailure([]string{"serve", "--base-url", "http://hub.example.org"}, "must start with https://")
	v := visitor{tls: in.writeCertificate(time.Now().AddDate(0, 1, 0))}
	v.serving = in.serve()
	v.wantSecure(true)
	_, session := v.signIn()
	socket, _, err := (&websocket.Dialer{TLSClientConfig: v.tls}).Dial("wss"+strings.TrimPrefix(v.url, "https")+"/live",
		http.Header{"Cookie": {session.Name + "=" + session.Value}, "Origin": {v.url}})
	in.must(err)
	in.must(socket.Close())

	t.Log("half a renewal leaves the old pair in use, and a whole one takes its place")
	in.must(os.WriteFile(filepath.Join(in.home, "key.pem"), nil, 0o600))
	v.ask("GET", "/healthz", "")
	v.tls = in.writeCertificate(time.Now().AddDate(0, 0, 3))
	v.ask("GET", "/healthz", "")
	in.wantIn("doctor", in.run("", "doctor"), "The certificate expires on")
	in.wantFailure([]string{"doctor", "--base-url", "https://hub.example.org"}, "not for hub.example.org")
}

func TestOnlyATrustedProxySpeaksForTLS(t *testing.T) {
	in, _ := installWithAdmin(t)
	visitor{serving: in.serve()}.wantSecure(false, "X-Forwarded-Proto", "https")
	in.env = append(in.env, "BCFHUB_TRUSTED_PROXIES=127.0.0.1")
	proxied := visitor{serving: in.serve()}
	proxied.wantSecure(true, "X-Forwarded-Proto", "https")
	proxied.wantSecure(false)
}
