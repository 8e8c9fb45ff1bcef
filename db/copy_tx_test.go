package db_test

import (
	"testing"
	"time"

	"bcfhub/db"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
)

func TestCopyOnADeadConnectionFails(t *testing.T) {
	t.Parallel()
	url := dbtest.URL(t)
	store, admin := dbtest.Open(t, url), dbtest.SQL(t, url)
	project, err := store.CreateProject(t.Context(), domain.Operator(), "Depot")
	if err != nil {
		t.Fatal(err)
	}
	// The sets are read within the transaction, just before their COPY.
	index := &domain.ModelIndex{Sets: func(yield func(domain.PropertySet, error) bool) {
		_, err := admin.Exec(`SELECT pg_terminate_backend(pid, 30000) FROM pg_stat_activity
			WHERE datname = current_database() AND state = 'idle in transaction'`)
		yield(domain.PropertySet{}, err)
	}}
	ended := make(chan error, 1)
	go func() {
		_, _, err := store.AddModel(t.Context(), domain.Operator(), project.ID, domain.ModelUpload{Filename: "Walls.ifc", Index: index})
		ended <- err
	}()
	select {
	case err := <-ended:
		if domain.CodeOf(db.Outage(err)) != domain.Unavailable {
			t.Errorf("got %v; want an outage", err)
		}
	case <-time.After(40 * time.Second):
		t.Error("the upload hangs")
	}
}
