package db_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"bcfhub/db"
	"bcfhub/db/blob"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
)

func daysOn(days int) db.Collection {
	return db.Collection{Now: time.Now().AddDate(0, 0, days), Grace: db.DefaultGrace}
}

func TestCollectionTakesOnlyWhatNothingNames(t *testing.T) {
	t.Parallel()
	h := newLivedIn(t, dbtest.URL(t))
	want := func(c db.Collection, retired, revived, purged int) {
		t.Helper()
		if done := got(h.CollectBlobs(t.Context(), c))(t); done.Retired.Count != retired || done.Revived.Count != revived || done.Purged.Count != purged {
			t.Fatalf("%+v; want %d retired, %d revived and %d purged", done, retired, revived, purged)
		}
	}
	orphan, late := putBytes(t, h.Store, []byte("of a refused upload")), putBytes(t, h.Store, []byte("of a slow import"))
	want(daysOn(0), 0, 0, 0)
	dry := daysOn(2)
	dry.DryRun = true
	want(dry, 2, 0, 0)
	want(daysOn(2), 2, 0, 0)

	got(h.AddDocument(t.Context(), h.admin, h.project, domain.Document{Filename: "late.txt", Content: late}))(t)
	wantAllBlobs(t, h.Store)
	want(daysOn(6), 0, 1, 0)
	want(daysOn(8), 0, 0, 1)
	wantCode(t, blob.Verify(t.Context(), h.Blobs(), orphan.Hash), domain.NotFound)
	h.wantWorking(t)

	// The confirmed drop's parsed archive, and the model's zip, text and mesh.
	wantCode(t, h.DeleteModel(t.Context(), h.admin, h.project, got(h.Models(t.Context(), h.admin, h.project))(t)[0].ID), "")
	want(daysOn(8), 4, 0, 0)
	want(daysOn(8), 0, 0, 4)
	wantAllBlobs(t, h.Store)
}

func TestANodeCollectsOnceADay(t *testing.T) {
	t.Parallel()
	ctx, url, folder := t.Context(), dbtest.URL(t), t.TempDir()
	store, conn := got(db.Open(ctx, url, got(blob.NewDisk(folder))(t)))(t), dbtest.SQL(t, url)
	defer store.Close()
	orphan, old := putBytes(t, store, []byte("of a refused upload")), time.Now().AddDate(0, 0, -2)
	wantCode(t, filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error { return errors.Join(err, os.Chtimes(path, old, old)) }), "")
	retired := func() bool {
		for entry, err := range store.Blobs().List(ctx) {
			if wantCode(t, err, ""); entry.Hash == orphan.Hash {
				return entry.Retired
			}
		}
		return false
	}
	jobs := store.Jobs(db.JobConfig{})
	got(conn.Exec("UPDATE installation SET collected = now() - interval '23 hours'"))(t)
	wantCode(t, jobs.CollectIfDue(ctx), "")
	wantSame(t, "retired within the day", retired(), false)

	got(conn.Exec("UPDATE installation SET collected = now() - interval '25 hours'"))(t)
	defer got(jobs.Start(ctx))(t)()
	for start := time.Now(); time.Since(got(store.Vitals(ctx))(t).Collected) > time.Hour; time.Sleep(20 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			t.Fatal("a node that starts does not collect what is due")
		}
	}
	wantSame(t, "retired after it", retired(), true)
}

// Each write finds its blob there already, old and unnamed: the case in which a simple sweep loses it.
func TestCollectionSparesWritesUnderWay(t *testing.T) {
	s := newScene(t)
	const writes = 40
	for i := range writes {
		putBytes(t, s.Store, fmt.Append(nil, i))
	}
	var collecting sync.WaitGroup
	for i := range writes {
		content := putBytes(t, s.Store, fmt.Append(nil, i))
		if i%8 == 0 {
			collecting.Wait()
			collecting.Go(func() {
				if _, err := s.CollectBlobs(t.Context(), daysOn(2)); err != nil {
					t.Error(err)
				}
			})
		}
		got(s.AddDocument(t.Context(), s.editor, s.project, domain.Document{Filename: "a.txt", Content: content}))(t)
	}
	collecting.Wait()
	got(s.CollectBlobs(t.Context(), daysOn(30)))(t)
	if check := wantAllBlobs(t, s.Store); check.Named.Count != writes {
		t.Errorf("%+v", check)
	}
}

func TestCollectionLeavesAnotherHubsBlobs(t *testing.T) {
	s := newScene(t)
	got(s.AddDocument(t.Context(), s.editor, s.project, domain.Document{Filename: "a.txt", Content: putBytes(t, s.Store, []byte("theirs"))}))(t)
	got(s.CollectBlobs(t.Context(), daysOn(0)))(t)

	mistaken := got(db.Open(t.Context(), dbtest.URL(t), s.Blobs()))(t)
	defer mistaken.Close()
	c := daysOn(30)
	if _, err := mistaken.CollectBlobs(t.Context(), c); !errors.Is(err, db.ErrForeignBlobs) {
		t.Fatalf("with the wrong database: %v", err)
	}
	c.Adopt = true
	if done := got(mistaken.CollectBlobs(t.Context(), c))(t); done.Retired.Count != 1 {
		t.Errorf("after adopting: %+v", done)
	}
}
