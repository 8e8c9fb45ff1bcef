package domain

import (
	"strings"
	"testing"
)

func TestMentions(t *testing.T) {
	members := []Member{
		{User: User{Email: "mep@example.org", Name: "MEP Engineer"}},
		{User: User{Email: "mep.lead@example.org", Name: "Électricien"}},
		{User: User{Email: "site@a.example.org"}},
		{User: User{Email: "site@b.example.org"}},
	}
	for text, want := range map[string]string{
		"@mep, see this":                     "mep@example.org",
		"ask @MEP engineer.":                 "mep@example.org",
		"(@mep.lead) and @mep and @mep":      "mep.lead@example.org mep@example.org",
		"@électricien":                       "mep.lead@example.org",
		"请@mep看一下":                           "mep@example.org",
		"@site is two people":                "",
		"@site@b.example.org.":               "site@b.example.org",
		"write to someone@mep or @mepx":      "",
		"@mep@elsewhere.example.org, @mep.x": "",
		"`@mep` and\n```\n@mep\n```":         "",
		"@":                                  "",
	} {
		var named []string
		for _, m := range Mentions(text, members) {
			named = append(named, m.User.Email)
		}
		if got := strings.Join(named, " "); got != want {
			t.Errorf("%q names %q, want %q", text, got, want)
		}
	}
}
