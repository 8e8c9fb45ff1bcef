package blob

import (
	"context"
	"io"
	"iter"
	"strings"

	"github.com/minio/minio-go/v7"
)

// List implements Store.
func (s *S3) List(ctx context.Context) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		for object := range s.client.ListObjectsIter(ctx, s.bucket, minio.ListObjectsOptions{Prefix: s.prefix, Recursive: true}) {
			if object.Err != nil {
				yield(Entry{}, s3Error(ctx, object.Err))
				return
			}
			entry, ours := entryAt(strings.TrimPrefix(object.Key, s.prefix))
			if entry.Size, entry.Since = object.Size, object.LastModified; ours && !yield(entry, nil) {
				return
			}
		}
		// The client ends a cancelled listing as if it were whole.
		if err := ctx.Err(); err != nil {
			yield(Entry{}, err)
		}
	}
}

// Retire implements Store.
func (s *S3) Retire(ctx context.Context, hash string) error {
	if !IsHash(hash) {
		return errNoHash
	}
	from := minio.CopySrcOptions{Bucket: s.bucket, Object: s.prefix + liveName(hash)}
	to := minio.CopyDestOptions{Bucket: s.bucket, Object: s.prefix + retiredName(hash)}
	info, err := s.client.StatObject(ctx, s.bucket, from.Object, minio.StatObjectOptions{})
	if err == nil && info.Size > 5<<30 { // the most that S3 copies in one piece
		_, err = s.client.ComposeObject(ctx, to, from)
	} else if err == nil {
		_, err = s.client.Client.CopyObject(ctx, to, from)
	}
	if err == nil {
		// A copy can fail after its 200 has been sent.
		_, err = s.client.StatObject(ctx, s.bucket, to.Object, minio.StatObjectOptions{})
	}
	if err == nil {
		err = s.client.RemoveObject(ctx, s.bucket, from.Object, minio.RemoveObjectOptions{})
	}
	return unlessAbsent(s3Error(ctx, err))
}

// Purge implements Store.
func (s *S3) Purge(ctx context.Context, hash string) error {
	if !IsHash(hash) {
		return errNoHash
	}
	return unlessAbsent(s3Error(ctx, s.client.RemoveObject(ctx, s.bucket, s.prefix+retiredName(hash), minio.RemoveObjectOptions{})))
}

// Owner implements Store.
func (s *S3) Owner(ctx context.Context) (string, error) {
	body, _, _, err := s.client.GetObject(ctx, s.bucket, s.prefix+ownerName, minio.GetObjectOptions{})
	if err != nil {
		return "", unlessAbsent(s3Error(ctx, err))
	}
	defer func() { _ = body.Close() }() // only read
	owner, err := io.ReadAll(io.LimitReader(body, 1<<10))
	return strings.TrimSpace(string(owner)), s3Error(ctx, err)
}

// SetOwner implements Store.
func (s *S3) SetOwner(ctx context.Context, owner string) error {
	text := strings.NewReader(owner + "\n")
	_, err := s.client.Client.PutObject(ctx, s.bucket, s.prefix+ownerName, text, text.Size(),
		minio.PutObjectOptions{DisableContentSha256: true, SendContentMd5: true})
	return s3Error(ctx, err)
}
