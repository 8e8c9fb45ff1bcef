package domain

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"slices"
	"strings"
	"time"
)

// Consent is a user's leave for an OAuth2 client to act for them.
type Consent struct {
	ClientID    string
	RedirectURI string
	// Challenge is the PKCE challenge by S256 (RFC 7636), if the client sent one.
	Challenge string
	ReadOnly  bool
}

// ReadOnlyScope tells whether an OAuth2 scope asks for reading alone. Tools bring scopes meant for
// other servers, so unknown ones are ignored.
func ReadOnlyScope(scope string) bool {
	names := strings.Fields(scope)
	return slices.Contains(names, "read") && !slices.Contains(names, "write")
}

// Scope names what the tokens allow.
func (t Tokens) Scope() string {
	if t.ReadOnly {
		return "read"
	}
	return "read write"
}

// CheckChallenge refuses a request for a code whose PKCE parameters do not suit the client.
func (c Client) CheckChallenge(challenge, method string) error {
	if challenge == "" && !c.Public {
		return nil
	}
	if sum, err := base64.RawURLEncoding.DecodeString(challenge); err != nil || len(sum) != sha256.Size || method != "S256" {
		return Errorf(Invalid, "Send code_challenge_method=S256, and as code_challenge the SHA-256 of the verifier in base64url.")
	}
	return nil
}

// CheckRedeemer refuses a code from anyone but the one who asked for it. The Foundation API's
// example sends no redirect URL with the code, so only a wrong one is refused.
func (c Consent) CheckRedeemer(redirectURI, verifier string) error {
	if redirectURI != "" && redirectURI != c.RedirectURI {
		return Errorf(Invalid, "The redirect_uri is not the one that the code was sent to.")
	}
	if c.Challenge == "" && verifier == "" {
		return nil
	}
	// A verifier without a challenge fails too: someone may have stripped it (RFC 9700, section 4.8).
	sum := sha256.Sum256([]byte(verifier))
	if subtle.ConstantTimeCompare([]byte(base64.RawURLEncoding.EncodeToString(sum[:])), []byte(c.Challenge)) == 0 {
		return Errorf(Invalid, "The code_verifier does not match the code_challenge.")
	}
	return nil
}

// Connection is a user's standing consent to one client.
type Connection struct {
	ClientID   string
	ClientName string
	ReadOnly   bool
	Created    time.Time
	LastUsed   time.Time
}

// Tokens are what a client gets for a grant. Refresh is empty for the implicit grant.
type Tokens struct {
	Access   string
	Refresh  string
	Lifetime time.Duration
	ReadOnly bool
}
