package db

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/db/blob"
)

// Examination is what doctor needs to know of a database.
type Examination struct {
	Version        string
	Major          int
	Bytes          int64
	MaxConnections int
	// ConnectionsNeeded is what to allow one node: its pool, two listeners and Watch, and two to spare.
	ConnectionsNeeded int
	// Unsafe names the server's settings that are off, and should be on.
	Unsafe        []string `bun:",array"`
	BrokenIndexes []string `bun:",array"`
	// FoldsCase tells whether the locale knows the case of letters beyond ASCII.
	FoldsCase bool
	MayCreate bool
	Now       time.Time
	// Skew is how far this machine's clock is ahead of the server's.
	Skew time.Duration

	// Applied and Pending count migrations. Newer is the refusal of a schema that this binary lacks.
	Applied, Pending int
	Newer            error `bun:"-"`

	// The rest is known only of a schema that is up to date.
	Admins       int
	BackedUp     time.Time
	Queues       []QueueLoad `bun:"-"`
	ForeignBlobs bool
}

// Examine looks at the database at url, and changes nothing. blobs may be nil.
func Examine(ctx context.Context, url string, blobs blob.Store) (e Examination, err error) {
	err = withBulkConn(ctx, url, func(conn bulkConn) error {
		if err := conn.NewRaw(`
			SELECT split_part(current_setting('server_version'), ' ', 1) AS version, current_setting('server_version_num')::int / 10000 AS major,
				pg_database_size(current_database()) AS bytes, current_setting('max_connections')::int AS max_connections,
				array(SELECT name FROM unnest('{fsync,synchronous_commit,full_page_writes,autovacuum}'::text[]) AS name
					WHERE current_setting(name) = 'off') AS unsafe,
				array(SELECT indexrelid::regclass::text FROM pg_index WHERE NOT indisvalid) AS broken_indexes,
				lower('Ä') = 'ä' AS folds_case, coalesce(has_schema_privilege(current_schema(), 'CREATE'), false) AS may_create,
				clock_timestamp() AS now`).Scan(ctx, &e); err != nil {
			return err
		}
		e.Skew, e.ConnectionsNeeded = time.Since(e.Now), maxConnections+5
		applied, err := appliedMigrations(ctx, conn)
		e.Applied, e.Pending, e.Newer = len(applied), len(migrations())-len(applied), refuseNewerSchema(applied)
		if err != nil || e.Pending != 0 || e.Newer != nil {
			return err
		}
		return e.addHub(ctx, conn, blobs)
	})
	return e, err
}

func (e *Examination) addHub(ctx context.Context, idb bun.IDB, blobs blob.Store) (err error) {
	if err := idb.NewRaw(`
		SELECT backed_up, (SELECT count(*) FROM users WHERE admin AND has_account AND deactivated IS NULL) AS admins
		FROM installation`).Scan(ctx, &e.BackedUp, &e.Admins); err != nil {
		return err
	}
	if e.Queues, err = queueLoads(ctx, idb); err != nil || blobs == nil {
		return err
	}
	id, owner, err := blobOwner(ctx, idb, blobs)
	e.ForeignBlobs = owner != "" && owner != id
	return err
}

// ExamineBlobs looks for every blob that a row names, and migrates nothing. With verify it reads
// them too, and finds the damaged.
func ExamineBlobs(ctx context.Context, url string, blobs blob.Store, verify bool) (check BlobCheck, err error) {
	err = withBulkConn(ctx, url, func(conn bulkConn) error {
		check, err = checkBlobs(ctx, conn, blobs, verify)
		return err
	})
	return check, err
}
