package db

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/db/blob"
)

// Restore fills the empty hub at url from the backup, and migrates it. The rows go in by one
// transaction, so a restore that fails leaves a hub that is still empty. It needs no more
// rights than the database's owner has.
func (b *BackupFile) Restore(ctx context.Context, url string, blobs blob.Store) error {
	return withBulkConn(ctx, url, func(conn bulkConn) error {
		// A hub that starts meanwhile waits for this.
		if _, err := conn.ExecContext(ctx, "SELECT pg_advisory_lock(?)", int64(migrationLock)); err != nil {
			return err
		}
		tables, err := requireEmpty(ctx, conn)
		if err != nil {
			return err
		}
		if err := requireAlone(ctx, conn); err != nil {
			return err
		}
		if err := releaseBlobs(ctx, conn, tables, blobs); err != nil {
			return err
		}
		if err := putEntries(ctx, blobs, b.blobs); err != nil {
			return err
		}
		if err := dropSchema(ctx, conn); err != nil {
			return err
		}
		then := slices.DeleteFunc(migrations(), func(m migration) bool { return !slices.Contains(b.Migrations, m.name) })
		if err := migrateTo(ctx, conn, then); err != nil {
			return err
		}
		if err := inCopyTx(ctx, conn.Conn, func(ctx context.Context, tx bun.IDB) error { return b.load(ctx, conn, tx) }); err != nil {
			return err
		}
		return migrateTo(ctx, conn, migrations())
	})
}

func requireEmpty(ctx context.Context, conn bulkConn) (catalog, error) {
	applied, err := appliedMigrations(ctx, conn)
	if err != nil {
		return nil, err
	}
	tables, _, err := readCatalog(ctx, conn)
	if err != nil {
		return nil, err
	}
	const cure = "Nothing was changed. Restore into a new data folder (--data) or a new database (DATABASE_URL)"
	if len(applied) == 0 && len(tables) > 0 && !tables.has("schema_migrations", "name") {
		return nil, fmt.Errorf("this database has a table %s that is not the hub's. %s", tables[0].Name, cure)
	}
	for _, table := range []string{"projects", "users"} {
		var used bool
		if tables.has(table, "id") {
			if err := conn.QueryRowContext(ctx, "SELECT EXISTS (SELECT FROM ?)", bun.Ident(table)).Scan(&used); err != nil {
				return nil, err
			}
		}
		if used {
			return nil, fmt.Errorf("this hub has %s already, and a restore overwrites none. %s", table, cure)
		}
	}
	return tables, refuseNewerSchema(applied)
}

// requireAlone allows for a command that has just ended, whose connections linger for a moment.
func requireAlone(ctx context.Context, conn bulkConn) error {
	for range 20 {
		var others bool
		if err := conn.QueryRowContext(ctx, `
			SELECT EXISTS (SELECT FROM pg_stat_activity WHERE datname = current_database()
				AND application_name = current_setting('application_name') AND pid <> pg_backend_pid())`).Scan(&others); err != nil || !others {
			return err
		}
		time.Sleep(100 * time.Millisecond)
	}
	return errors.New("a hub is running on this database. Nothing was changed. Stop it, restore, and start it again")
}

// releaseBlobs takes the empty hub's mark off its store, so that the restored one can claim it.
func releaseBlobs(ctx context.Context, conn bulkConn, tables catalog, blobs blob.Store) error {
	if !tables.has("installation", "id") {
		return nil
	}
	id, owner, err := blobOwner(ctx, conn, blobs)
	if err != nil || id != owner {
		return err
	}
	return blobs.SetOwner(ctx, "")
}

// dropSchema removes what migrations made. The schema itself may belong to another role.
func dropSchema(ctx context.Context, conn bulkConn) error {
	var objects []struct{ Name, Statement string }
	if err := conn.NewRaw(`
		WITH here AS (SELECT oid FROM pg_namespace WHERE nspname = current_schema())
		SELECT relname AS name, format('DROP %s IF EXISTS %I CASCADE',
			CASE relkind WHEN 'S' THEN 'SEQUENCE' WHEN 'v' THEN 'VIEW' WHEN 'm' THEN 'MATERIALIZED VIEW' WHEN 'c' THEN 'TYPE' ELSE 'TABLE' END,
			relname) AS statement
		FROM pg_class WHERE relnamespace IN (TABLE here) AND relkind IN ('r', 'p', 'S', 'v', 'm', 'c')
		UNION ALL
		SELECT proname, format('DROP FUNCTION IF EXISTS %s CASCADE', oid::regprocedure) FROM pg_proc WHERE pronamespace IN (TABLE here)
		UNION ALL
		SELECT typname, format('DROP TYPE IF EXISTS %I CASCADE', typname) FROM pg_type WHERE typnamespace IN (TABLE here) AND typtype IN ('e', 'd')`,
	).Scan(ctx, &objects); err != nil {
		return err
	}
	return conn.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		for _, object := range objects {
			if madeByMigrations(object.Name) {
				if _, err := tx.Tx.ExecContext(ctx, object.Statement); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// load sets foreign keys, plain indexes and triggers aside, so that tables can come in any order
// and fast. Putting the keys back checks every row.
func (b *BackupFile) load(ctx context.Context, conn bulkConn, tx bun.IDB) error {
	names := make([]string, len(b.Tables))
	for i, table := range b.Tables {
		names[i] = table.Name
	}
	var steps []struct{ Before, After string }
	if err := tx.NewRaw(`
		WITH loaded AS (SELECT quote_ident(name)::regclass AS oid FROM json_array_elements_text(?) AS name)
		SELECT before, after FROM (
			SELECT 1, format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname),
				format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid))
			FROM pg_constraint WHERE contype = 'f' AND conparentid = 0 AND conrelid IN (TABLE loaded)
			UNION ALL
			SELECT 2, format('DROP INDEX %s', indexrelid::regclass), pg_get_indexdef(indexrelid)
			FROM pg_index WHERE NOT indisunique AND NOT indisexclusion AND indrelid IN (TABLE loaded)
			UNION ALL
			SELECT 3, format('ALTER TABLE %s DISABLE TRIGGER USER; DELETE FROM %1$s', oid), format('ALTER TABLE %s ENABLE TRIGGER USER; ANALYZE %1$s', oid)
			FROM loaded
		) AS steps (rank, before, after) ORDER BY rank`, jsonList(names)).Scan(ctx, &steps); err != nil {
		return err
	}
	for _, step := range steps {
		if _, err := conn.Conn.Conn.ExecContext(ctx, step.Before); err != nil {
			return err
		}
	}
	for _, table := range b.Tables {
		if err := readEntry(b.tables[tableEntry(table.Name)], func(r io.Reader) error {
			rows, err := conn.copyIn(ctx, table, r)
			if err == nil && rows != table.Rows {
				return damagedBackup(table.Name, fmt.Errorf("%d rows of %d", rows, table.Rows))
			}
			return err
		}); err != nil {
			return fmt.Errorf("restore the table %s: %w", table.Name, err)
		}
	}
	for _, step := range slices.Backward(steps) {
		if _, err := conn.Conn.Conn.ExecContext(ctx, step.After); err != nil {
			return err
		}
	}
	// A sequence that no migration makes was that of a table which is not the hub's.
	_, err := tx.ExecContext(ctx, "SELECT setval(to_regclass(quote_ident(key)), value::bigint) FROM json_each_text(?)", jsonObject(b.Sequences))
	return err
}
