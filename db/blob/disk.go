package blob

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"bcfhub/domain"
)

// A blob up to this size is hashed in memory, so that one the store has already costs no write.
const smallBlob = 1 << 20

var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// Disk is a Store in a folder.
type Disk struct {
	dir string
	// shards holds the sub-folders that are known to be on disk for good.
	shards sync.Map
}

// NewDisk opens the store in dir, which it creates if need be.
func NewDisk(dir string) (*Disk, error) {
	d := &Disk{dir: dir}
	if err := os.MkdirAll(d.incoming(), 0o700); err != nil {
		return nil, fmt.Errorf("create the folder for files: %w", err)
	}
	dropAbandoned(d.incoming())
	return d, nil
}

// Put implements Store. To store many blobs, use PutMany.
func (d *Disk) Put(ctx context.Context, r io.Reader) (domain.Blob, error) {
	blob, install, err := d.receive(ctx, r)
	if err == nil {
		err = install()
	}
	if err != nil {
		return domain.Blob{}, err
	}
	return blob, d.syncName(blob.Hash)
}

// receive reads a blob into a temporary file. install, which must then be called, syncs that and
// gives it its name.
func (d *Disk) receive(ctx context.Context, r io.Reader) (blob domain.Blob, install func() error, err error) {
	head := buffers.Get().(*bytes.Buffer)
	defer func() { head.Reset(); buffers.Put(head) }()
	r = contextReader{ctx, r}
	if _, err := head.ReadFrom(io.LimitReader(r, smallBlob)); err != nil {
		return blob, nil, err
	}
	blob = domain.Blob{Size: int64(head.Len()), MediaType: http.DetectContentType(head.Bytes())}
	sum := sha256.New()
	sum.Write(head.Bytes())
	whole := head.Len() < smallBlob
	if blob.Hash = hex.EncodeToString(sum.Sum(nil)); whole && d.has(blob) {
		return blob, func() error { return nil }, nil
	}

	f, err := os.CreateTemp(d.incoming(), "")
	if err != nil {
		return blob, nil, err
	}
	discard := func() { _, _ = f.Close(), os.Remove(f.Name()) }
	if _, err = f.Write(head.Bytes()); err == nil && !whole {
		var rest int64
		// Without the wrapper, the file would bring a buffer of its own, and a small one.
		rest, err = io.CopyBuffer(struct{ io.Writer }{f}, io.TeeReader(r, sum), head.Bytes()[:smallBlob/4])
		blob.Size, blob.Hash = blob.Size+rest, hex.EncodeToString(sum.Sum(nil))
	}
	if err != nil {
		discard()
		return blob, nil, err
	}
	return blob, func() error {
		defer discard()
		if d.has(blob) {
			return nil
		}
		return d.install(f, blob.Hash)
	}, nil
}

// Open implements Store.
func (d *Disk) Open(_ context.Context, hash string) (File, error) {
	return find(hash, d.open)
}

func (d *Disk) open(name string) (File, error) {
	f, err := os.Open(filepath.Join(d.dir, name))
	if err != nil {
		return nil, err
	}
	info, err := f.Stat()
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return diskFile{f, info.Size()}, nil
}

func (d *Disk) incoming() string        { return filepath.Join(d.dir, "incoming") }
func (d *Disk) path(hash string) string { return filepath.Join(d.dir, liveName(hash)) }

// has compares the size too, so that putting a blob again mends a truncated copy.
func (d *Disk) has(blob domain.Blob) bool {
	info, err := os.Stat(d.path(blob.Hash))
	return err == nil && info.Size() == blob.Size
}

func (d *Disk) install(f *os.File, hash string) error {
	if err := errors.Join(f.Sync(), f.Close()); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(d.path(hash)), 0o700); err != nil {
		return err
	}
	return os.Rename(f.Name(), d.path(hash))
}

// syncName makes the blob's name durable. That is needed for a blob that was there already too:
// whoever renamed it may not have come this far.
func (d *Disk) syncName(hash string) error {
	if _, known := d.shards.Load(hash[:2]); !known {
		if err := syncDir(d.dir); err != nil {
			return err
		}
		d.shards.Store(hash[:2], true)
	}
	return syncDir(filepath.Dir(d.path(hash)))
}

// dropAbandoned removes what crashed uploads left. Newer files may be another process's.
func dropAbandoned(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > 24*time.Hour {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}

func syncDir(dir string) error {
	if runtime.GOOS == "windows" { // which cannot sync a folder
		return nil
	}
	f, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}

type diskFile struct {
	*os.File
	size int64
}

func (f diskFile) Size() int64 { return f.size }

type contextReader struct {
	ctx context.Context
	r   io.Reader
}

func (c contextReader) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.Read(p)
}
