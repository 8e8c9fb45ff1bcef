package blob

import (
	"context"
	"io"
	"path/filepath"
	"sync"

	"golang.org/x/sync/errgroup"

	"bcfhub/domain"
)

// syncsAtOnce bounds a batch's open files. A disk takes many syncs about as fast as one.
const syncsAtOnce = 32

// PutFunc stores a blob.
type PutFunc func(io.Reader) (domain.Blob, error)

// PutMany stores what fill puts, from any number of goroutines. It is faster than Put for each,
// but no blob may be counted on, or opened, until PutMany has returned without an error.
func PutMany(ctx context.Context, store Store, fill func(PutFunc) error) error {
	d, ok := store.(*Disk)
	if !ok {
		return fill(func(r io.Reader) (domain.Blob, error) { return store.Put(ctx, r) })
	}
	var files, folders errgroup.Group
	files.SetLimit(syncsAtOnce)
	folders.SetLimit(syncsAtOnce)
	var shards sync.Map
	err := fill(func(r io.Reader) (domain.Blob, error) {
		blob, install, err := d.receive(ctx, r)
		if err == nil {
			shards.Store(filepath.Dir(d.path(blob.Hash)), true)
			files.Go(install)
		}
		return blob, err
	})
	if failed := files.Wait(); err != nil {
		return err
	} else if failed != nil {
		return failed
	}
	for shard := range shards.Range {
		folders.Go(func() error { return syncDir(shard.(string)) })
	}
	folders.Go(func() error { return syncDir(d.dir) })
	return folders.Wait()
}
