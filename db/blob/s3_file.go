package blob

import (
	"context"
	"errors"
	"io"
	"os"
	"sync"

	"github.com/minio/minio-go/v7"
)

// s3File streams an object to whoever reads it in order. ReadAt downloads all of it first: zip and
// IFC readers make many small reads, and each would be a request.
type s3File struct {
	store  *S3
	key    string
	size   int64
	ctx    context.Context
	cancel context.CancelFunc

	offset int64
	body   io.ReadCloser // at offset, or nil

	download    sync.Once
	local       *tempFile
	downloadErr error
}

func (f *s3File) Size() int64 { return f.size }

func (f *s3File) get(offset int64) (body io.ReadCloser, size int64, err error) {
	var options minio.GetObjectOptions
	if offset > 0 {
		if err := options.SetRange(offset, 0); err != nil {
			return nil, 0, err
		}
	}
	body, info, _, err := f.store.client.GetObject(f.ctx, f.store.bucket, f.key, options)
	return body, info.Size, err
}

// Read takes up a broken download where it stopped: services hang up on a slow reader.
func (f *s3File) Read(p []byte) (n int, err error) {
	if f.offset >= f.size {
		return 0, io.EOF
	}
	for range 3 {
		if f.body == nil {
			if f.body, _, err = f.get(f.offset); err != nil {
				break
			}
		}
		n, err = f.body.Read(p)
		f.offset += int64(n)
		if err != nil {
			f.hangUp()
		}
		if n > 0 || err == nil {
			return n, nil
		}
	}
	return 0, s3Error(f.ctx, err)
}

func (f *s3File) Seek(offset int64, whence int) (int64, error) {
	offset += map[int]int64{io.SeekCurrent: f.offset, io.SeekEnd: f.size}[whence]
	if offset < 0 {
		return 0, errors.New("seek before the start of a blob")
	}
	if offset != f.offset {
		f.hangUp()
	}
	f.offset = offset
	return offset, nil
}

func (f *s3File) ReadAt(p []byte, offset int64) (int, error) {
	f.download.Do(func() {
		whole := &s3File{store: f.store, key: f.key, size: f.size, ctx: f.ctx}
		defer whole.hangUp()
		f.local, f.downloadErr = spool(f.store.tempDir, whole)
	})
	if f.downloadErr != nil {
		return 0, f.downloadErr
	}
	return f.local.ReadAt(p, offset)
}

func (f *s3File) Close() error {
	f.hangUp()
	f.cancel()
	if f.local != nil {
		return f.local.Close()
	}
	return nil
}

func (f *s3File) hangUp() {
	if f.body != nil {
		_ = f.body.Close() // only read
		f.body = nil
	}
}

// tempFile is gone once it is closed.
type tempFile struct {
	*os.File
	size int64
}

func spool(dir string, r io.Reader) (*tempFile, error) {
	f, err := os.CreateTemp(dir, "")
	if err != nil {
		return nil, err
	}
	// Where an open file can be removed, not even a crash leaves it behind.
	_ = os.Remove(f.Name())
	file := &tempFile{File: f}
	if file.size, err = io.Copy(f, r); err != nil {
		_ = file.Close()
		return nil, err
	}
	return file, nil
}

func (f *tempFile) Close() error {
	return errors.Join(f.File.Close(), unlessAbsent(os.Remove(f.Name())))
}
