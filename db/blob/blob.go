// Package blob keeps snapshots, documents and models, each under the SHA-256 of its bytes.
package blob

import (
	"context"
	"io"
	"iter"
	"time"

	"bcfhub/domain"
)

// Store keeps blobs. It is safe for concurrent use.
type Store interface {
	// Put reads r to its end and returns once the bytes would survive a power cut.
	// An error from r is returned as it is, and stores nothing.
	Put(ctx context.Context, r io.Reader) (domain.Blob, error)
	// Open returns the blob with that hash, or a domain.NotFound error.
	Open(ctx context.Context, hash string) (File, error)

	// List yields every blob, in no order. One can come twice: retired, and put again since.
	List(ctx context.Context) iter.Seq2[Entry, error]
	// Retire sets a blob aside. Open still finds it, but Put no longer counts on it. So a caller
	// who has just put it loses nothing, and one who puts it later is safe from Purge.
	Retire(ctx context.Context, hash string) error
	// Purge deletes the retired copy of a blob.
	Purge(ctx context.Context, hash string) error

	// Owner returns what SetOwner last stored, or "".
	Owner(ctx context.Context) (string, error)
	// SetOwner notes whose blobs these are.
	SetOwner(ctx context.Context, owner string) error
}

// Entry is a blob in a listing.
type Entry struct {
	Hash    string
	Size    int64
	Retired bool
	// Since is when it was stored, or retired.
	Since time.Time
}

// File is an open blob.
type File interface {
	io.ReadSeekCloser
	io.ReaderAt
	Size() int64
}
