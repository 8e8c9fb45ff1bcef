package db

import (
	"context"
	"slices"
	"strings"

	"github.com/uptrace/bun"
)

// BlobColumns returns the list as "table.column".
func BlobColumns() (names []string) {
	for _, c := range blobColumns {
		names = append(names, c.table+"."+c.column)
	}
	return names
}

// BlobsByColumn runs each query of the list.
func BlobsByColumn(ctx context.Context, conn *bun.DB) (map[string][]string, error) {
	found := map[string][]string{}
	for _, c := range blobColumns {
		if c.query != "" {
			var hashes []string
			if err := conn.NewRaw(c.query, bun.Ident(c.column), bun.Ident(c.table)).Scan(ctx, &hashes); err != nil {
				return nil, err
			}
			found[c.table+"."+c.column] = hashes
		}
	}
	return found, nil
}

// MigrateBefore builds the schema of a release that lacked the named migration and all later ones.
func MigrateBefore(ctx context.Context, conn *bun.DB, name string) error {
	all := migrations()
	return migrateTo(ctx, conn, all[:slices.IndexFunc(all, func(m migration) bool { return strings.Contains(m.name, name) })])
}

// CheckBlobs is ExamineBlobs on the Store's own database and blobs.
func (s *Store) CheckBlobs(ctx context.Context, verify bool) (BlobCheck, error) {
	return ExamineBlobs(ctx, s.url, s.blobs, verify)
}

// CollectIfDue is one round of the hourly upkeep's collection.
func (j *Jobs) CollectIfDue(ctx context.Context) error { return j.collectIfDue(ctx) }
