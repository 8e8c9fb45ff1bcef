package blob

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"sync"

	"golang.org/x/sync/errgroup"

	"bcfhub/domain"
)

// Moving is a Store that also finds what is still in the folder that it replaces, so that a hub
// can serve while its blobs move.
type Moving struct {
	Store
	From *Disk
}

// Open implements Store.
func (m Moving) Open(ctx context.Context, hash string) (file File, err error) {
	// The third try is for a blob that was moved between the first two.
	for _, store := range []Store{m.Store, m.From, m.Store} {
		if file, err = store.Open(ctx, hash); domain.CodeOf(err) != domain.NotFound {
			break
		}
	}
	return file, err
}

// Moved tells what Move has done.
type Moved struct {
	Blobs int
	Bytes int64
	// Damaged are the blobs that no longer have the bytes that they are named for. They stay.
	Damaged []string
}

// Move copies each blob from the folder, reads it back, and then deletes it there unless keep is
// set. It can be interrupted and run again. progress is called after each blob, never concurrently.
func (m Moving) Move(ctx context.Context, keep bool, progress func(Moved)) (Moved, error) {
	var (
		moved Moved
		mu    sync.Mutex
	)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(8)
	for entry, err := range m.From.List(ctx) {
		if err != nil {
			group.Go(func() error { return err })
			break
		}
		group.Go(func() error {
			err := m.moveOne(ctx, entry, keep)
			mu.Lock()
			defer mu.Unlock()
			if errors.Is(err, ErrDamaged) {
				moved.Damaged = append(moved.Damaged, entry.Hash)
				return nil
			} else if err == nil {
				moved.Blobs, moved.Bytes = moved.Blobs+1, moved.Bytes+entry.Size
				progress(moved)
			}
			return err
		})
	}
	err := group.Wait()
	return moved, err
}

func (m Moving) moveOne(ctx context.Context, entry Entry, keep bool) error {
	if err := Copy(ctx, m.Store, m.From, entry.Hash); err != nil && !errors.Is(err, ErrDamaged) {
		return err
	}
	// A damaged copy goes too, if a good one has been put since.
	if err := Verify(ctx, m.Store, entry.Hash); domain.CodeOf(err) == domain.NotFound {
		return ErrDamaged
	} else if err != nil || keep {
		return err
	}
	if entry.Retired {
		return m.From.Purge(ctx, entry.Hash)
	}
	return unlessAbsent(os.Remove(m.From.path(entry.Hash)))
}

// ErrDamaged says that a blob's bytes do not have its hash.
var ErrDamaged = errors.New("the file's content does not match its checksum")

// Copy puts a blob of one store into another. With one store as both, it brings back a retired blob.
func Copy(ctx context.Context, to, from Store, hash string) error {
	file, err := from.Open(ctx, hash)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // only read
	stored, err := to.Put(ctx, file)
	if err == nil && stored.Hash != hash {
		return ErrDamaged
	}
	return err
}

// Verify reads all of a blob, and returns ErrDamaged if it has changed.
func Verify(ctx context.Context, store Store, hash string) error {
	file, err := store.Open(ctx, hash)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // only read
	sum := sha256.New()
	if _, err := io.Copy(sum, contextReader{ctx, file}); err != nil {
		return err
	}
	if hex.EncodeToString(sum.Sum(nil)) != hash {
		return ErrDamaged
	}
	return nil
}
