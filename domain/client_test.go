package domain

import "testing"

func TestClientRedirect(t *testing.T) {
	client := Client{RedirectURIs: []string{"http://localhost:8080", "http://[::1]/cb?a=1", "https://tool.example.org/cb", "tool://signed-in"}}
	for asked, want := range map[string]bool{
		"http://localhost:8080": true, "http://localhost:51234/": true, "http://[::1]:9/cb?a=1": true,
		"https://tool.example.org/cb": true, "tool://signed-in": true,

		"": false, "http://localhost:9/other": false, "http://localhost:9?x": false, "http://localhost:9#x": false,
		"http://localhost.example.org": false, "http://localhost:80@example.org": false, "http://example.org\\@localhost": false,
		"http://[::1]:9/cb": false, "https://tool.example.org:444/cb": false, "https://tool.example.org/cb/../x": false, "tool://signed-in/x": false,
	} {
		if got, err := client.Redirect(asked); (err == nil) != want || want && got != asked {
			t.Errorf("%q: got %q, %v", asked, got, err)
		}
	}
	if got, _ := (Client{RedirectURIs: []string{"tool:/only"}}).Redirect(""); got != "tool:/only" {
		t.Errorf("the only URL is not the default: %q", got)
	}
}

func TestClientRedirectsMustBeSafe(t *testing.T) {
	for _, uri := range []string{
		"", "/cb", "http://tool.example.org", "https://", "https:///x", "https://a@example.org", "https://example.org/#x",
		"https://exämple.org", "JavaScript:x", "data:text/html,x", "https://example.org/\r\nx",
	} {
		if err := (Client{Name: "T", RedirectURIs: []string{uri}}).Validate(); CodeOf(err) != Invalid {
			t.Errorf("%q: %v", uri, err)
		}
	}
}

func TestCheckChallenge(t *testing.T) {
	const challenge = "AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA"
	for _, c := range []struct {
		public, ok        bool
		challenge, method string
	}{{false, true, "", ""}, {true, false, "", ""}, {true, true, challenge, "S256"}, {false, false, challenge, "plain"}, {false, false, "short", "S256"}} {
		if err := (Client{Public: c.public}).CheckChallenge(c.challenge, c.method); (err == nil) != c.ok {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
