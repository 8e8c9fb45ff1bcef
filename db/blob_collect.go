package db

import (
	"cmp"
	"context"
	"database/sql/driver"
	"errors"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/db/blob"
	"bcfhub/domain"
)

// DefaultGrace is how long a blob that nothing names stays retired before it is deleted.
const DefaultGrace = 7 * 24 * time.Hour

// collectLock is the advisory lock under which one process at a time collects.
const collectLock = migrationLock + 1

// Collection says how to collect blobs.
type Collection struct {
	Now time.Time
	// Grace must be longer than any write takes from storing a blob to committing its row.
	Grace  time.Duration
	DryRun bool
	// Adopt takes over a store that another database has marked as its own.
	Adopt bool
}

// Collected tells what a collection did.
type Collected struct {
	Retired, Revived, Purged BlobCount
	// Waiting were retired earlier, and are not yet due.
	Waiting BlobCount
}

// ErrForeignBlobs stops a hub that was given the wrong database from deleting every file.
var ErrForeignBlobs = domain.Errorf(domain.Conflict, "The stored files belong to another database, so none is collected. "+
	"Check DATABASE_URL and the folder or bucket. If they are right, as after a restore, and no other hub uses these files, run: bcfhub blobs collect --adopt")

// CollectBlobs frees the space of blobs that no row names, while the hub serves.
//
// A write stores its blob before its row, and may find the blob there already. So no blob is
// deleted for being unnamed at one moment. It is retired, which leaves it readable, and is purged
// only if it is unnamed again after the grace. If a row has come by then, it is brought back.
func (s *Store) CollectBlobs(ctx context.Context, c Collection) (done Collected, err error) {
	conn, err := s.db.Conn(ctx)
	if err != nil {
		return done, err
	}
	defer discard(conn)
	var alone bool
	if err := conn.QueryRowContext(ctx, "SELECT pg_try_advisory_lock(?)", int64(collectLock)).Scan(&alone); err != nil || !alone {
		return done, cmp.Or(err, errCollecting)
	}
	defer func() { _, _ = conn.ExecContext(ctx, "SELECT pg_advisory_unlock(?)", int64(collectLock)) }()
	if err := s.claimBlobs(ctx, conn, c); err != nil {
		return done, err
	}
	names, err := blobsNamedNow(ctx, conn, s.blobs)
	if err != nil {
		return done, err
	}
	var retire, revive, purge []blob.Entry
	for entry, err := range s.blobs.List(ctx) {
		switch named, age := names[entry.Hash] != "", c.Now.Sub(entry.Since); {
		case err != nil:
			return done, err
		case named && entry.Retired:
			revive = append(revive, entry)
		case named:
		case entry.Retired && age > c.Grace:
			purge = append(purge, entry)
		case entry.Retired:
			done.Waiting.add(entry.Size)
		case age > min(c.Grace, 24*time.Hour): // a younger one most likely waits for its row
			retire = append(retire, entry)
		}
	}
	// Purging comes before retiring, which would replace a copy that is due by one that is not.
	for _, step := range []struct {
		entries []blob.Entry
		count   *BlobCount
		do      func(context.Context, string) error
	}{
		{revive, &done.Revived, s.reviveBlob},
		{purge, &done.Purged, func(ctx context.Context, hash string) error {
			// On conn, so that nothing is purged once the lock is lost.
			if _, err := conn.ExecContext(ctx, "DELETE FROM thumbnails WHERE snapshot = ?", hash); err != nil {
				return err
			}
			return s.blobs.Purge(ctx, hash)
		}},
		{retire, &done.Retired, s.blobs.Retire},
	} {
		for _, entry := range step.entries {
			if err = ctx.Err(); err == nil && !c.DryRun {
				err = step.do(ctx, entry.Hash)
			}
			if err != nil {
				return done, err
			}
			step.count.add(entry.Size)
		}
	}
	if !c.DryRun {
		_, err = conn.ExecContext(ctx, "UPDATE installation SET collected = now()")
	}
	return done, err
}

var errCollecting = domain.Errorf(domain.Conflict, "Another bcfhub is collecting the files right now.")

// claimBlobs marks an unmarked store as this database's.
func (s *Store) claimBlobs(ctx context.Context, idb bun.IDB, c Collection) error {
	id, owner, err := blobOwner(ctx, idb, s.blobs)
	switch {
	case err != nil || owner == id:
		return err
	case owner != "" && !c.Adopt:
		return ErrForeignBlobs
	case c.DryRun:
		return nil
	}
	return s.blobs.SetOwner(ctx, id)
}

// blobOwner returns the database's id, and the one with which the store is marked. The name is
// part of it, so that a copy made with PostgreSQL's own tools is told from its original.
func blobOwner(ctx context.Context, idb bun.IDB, blobs blob.Store) (id, owner string, err error) {
	if err = idb.QueryRowContext(ctx, "SELECT id || ' ' || current_database() FROM installation").Scan(&id); err == nil {
		owner, err = blobs.Owner(ctx)
	}
	return id, owner, err
}

func (s *Store) reviveBlob(ctx context.Context, hash string) error {
	if err := blob.Copy(ctx, s.blobs, s.blobs, hash); errors.Is(err, blob.ErrDamaged) {
		return nil // it stays as it is, for doctor to report
	} else if err != nil {
		return err
	}
	return s.blobs.Purge(ctx, hash)
}

// discard ends a connection that may hold a lock or a setting, which the pool would hand on.
func discard(conn bun.Conn) {
	_ = conn.Raw(func(any) error { return driver.ErrBadConn })
}
