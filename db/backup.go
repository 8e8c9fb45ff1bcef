package db

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"time"

	"github.com/klauspost/compress/flate"
	"github.com/uptrace/bun"

	"bcfhub/db/blob"
	"bcfhub/domain"
)

// Backup writes the database at url as it is at one moment, with the blobs that it then names.
// Writes go on meanwhile. It migrates nothing, so it can come first in an upgrade.
func Backup(ctx context.Context, url string, blobs blob.Store, to io.Writer, release string) (Manifest, error) {
	b := backupWriter{zip: zip.NewWriter(to), Manifest: Manifest{Format: backupFormat, Release: release, Made: time.Now().UTC().Truncate(time.Second)}}
	// One compressor for all entries: making one costs more than a small blob does.
	compressor, err := flate.NewWriter(nil, 3)
	if err != nil {
		return Manifest{}, err
	}
	b.zip.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) {
		compressor.Reset(w)
		return compressor, nil
	})
	var names blobNames
	if err := withBulkConn(ctx, url, func(conn bulkConn) (err error) {
		names, err = b.addDatabase(ctx, conn, blobs)
		return err
	}); err != nil {
		return Manifest{}, err
	}
	// The snapshot has ended, so that vacuum is not held up. A blob that loses its last row now
	// can still be read for the days of DefaultGrace.
	for _, hash := range slices.Sorted(maps.Keys(names)) {
		if err := b.addBlob(ctx, blobs, hash); domain.CodeOf(err) == domain.NotFound || errors.Is(err, blob.ErrDamaged) {
			b.Lost = append(b.Lost, LostBlob{hash, names[hash]})
		} else if err != nil {
			return Manifest{}, err
		}
	}
	entry, err := b.create(manifestEntry, zip.Deflate)
	if err != nil {
		return Manifest{}, err
	}
	encoder := json.NewEncoder(entry)
	encoder.SetIndent("", " ")
	if err := encoder.Encode(b.Manifest); err != nil {
		return Manifest{}, err
	}
	return b.Manifest, b.zip.Close()
}

// NoteBackup records, for doctor and the metrics, that a backup is safely written.
func NoteBackup(ctx context.Context, url string, made time.Time) error {
	return withBulkConn(ctx, url, func(conn bulkConn) error {
		tables, _, err := readCatalog(ctx, conn)
		if err == nil && tables.has("installation", "backed_up") {
			_, err = conn.ExecContext(ctx, "UPDATE installation SET backed_up = ?", made)
		}
		return err
	})
}

type backupWriter struct {
	Manifest
	zip *zip.Writer
}

func (b *backupWriter) create(name string, method uint16) (io.Writer, error) {
	return b.zip.CreateHeader(&zip.FileHeader{Name: name, Method: method, Modified: b.Made})
}

func (b *backupWriter) addDatabase(ctx context.Context, conn bulkConn, blobs blob.Store) (names blobNames, err error) {
	if b.Migrations, err = appliedMigrations(ctx, conn); err != nil {
		return nil, err
	}
	if len(b.Migrations) == 0 {
		return nil, errors.New("this database holds no hub, so there is nothing to back up; check DATABASE_URL")
	}
	// This binary would not know where a newer schema names its blobs.
	if err := refuseNewerSchema(b.Migrations); err != nil {
		return nil, err
	}
	var tables catalog
	if tables, b.LeftOut, err = readCatalog(ctx, conn); err != nil {
		return nil, err
	}
	err = inCopyTx(ctx, conn.Conn, func(ctx context.Context, tx bun.IDB) error {
		if _, err := tx.ExecContext(ctx, takeSnapshot); err != nil {
			return err
		}
		// Only a migration waits for these. They come before the first query, which takes the snapshot.
		for _, table := range tables {
			if _, err := tx.ExecContext(ctx, "LOCK ? IN ACCESS SHARE MODE", bun.Ident(table.Name)); err != nil {
				return err
			}
		}
		if applied, err := appliedMigrations(ctx, tx); err != nil {
			return err
		} else if !slices.Equal(applied, b.Migrations) {
			return errors.New("the hub is being upgraded; back it up when that is done")
		}
		for _, table := range tables {
			// A crash empties an unlogged table too.
			if !table.Unlogged && table.Name != "schema_migrations" && table.Name != "installation" {
				if err := b.addTable(ctx, conn, BackupTable{Name: table.Name, Columns: table.Columns}); err != nil {
					return fmt.Errorf("back up the table %s: %w", table.Name, err)
				}
			}
		}
		if err := b.addSequences(ctx, tx); err != nil {
			return err
		}
		names, err = namedBlobs(ctx, tx, blobs)
		return err
	})
	return names, err
}

func (b *backupWriter) addTable(ctx context.Context, conn bulkConn, table BackupTable) error {
	entry, err := b.create(tableEntry(table.Name), zip.Deflate)
	if err == nil {
		table.Rows, err = conn.copyOut(ctx, table, entry)
	}
	b.Tables = append(b.Tables, table)
	return err
}

// addSequences reads values that no snapshot holds still. They can only be higher, which does no harm.
func (b *backupWriter) addSequences(ctx context.Context, tx bun.IDB) error {
	var values string
	if err := tx.QueryRowContext(ctx, `
		SELECT current_setting('server_version'), coalesce(json_object_agg(sequencename, last_value), '{}')
		FROM pg_sequences WHERE schemaname = current_schema() AND last_value IS NOT NULL`).Scan(&b.PostgreSQL, &values); err != nil {
		return err
	}
	return json.Unmarshal([]byte(values), &b.Sequences)
}

var compressedTypes = []string{"image/png", "image/jpeg", "image/webp", "application/zip", "application/x-gzip"}

func (b *backupWriter) addBlob(ctx context.Context, blobs blob.Store, hash string) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	file, err := blobs.Open(ctx, hash)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // only read
	head, err := io.ReadAll(io.LimitReader(file, 512))
	if err != nil {
		return err
	}
	method := zip.Deflate
	if slices.Contains(compressedTypes, http.DetectContentType(head)) {
		method = zip.Store
	}
	entry, err := b.create(blobsFolder+hash, method)
	if err != nil {
		return err
	}
	sum := sha256.New()
	size, err := io.Copy(io.MultiWriter(entry, sum), io.MultiReader(bytes.NewReader(head), file))
	if err != nil {
		return err
	}
	if hex.EncodeToString(sum.Sum(nil)) != hash {
		return blob.ErrDamaged
	}
	b.Blobs.add(size)
	return nil
}
