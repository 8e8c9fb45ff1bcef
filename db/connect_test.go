package db

import (
	"strings"
	"testing"
)

func TestDatabaseURLs(t *testing.T) {
	for url, want := range map[string]struct{ address, tls string }{
		"postgres://u:p@db.example.org/hub":                         {"db.example.org:5432", "verified"},
		"postgres://u:p@db.example.org/hub?sslmode=require":         {"db.example.org:5432", "unverified"},
		"postgres://u:p@db.example.org/hub?sslmode=disable":         {"db.example.org:5432", "none"},
		"postgres://u:p@db.example.org/hub?channel_binding=require": {"db.example.org:5432", "verified"},
		" postgresql://u:p@localhost:6000/hub\n":                    {"localhost:6000", "optional"},
		"postgres://u:p@[::1]/hub":                                  {"[::1]:5432", "optional"},
		"postgres:///hub?host=/srv/pg&port=6000&user=u&password=p":  {"/srv/pg/.s.PGSQL.6000", "none"},
	} {
		connector, optional, err := newConnector(url)
		if err != nil {
			t.Errorf("%s: %v", url, err)
			continue
		}
		c, tls := connector.Config(), "verified"
		switch {
		case optional:
			tls = "optional"
		case c.TLSConfig == nil:
			tls = "none"
		case c.TLSConfig.InsecureSkipVerify:
			tls = "unverified"
		}
		if c.Addr != want.address || tls != want.tls || c.User != "u" || c.Password != "p" || c.Database != "hub" {
			t.Errorf("%s: %s:%s@%s/%s, TLS %s; want %v", url, c.User, c.Password, c.Addr, c.Database, tls, want)
		}
		if c.ReadTimeout <= statementTimeout {
			t.Errorf("%s: the driver would give up on a statement before the server does", url)
		}
	}
}

func TestBadDatabaseURLHidesThePassword(t *testing.T) {
	for _, url := range []string{"", "mysql://u:hunter2@h/d", "postgres://u:hunter2%@h/d", "postgres://:hunter2@h/d", "host=h password=hunter2", "postgres://u:hunter2@h/d?sslmode=x"} {
		if _, _, err := newConnector(url); err == nil || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q: %v", url, err)
		}
	}
}
