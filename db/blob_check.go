package db

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/uptrace/bun"
	"golang.org/x/sync/errgroup"

	"bcfhub/db/blob"
	"bcfhub/domain"
)

// blobWorkers is how many blobs are read or written at once, which hides the wait for S3 or a sync.
const blobWorkers = 8

// BlobCount counts blobs.
type BlobCount struct {
	Count int   `json:"count"`
	Bytes int64 `json:"bytes"`
}

func (c *BlobCount) add(size int64) { c.Count, c.Bytes = c.Count+1, c.Bytes+size }

// LostBlob is one that a row names, but that cannot be had.
type LostBlob struct {
	Hash  string `json:"hash"`
	Table string `json:"table"`
}

// BlobCheck compares the blobs that rows name with those that are stored.
type BlobCheck struct {
	Named, Unnamed   BlobCount
	Missing, Damaged []LostBlob
}

func checkBlobs(ctx context.Context, idb bun.IDB, blobs blob.Store, verify bool) (check BlobCheck, err error) {
	names, err := blobsNamedNow(ctx, idb, blobs)
	if err != nil {
		return check, err
	}
	listed := make(map[string]int64, len(names))
	for entry, err := range blobs.List(ctx) {
		if err != nil {
			return check, err
		}
		if names[entry.Hash] == "" {
			check.Unnamed.add(entry.Size)
		} else {
			listed[entry.Hash] = entry.Size
		}
	}
	var mu sync.Mutex
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(blobWorkers)
	for hash, table := range names {
		group.Go(func() (err error) {
			size, found := listed[hash]
			if !found { // a listing passes over what is being moved
				size, err = blobSize(ctx, blobs, hash)
			}
			if err == nil && verify {
				err = blob.Verify(ctx, blobs, hash)
			}
			mu.Lock()
			defer mu.Unlock()
			switch {
			case err == nil:
				check.Named.add(size)
			case domain.CodeOf(err) == domain.NotFound:
				check.Missing = append(check.Missing, LostBlob{hash, table})
			case errors.Is(err, blob.ErrDamaged):
				check.Damaged = append(check.Damaged, LostBlob{hash, table})
			default:
				return err
			}
			return nil
		})
	}
	err = group.Wait()
	for _, lost := range [][]LostBlob{check.Missing, check.Damaged} {
		slices.SortFunc(lost, func(a, b LostBlob) int { return cmp.Compare(a.Hash, b.Hash) })
	}
	return check, err
}

func blobSize(ctx context.Context, blobs blob.Store, hash string) (int64, error) {
	file, err := blobs.Open(ctx, hash)
	if err != nil {
		return 0, err
	}
	return file.Size(), file.Close()
}
