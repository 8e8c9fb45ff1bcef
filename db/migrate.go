package db

import (
	"context"
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/uptrace/bun"
)

//go:embed migrations/*.up.sql
var migrationFiles embed.FS

// migrationLock is the advisory lock under which one process at a time changes the schema.
const migrationLock = 0x6263_6668_7562

type migration struct{ name, sql string }

// migrations lists the hub's migrations in order, and then those of the job queue.
func migrations() []migration {
	files, _ := fs.Glob(migrationFiles, "migrations/*.up.sql")
	all := make([]migration, len(files))
	for i, file := range files {
		text, _ := migrationFiles.ReadFile(file)
		all[i] = migration{strings.TrimSuffix(path.Base(file), ".up.sql"), string(text)}
	}
	return append(all, riverMigrations()...)
}

// SchemaHash identifies the schema that this binary's migrations build.
func SchemaHash() string {
	sum := sha256.Sum256(fmt.Append(nil, migrations()))
	return hex.EncodeToString(sum[:8])
}

// migrate applies the migrations that the database lacks, each in a transaction of its own.
func migrate(ctx context.Context, db *bun.DB) error { return migrateTo(ctx, db, migrations()) }

func migrateTo(ctx context.Context, db bun.IDB, known []migration) error {
	for done := false; !done; {
		err := db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) (err error) {
			done, err = applyNextMigration(ctx, tx, known)
			return err
		})
		if err != nil {
			return fmt.Errorf("migrate the database: %w", err)
		}
	}
	return nil
}

func applyNextMigration(ctx context.Context, tx bun.Tx, known []migration) (done bool, err error) {
	if _, err := tx.ExecContext(ctx, `SELECT pg_advisory_xact_lock(?);
		CREATE TABLE IF NOT EXISTS schema_migrations (
			name       text PRIMARY KEY,
			applied_at timestamptz NOT NULL DEFAULT now()
		)`, int64(migrationLock)); err != nil {
		return false, err
	}
	var applied []string
	if err := tx.NewRaw(`SELECT name FROM schema_migrations ORDER BY name`).Scan(ctx, &applied); err != nil {
		return false, err
	}
	if err := refuseNewerSchema(applied); err != nil {
		return false, err
	}
	for _, m := range known {
		if slices.Contains(applied, m.name) {
			continue
		}
		// Past bun, which would take a ? in the file for a placeholder.
		if _, err := tx.Tx.ExecContext(ctx, m.sql); err != nil {
			return false, fmt.Errorf("%s: %w", m.name, err)
		}
		_, err := tx.ExecContext(ctx, `INSERT INTO schema_migrations (name) VALUES (?)`, m.name)
		return false, err
	}
	return true, nil
}
