package db

import (
	"context"
	"encoding/json"
	"io"
	"regexp"

	"github.com/uptrace/bun"

	"bcfhub/db/blob"
	"bcfhub/domain"
)

// blobColumn is a column that names blobs. query selects the hashes, with ?0 as the column and ?1 as the table.
type blobColumn struct{ table, column, query string }

// blobInJSON matches a domain.Blob, as json and as jsonb spell it. A user's text cannot: inside a
// JSON string, its quotes are escaped.
const blobInJSON = `\{"hash": *"(\w+)", *"size": *\d`

const (
	isHash     = "SELECT DISTINCT ?0 FROM ?1"
	holdsBlobs = `SELECT DISTINCT (regexp_matches(?0::text, '` + blobInJSON + `', 'g'))[1] FROM ?1 WHERE strpos(?0::text, '{"hash"') > 0`
	// The values of other fields are users' own text.
	openConflictValue = holdsBlobs + " AND for_file IS NULL AND field IN ('files', 'bim_snippet', 'deleted_viewpoint')"
	changedValues     = `
		SELECT DISTINCT (regexp_matches(concat(change->>'old', change->>'new'), '` + blobInJSON + `', 'g'))[1]
		FROM (SELECT ?0 FROM ?1 WHERE ?0 @> '[{"field": "files"}]' OR ?0 @> '[{"field": "bim_snippet"}]') AS few, jsonb_array_elements(?0) AS change
		WHERE change->>'field' IN ('files', 'bim_snippet')`
)

// blobColumns is the one list of what keeps a blob alive. Backup copies what it names, doctor
// looks for that, and collection deletes all else. So a column that is left out loses data:
// TestEveryColumnThatCanNameBlobsIsListed asks about each new one.
//
// An entry stays after its column is gone, since a backup can be made of an older schema.
var blobColumns = []blobColumn{
	{"viewpoints", "snapshot", isHash},
	{"viewpoints", "body", holdsBlobs}, // bitmaps
	{"topics", "cover", isHash},
	{"topics", "details", holdsBlobs}, // the snippet, and files that came inside an archive
	{"documents", "hash", isHash},
	{"model_revisions", "hash", isHash},
	{"model_revisions", "header", "SELECT ?0->>'plain_hash' FROM ?1"},
	{"meshes", "hash", isHash},
	{"exchanges", "hash", isHash},
	// Topics and values that a merge, an undo or a settled conflict can bring back.
	{"file_states", "body", holdsBlobs},
	{"imported_topics", "before", holdsBlobs},
	{"conflicts", "waiting", holdsBlobs},
	{"conflicts", "hub_value", openConflictValue},
	{"conflicts", "file_value", openConflictValue},
	{"events", "changes", changedValues},
	{"drops", "files", ""}, // see addDropped
}

// blobNames maps each blob that is needed to the first table that names it.
type blobNames map[string]string

func (n blobNames) add(hash, table string) {
	if n[hash] == "" && blob.IsHash(hash) {
		n[hash] = table
	}
}

// namedBlobs reads blobColumns. tx must see one snapshot: a name can move from table to table.
func namedBlobs(ctx context.Context, tx bun.IDB, blobs blob.Store) (blobNames, error) {
	tables, _, err := readCatalog(ctx, tx)
	if err != nil {
		return nil, err
	}
	names := blobNames{}
	for _, c := range blobColumns {
		var hashes []string
		switch {
		case !tables.has(c.table, c.column):
		case c.table == "drops":
			err = names.addDropped(ctx, tx, blobs)
		default:
			err = tx.NewRaw(c.query, bun.Ident(c.column), bun.Ident(c.table)).Scan(ctx, &hashes)
		}
		if err != nil {
			return nil, err
		}
		for _, hash := range hashes {
			names.add(hash, c.table)
		}
	}
	return names, nil
}

// addDropped takes in uploads that wait to be confirmed. A confirmed one is only a report.
func (n blobNames) addDropped(ctx context.Context, tx bun.IDB, blobs blob.Store) error {
	var drops []struct {
		Files     string
		Confirmed bool
	}
	if err := tx.NewRaw("SELECT files, confirmed FROM drops").Scan(ctx, &drops); err != nil {
		return err
	}
	for _, drop := range drops {
		var files []domain.DroppedFile
		if err := json.Unmarshal([]byte(drop.Files), &files); err != nil {
			return err
		}
		for _, file := range files {
			if drop.Confirmed && !file.Waiting() {
				continue
			}
			n.add(file.File.Hash, "drops")
			n.add(file.Archive.Hash, "drops")
			if !file.Archive.IsZero() && !file.Sheet {
				if err := n.addInside(ctx, blobs, file.Archive.Hash); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

var blobInArchive = regexp.MustCompile(blobInJSON)

// addInside reads a parsed archive, which is a blob that names blobs: its snapshots and documents.
func (n blobNames) addInside(ctx context.Context, blobs blob.Store, archive string) error {
	file, err := blobs.Open(ctx, archive)
	if domain.CodeOf(err) == domain.NotFound {
		return nil // it is named itself, and will be missed
	} else if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // only read
	text, err := io.ReadAll(file)
	for _, match := range blobInArchive.FindAllSubmatch(text, -1) {
		n.add(string(match[1]), "drops")
	}
	return err
}

// takeSnapshot, first in a transaction, makes it see the database as it is at one moment.
const takeSnapshot = `SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY; SET LOCAL idle_in_transaction_session_timeout = 0`

// inSnapshot runs fn on the database as it is at one moment.
func inSnapshot(ctx context.Context, idb bun.IDB, fn func(bun.Tx) error) error {
	return idb.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		if _, err := tx.ExecContext(ctx, takeSnapshot); err != nil {
			return err
		}
		return fn(tx)
	})
}

func blobsNamedNow(ctx context.Context, idb bun.IDB, blobs blob.Store) (names blobNames, err error) {
	err = inSnapshot(ctx, idb, func(tx bun.Tx) error {
		names, err = namedBlobs(ctx, tx, blobs)
		return err
	})
	return names, err
}
