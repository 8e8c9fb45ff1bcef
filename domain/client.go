package domain

import (
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode/utf8"
)

// Client is a tool that signs its users in by OAuth2.
type Client struct {
	ID           string
	Name         string
	Description  string
	URL          string
	RedirectURIs []string
	// Public marks a client without a secret. It must use PKCE.
	Public bool
	// SelfRegistered marks a client that no admin entered: its name is only its own claim.
	SelfRegistered bool
	Created        time.Time
	// Users counts the people who have it connected.
	Users int
}

// Validate refuses a client that could not be shown or redirected to safely.
func (c Client) Validate() error {
	switch {
	case strings.TrimSpace(c.Name) == "" || !isLine(c.Name, 100):
		return Errorf(Invalid, "A client needs a name: one line of at most 100 characters.")
	case utf8.RuneCountInString(c.Description) > 4000 || !utf8.ValidString(c.Description) || strings.ContainsRune(c.Description, 0):
		return Errorf(Invalid, "A client's description is plain text of at most 4000 characters.")
	case !isLine(c.URL, 2000):
		return Errorf(Invalid, "A client's URL is one line of at most 2000 characters.")
	case !isLine(c.ID, 200):
		return Errorf(Invalid, "A client id is one line of at most 200 characters.")
	case len(c.RedirectURIs) == 0 || len(c.RedirectURIs) > 20:
		return Errorf(Invalid, "A client needs 1 to 20 redirect URLs, such as http://127.0.0.1/callback.")
	}
	for _, uri := range c.RedirectURIs {
		if err := checkRedirect(uri); err != nil {
			return err
		}
	}
	return nil
}

// checkRedirect allows the three kinds of RFC 8252, section 7: https, loopback and an app's own scheme.
func checkRedirect(uri string) error {
	u, err := url.Parse(uri)
	switch {
	case err != nil || u.Scheme == "" || !isLine(uri, 2000) || strings.ContainsAny(uri, " #\\") || u.User != nil:
		return Errorf(Invalid, "The redirect URL %.100q must be absolute, with no spaces, user name or #fragment.", uri)
	case u.Scheme == "http" && !isLoopback(u):
		return Errorf(Invalid, "The redirect URL %.100q would send codes unencrypted. Use https, or http on localhost.", uri)
	case u.Scheme == "https" && !isHostName(u.Hostname()):
		return Errorf(Invalid, "The redirect URL %.100q has no valid host name. Write international names in Punycode.", uri)
	case slices.Contains([]string{"javascript", "data", "vbscript", "file", "blob", "about", "filesystem", "ftp", "ws", "wss"}, u.Scheme):
		return Errorf(Invalid, "A redirect URL cannot use %s:. Use https, http on localhost, or the tool's own scheme.", u.Scheme)
	}
	return nil
}

func isHostName(host string) bool {
	if _, err := netip.ParseAddr(host); err == nil {
		return !strings.Contains(host, "%")
	}
	return host != "" && strings.Trim(strings.ToLower(host), "abcdefghijklmnopqrstuvwxyz0123456789.-_") == ""
}

func isLoopback(u *url.URL) bool {
	ip, err := netip.ParseAddr(u.Hostname())
	return strings.EqualFold(u.Hostname(), "localhost") || err == nil && ip.IsLoopback() && ip.Zone() == ""
}

// RedirectSite returns the host that a valid redirect URL leads to, or "" if it leads to a program
// on the user's own computer.
func RedirectSite(uri string) string {
	if u, err := url.Parse(uri); err == nil && u.Scheme == "https" && !isLoopback(u) {
		return u.Hostname()
	}
	return ""
}

// Redirect returns where to send the user, given the URL that the client asked for. That must be
// a registered one, except that a loopback URL may name any port (RFC 8252, section 7.3). A client
// with only one may leave it out.
func (c Client) Redirect(asked string) (string, error) {
	if asked == "" && len(c.RedirectURIs) == 1 {
		return c.RedirectURIs[0], nil
	}
	if slices.ContainsFunc(c.RedirectURIs, func(uri string) bool { return uri == asked || sameButPort(uri, asked) }) {
		return asked, nil
	}
	return "", Errorf(Invalid, "%s asks to return to %.200q, which it has not registered. Ask an admin to check the client's redirect URLs.", c.Name, asked)
}

func sameButPort(registered, asked string) bool {
	a, errA := url.Parse(registered)
	b, errB := url.Parse(asked)
	if errA != nil || errB != nil || checkRedirect(asked) != nil {
		return false
	}
	path := func(u *url.URL) string { return "/" + strings.TrimPrefix(u.EscapedPath(), "/") }
	return isLoopback(a) && a.Scheme == b.Scheme && a.Hostname() == b.Hostname() && path(a) == path(b) && a.RawQuery == b.RawQuery
}
