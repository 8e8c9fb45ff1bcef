package db

import (
	"archive/zip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"bcfhub/db/blob"
)

// A backup is a zip file: a manifest, each table in COPY's text format, and each blob by its hash.
// It holds no SQL. The schema is rebuilt by the migrations that the manifest names.
const (
	backupFormat  = 1
	manifestEntry = "bcfhub-backup.json"
	blobsFolder   = "blobs/"
)

func tableEntry(name string) string { return "tables/" + name + ".tsv" }

// Manifest describes a backup.
type Manifest struct {
	Format     int              `json:"format"`
	Release    string           `json:"release"`
	PostgreSQL string           `json:"postgresql"`
	Made       time.Time        `json:"made"`
	Migrations []string         `json:"migrations"`
	Tables     []BackupTable    `json:"tables"`
	Sequences  map[string]int64 `json:"sequences"`
	Blobs      BlobCount        `json:"blobs"`
	// Lost were missing or damaged when the backup was made.
	Lost []LostBlob `json:"lost,omitempty"`
	// LeftOut are tables in the hub's database that are not the hub's.
	LeftOut []string `json:"left_out,omitempty"`
}

// BackupTable describes one table's entry.
type BackupTable struct {
	Name    string   `json:"name"`
	Columns []string `json:"columns"`
	Rows    int64    `json:"rows"`
}

// Rows returns how many rows of a table the backup holds.
func (m Manifest) Rows(table string) int64 {
	if i := slices.IndexFunc(m.Tables, func(t BackupTable) bool { return t.Name == table }); i >= 0 {
		return m.Tables[i].Rows
	}
	return 0
}

// BackupFile is a backup that this binary can restore, as far as its manifest tells.
type BackupFile struct {
	Manifest
	tables map[string]*zip.File
	blobs  []*zip.File
}

// OpenBackup reads a backup's manifest, and checks that each entry is there.
func OpenBackup(r io.ReaderAt, size int64) (*BackupFile, error) {
	archive, err := zip.NewReader(r, size)
	if err != nil {
		return nil, fmt.Errorf("it is no bcfhub backup, or is cut short (%w)", err)
	}
	at := slices.IndexFunc(archive.File, func(f *zip.File) bool { return f.Name == manifestEntry })
	if at < 0 {
		return nil, errors.New("it is no bcfhub backup, or is cut short; BCF files go in with bcfhub import")
	}
	b := &BackupFile{tables: map[string]*zip.File{}}
	if err := readEntry(archive.File[at], func(r io.Reader) error {
		text, err := io.ReadAll(io.LimitReader(r, 1<<30))
		if err == nil {
			err = json.Unmarshal(text, &b.Manifest)
		}
		return err
	}); err != nil {
		return nil, err
	}
	if b.Format != backupFormat || unknownMigration(b.Migrations) != "" {
		return nil, fmt.Errorf("a newer bcfhub made it (%s); restore it with that version or a later one", b.Release)
	}
	lost := map[string]bool{}
	for _, l := range b.Lost {
		lost[l.Hash] = true
	}
	for _, entry := range archive.File {
		if hash, ok := strings.CutPrefix(entry.Name, blobsFolder); !ok {
			b.tables[entry.Name] = entry
		} else if blob.IsHash(hash) && !lost[hash] {
			b.blobs = append(b.blobs, entry)
		}
	}
	if len(b.blobs) != b.Blobs.Count || slices.ContainsFunc(b.Tables, func(t BackupTable) bool { return b.tables[tableEntry(t.Name)] == nil }) {
		return nil, errors.New("it lacks some of what its manifest lists; use another backup")
	}
	return b, nil
}

// Verify reads all of the backup, and compares it with its checksums.
func (b *BackupFile) Verify(ctx context.Context) error {
	entries := slices.Clone(b.blobs)
	for _, table := range b.Tables {
		entries = append(entries, b.tables[tableEntry(table.Name)])
	}
	return eachEntry(ctx, entries, func(_ context.Context, _ string, r io.Reader) error {
		_, err := io.Copy(io.Discard, r)
		return err
	})
}

// Mend puts back those of the lost blobs that the backup has, and returns how many that was.
func (b *BackupFile) Mend(ctx context.Context, blobs blob.Store, lost []LostBlob) (int, error) {
	wanted := map[string]bool{}
	for _, l := range lost {
		wanted[blobsFolder+l.Hash] = true
	}
	entries := slices.DeleteFunc(slices.Clone(b.blobs), func(f *zip.File) bool { return !wanted[f.Name] })
	for _, entry := range entries {
		// Put would count on a damaged copy of the right size.
		if err := blobs.Retire(ctx, strings.TrimPrefix(entry.Name, blobsFolder)); err != nil {
			return 0, err
		}
	}
	return len(entries), putEntries(ctx, blobs, entries)
}

func putEntries(ctx context.Context, blobs blob.Store, entries []*zip.File) error {
	return eachEntry(ctx, entries, func(ctx context.Context, name string, r io.Reader) error {
		stored, err := blobs.Put(ctx, r)
		if err == nil && blobsFolder+stored.Hash != name {
			return damagedBackup(name, blob.ErrDamaged)
		}
		return err
	})
}

func eachEntry(ctx context.Context, entries []*zip.File, use func(ctx context.Context, name string, r io.Reader) error) error {
	group, working := errgroup.WithContext(ctx)
	group.SetLimit(blobWorkers)
	for _, entry := range entries {
		if working.Err() != nil {
			break
		}
		group.Go(func() error {
			return readEntry(entry, func(r io.Reader) error { return use(working, entry.Name, r) })
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

func readEntry(entry *zip.File, use func(io.Reader) error) error {
	content, err := entry.Open()
	if err != nil {
		return damagedBackup(entry.Name, err)
	}
	defer func() { _ = content.Close() }() // only read
	return use(&entryReader{name: entry.Name, r: content})
}

// entryReader blames the backup for its errors. It returns none together with bytes, which
// pgdriver's COPY would drop.
type entryReader struct {
	name string
	r    io.Reader
	err  error
}

func (e *entryReader) Read(p []byte) (n int, err error) {
	if e.err == nil {
		if n, e.err = e.r.Read(p); e.err != nil && !errors.Is(e.err, io.EOF) {
			e.err = damagedBackup(e.name, e.err)
		}
	}
	if n > 0 {
		return n, nil
	}
	return 0, e.err
}

func damagedBackup(entry string, cause error) error {
	return fmt.Errorf("the backup is damaged at %s (%w); use another", entry, cause)
}
