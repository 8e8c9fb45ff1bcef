//go:build unix

package main

import (
	"strings"
	"testing"

	"bcfhub/db/dbtest"
)

func TestEachChangeToAnAccountHasItsVerb(t *testing.T) {
	in, database := installWithAdmin(t)
	const email = "mep@example.org"
	in.run(adminPassword, "user", "create", email, "--name", "Mep", "--password-stdin")
	in.wantFailure([]string{"user", "unlink-sso", email}, "no single sign-on")
	in.wantFailure([]string{"user", "revoke-admin", "admin@example.org"}, "only admin")

	sql := dbtest.SQL(t, database)
	_, err := sql.Exec("UPDATE users SET unverified = true, totp_step = 1, sso_issuer = 'issuer', sso_subject = 'subject' WHERE email = 'mep@example.org'")
	in.must(err)
	for _, step := range []struct{ verb, holds, listed string }{
		{"confirm-address", "NOT unverified", "user\tactive"},
		{"grant-admin", "admin", "admin\tactive"},
		{"deactivate", "deactivated IS NOT NULL", "admin\tdeactivated"},
		{"reactivate", "deactivated IS NULL", "admin\tactive"},
		{"revoke-admin", "NOT admin", "user\tactive"},
		{"disable-two-step", "totp_step IS NULL", "user\tactive"},
		{"unlink-sso", "sso_subject IS NULL", "user\tactive"},
	} {
		holds := func() (yes bool) {
			in.must(sql.QueryRow("SELECT " + step.holds + " FROM users WHERE email = 'mep@example.org'").Scan(&yes))
			return yes
		}
		before := holds()
		if in.run("", "user", step.verb, email); before || !holds() {
			t.Errorf("%s did not bring about %s", step.verb, step.holds)
		}
		if list := in.run("", "user", "list"); !strings.HasSuffix(list, "\n"+email+"\t"+step.listed+"\tMep") {
			t.Errorf("after %s the list is %q", step.verb, list)
		}
	}
}
