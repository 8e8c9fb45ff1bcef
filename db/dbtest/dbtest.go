// Package dbtest gives each test a database of its own on a real PostgreSQL.
//
// The server is the one at BCFHUB_TEST_DATABASE_URL, whose user must be allowed to create
// databases. Without that variable, each test binary starts a throwaway one that ends with it.
package dbtest

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/uptrace/bun"

	"bcfhub/db"
	"bcfhub/db/blob"
	"bcfhub/db/localpg"
)

// New returns a Store on a new, migrated database. Both end with the test.
func New(t testing.TB) *db.Store {
	t.Helper()
	return Open(t, URL(t))
}

// Open returns a Store on the database at databaseURL, with blobs of its own.
func Open(t testing.TB, databaseURL string) *db.Store {
	t.Helper()
	blobs, err := blob.NewDisk(t.TempDir())
	must(t, err)
	store, err := db.Open(context.Background(), databaseURL, blobs)
	must(t, err)
	t.Cleanup(func() { _ = store.Close() })
	return store
}

// URL returns the address of a new, migrated database.
func URL(t testing.TB) string {
	t.Helper()
	name, err := template()
	must(t, err)
	return clone(t, name)
}

// EmptyURL returns the address of a new database that has no tables.
func EmptyURL(t testing.TB) string {
	t.Helper()
	return clone(t, "template0")
}

// SQL connects to the database at databaseURL, for a test that must go behind the Store's back.
func SQL(t testing.TB, databaseURL string) *bun.DB {
	t.Helper()
	conn, err := db.Dial(context.Background(), databaseURL)
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

func clone(t testing.TB, template string) string {
	t.Helper()
	s, err := sharedServer()
	must(t, err)
	name := "bcfhub_test_" + strings.ToLower(rand.Text())
	_, err = s.admin.Exec("CREATE DATABASE ? TEMPLATE ?", bun.Ident(name), bun.Ident(template))
	must(t, err)
	t.Cleanup(func() {
		if _, err := s.admin.Exec("DROP DATABASE ? WITH (FORCE)", bun.Ident(name)); err != nil {
			t.Errorf("drop the test database: %v", err)
		}
	})
	return s.urlOf(name)
}

type server struct {
	url   url.URL
	admin *bun.DB
}

func (s *server) urlOf(database string) string {
	u := s.url
	u.Path = "/" + database
	return u.String()
}

var sharedServer = sync.OnceValues(func() (*server, error) {
	address := os.Getenv("BCFHUB_TEST_DATABASE_URL")
	if address == "" {
		dir, err := os.MkdirTemp("", "bcfhub-test-")
		if err != nil {
			return nil, err
		}
		private, err := localpg.Start(context.Background(), dir, localpg.Options{Throwaway: true})
		if err != nil {
			return nil, errors.Join(err, os.RemoveAll(dir))
		}
		address = private.URL()
	}
	admin, err := db.Dial(context.Background(), address)
	if err != nil {
		return nil, err
	}
	u, err := url.Parse(address)
	if err != nil {
		return nil, err
	}
	return &server{*u, admin}, nil
})

// template returns the name of a migrated database. On a shared server, later runs find it there.
var template = sync.OnceValues(func() (string, error) {
	s, err := sharedServer()
	if err != nil {
		return "", err
	}
	ctx, name := context.Background(), "bcfhub_template_"+db.SchemaHash()
	return name, s.admin.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		var exists bool
		if _, err := tx.Exec("SELECT pg_advisory_xact_lock(hashtext(?))", name); err != nil {
			return err
		}
		if err := tx.QueryRow("SELECT EXISTS (SELECT FROM pg_database WHERE datname = ?)", name).Scan(&exists); err != nil || exists {
			return err
		}
		// It gets its name only once it is whole.
		draft := name + "_draft"
		for _, statement := range []string{"DROP DATABASE IF EXISTS ?", "CREATE DATABASE ? TEMPLATE template0"} {
			if _, err := s.admin.Exec(statement, bun.Ident(draft)); err != nil {
				return err
			}
		}
		store, err := db.Open(ctx, s.urlOf(draft), nil)
		if err != nil {
			return fmt.Errorf("make the template: %w", err)
		}
		if err := store.Close(); err != nil {
			return err
		}
		_, err = s.admin.Exec("ALTER DATABASE ? RENAME TO ?", bun.Ident(draft), bun.Ident(name))
		return err
	})
})

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("dbtest: %v", err)
	}
}
