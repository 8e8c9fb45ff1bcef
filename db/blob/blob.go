// Package blob keeps snapshots, documents and models, each under the SHA-256 of its bytes.
package blob

import (
	"context"
	"io"

	"bcfhub/domain"
)

// Store keeps blobs. It is safe for concurrent use.
type Store interface {
	// Put reads r to its end and returns once the bytes would survive a power cut.
	// An error from r is returned as it is, and stores nothing.
	Put(ctx context.Context, r io.Reader) (domain.Blob, error)
	// Open returns the blob with that hash, or a domain.NotFound error.
	Open(ctx context.Context, hash string) (File, error)
}

// File is an open blob.
type File interface {
	io.ReadSeekCloser
	io.ReaderAt
	Size() int64
}
