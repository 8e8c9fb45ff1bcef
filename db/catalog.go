package db

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/uptrace/bun"
)

// catalogTable is a table as PostgreSQL describes it, whichever migration made it.
type catalogTable struct {
	Name string
	// Columns are those that can be written.
	Columns  []string `bun:",array"`
	Unlogged bool
}

type catalog []catalogTable

// readCatalog returns the tables that migrations made, and the names of others in the same schema.
func readCatalog(ctx context.Context, idb bun.IDB) (own catalog, foreign []string, err error) {
	var all []catalogTable
	err = idb.NewRaw(`
		SELECT c.relname AS name, c.relpersistence = 'u' AS unlogged, array(
			SELECT a.attname::text FROM pg_attribute AS a
			WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped AND a.attgenerated = '' ORDER BY a.attnum) AS columns
		FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = c.relnamespace
		WHERE n.nspname = current_schema() AND c.relkind = 'r' ORDER BY c.relname`).Scan(ctx, &all)
	for _, table := range all {
		if madeByMigrations(table.Name) {
			own = append(own, table)
		} else {
			foreign = append(foreign, table.Name)
		}
	}
	return own, foreign, err
}

var madeName = regexp.MustCompile(`(?i)\b(?:TABLE|VIEW|SEQUENCE|FUNCTION|TYPE|DOMAIN|RENAME TO)\s+(?:IF NOT EXISTS\s+)?(\w+)`)

// madeByMigrations tells the hub's objects from what an admin or an extension has put beside them.
func madeByMigrations(name string) bool {
	return name == "schema_migrations" || slices.ContainsFunc(migrations(), func(m migration) bool {
		return strings.Contains(m.sql, name) &&
			slices.ContainsFunc(madeName.FindAllStringSubmatch(m.sql, -1), func(made []string) bool { return made[1] == name })
	})
}

func (c catalog) has(table, column string) bool {
	return slices.ContainsFunc(c, func(t catalogTable) bool { return t.Name == table && slices.Contains(t.Columns, column) })
}

// appliedMigrations returns none for a database that no hub has used.
func appliedMigrations(ctx context.Context, idb bun.IDB) (names []string, err error) {
	var used bool
	if err := idb.QueryRowContext(ctx, "SELECT to_regclass('schema_migrations') IS NOT NULL").Scan(&used); err != nil || !used {
		return nil, err
	}
	err = idb.NewRaw("SELECT name FROM schema_migrations ORDER BY name").Scan(ctx, &names)
	return names, err
}

// unknownMigration returns the first of names that this binary lacks, or "".
func unknownMigration(names []string) string {
	known := migrations()
	for _, name := range names {
		if !slices.ContainsFunc(known, func(m migration) bool { return m.name == name }) {
			return name
		}
	}
	return ""
}

func refuseNewerSchema(applied []string) error {
	if name := unknownMigration(applied); name != "" {
		return fmt.Errorf(`a newer bcfhub has changed the database (migration %s), so this one leaves it alone. Either:
  - install that version again, or
  - to go back, restore a backup from before the upgrade into a new data folder or database: bcfhub restore FILE`, name)
	}
	return nil
}
