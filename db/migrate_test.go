package db_test

import (
	"strings"
	"sync"
	"testing"

	"bcfhub/db"
	"bcfhub/db/dbtest"
)

func TestNodesStartingTogetherMigrateOnce(t *testing.T) {
	t.Parallel()
	url := dbtest.EmptyURL(t)
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			store, err := db.Open(t.Context(), url, nil)
			if err != nil {
				t.Error(err)
				return
			}
			defer store.Close()
			if _, err := store.SetupToken(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
	wg.Wait()
}

func TestFailedMigrationLeavesNothing(t *testing.T) {
	t.Parallel()
	url := dbtest.EmptyURL(t)
	sql := dbtest.SQL(t, url)
	if _, err := sql.Exec(`CREATE TABLE sessions ()`); err != nil {
		t.Fatal(err)
	}
	if _, err := db.Open(t.Context(), url, nil); err == nil || !strings.Contains(err.Error(), "0001_users") {
		t.Errorf("got %v; want the migration's name", err)
	}
	var made bool
	if err := sql.QueryRow(`SELECT to_regclass('users') IS NOT NULL`).Scan(&made); err != nil || made {
		t.Errorf("the first half of the migration stayed: %v", err)
	}
}

func TestNewerSchemaIsRefused(t *testing.T) {
	t.Parallel()
	url := dbtest.URL(t)
	if _, err := dbtest.SQL(t, url).Exec(`INSERT INTO schema_migrations (name) VALUES ('9999_future')`); err != nil {
		t.Fatal(err)
	}
	if _, err := db.Open(t.Context(), url, nil); err == nil || !strings.Contains(err.Error(), "newer bcfhub") {
		t.Errorf("got %v", err)
	}
}
