package blob

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"strings"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"

	"bcfhub/domain"
)

// A larger blob is sent in parts, so that a broken connection costs only one of them.
const s3PartSize = 16 << 20

// S3Config names a bucket.
type S3Config struct {
	// URL is the service, the bucket and any prefix: https://s3.example.org/bucket/prefix.
	URL string
	// Region may be empty: the service is then asked.
	Region string
	// The keys are the only credentials that are ever tried.
	AccessKey, SecretKey string
	// TempDir holds large blobs on their way.
	TempDir string
}

// S3 is a Store in a bucket. Any number of nodes can share it.
type S3 struct {
	client                  minio.Core
	bucket, prefix, tempDir string
}

// NewS3 checks the form of config. It sends nothing: Check does.
func NewS3(config S3Config) (*S3, error) {
	u, err := url.Parse(strings.TrimSpace(config.URL))
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || u.User != nil || u.RawQuery != "" || strings.Trim(u.Path, "/") == "" {
		// The URL is not repeated: it may hold a key.
		return nil, errors.New("the S3 URL must look like https://s3.example.org/bucket or https://s3.example.org/bucket/prefix, with no keys in it")
	}
	if config.AccessKey == "" || config.SecretKey == "" {
		return nil, errors.New("S3 needs an access key and a secret key; set BCFHUB_S3_ACCESS_KEY and BCFHUB_S3_SECRET_KEY")
	}
	client, err := minio.NewCore(u.Host, &minio.Options{
		Creds:  credentials.NewStaticV4(config.AccessKey, config.SecretKey, ""),
		Secure: u.Scheme == "https", Region: config.Region,
		MaxRetries: 4, // somebody is waiting, and is better served by a 503
	})
	if err != nil {
		return nil, fmt.Errorf("the S3 URL is not usable: %w", err)
	}
	if err := os.MkdirAll(config.TempDir, 0o700); err != nil {
		return nil, fmt.Errorf("create the folder for files on their way: %w", err)
	}
	dropAbandoned(config.TempDir)
	bucket, prefix, _ := strings.Cut(strings.TrimLeft(strings.TrimRight(u.Path, "/")+"/", "/"), "/")
	return &S3{client: *client, bucket: bucket, prefix: prefix, tempDir: config.TempDir}, nil
}

// Check tells whether the bucket exists and the keys open it.
func (s *S3) Check(ctx context.Context) error {
	for object := range s.client.ListObjectsIter(ctx, s.bucket, minio.ListObjectsOptions{Prefix: s.prefix + ownerName, MaxKeys: 1}) {
		if object.Err == nil {
			break
		}
		cure := "check the S3 URL, and that the service runs"
		switch minio.ToErrorResponse(object.Err).Code {
		case minio.NoSuchBucket:
			cure = "create it first"
		case minio.AccessDenied, minio.InvalidAccessKeyID, minio.SignatureDoesNotMatch:
			cure = "check the keys, and that they may list, get, put and delete its objects"
		case minio.AuthorizationHeaderMalformed, minio.InvalidRegion:
			cure = "check the S3 region"
		}
		return fmt.Errorf("cannot use the bucket %q at %s (%w); %s", s.bucket, s.client.EndpointURL().Host, object.Err, cure)
	}
	return ctx.Err()
}

// Put implements Store. An object's name is its hash, so all of r is read before any is sent.
func (s *S3) Put(ctx context.Context, r io.Reader) (domain.Blob, error) {
	sum := sha256.New()
	r = io.TeeReader(contextReader{ctx, r}, sum)
	// Not pooled: after a failure, the HTTP client may still be reading it.
	var head bytes.Buffer
	if _, err := head.ReadFrom(io.LimitReader(r, smallBlob)); err != nil {
		return domain.Blob{}, err
	}
	blob := domain.Blob{Size: int64(head.Len()), MediaType: http.DetectContentType(head.Bytes())}
	var content io.ReaderAt = bytes.NewReader(head.Bytes())
	if head.Len() == smallBlob {
		file, err := spool(s.tempDir, io.MultiReader(&head, r))
		if err != nil {
			return domain.Blob{}, err
		}
		defer func() { _ = file.Close() }()
		content, blob.Size = file, file.size
	}
	blob.Hash = hex.EncodeToString(sum.Sum(nil))
	if err := s.send(ctx, blob, io.NewSectionReader(content, 0, blob.Size)); err != nil {
		return domain.Blob{}, s3Error(ctx, err)
	}
	return blob, nil
}

func (s *S3) send(ctx context.Context, blob domain.Blob, content *io.SectionReader) error {
	key := s.prefix + liveName(blob.Hash)
	info, err := s.client.StatObject(ctx, s.bucket, key, minio.StatObjectOptions{})
	if err == nil && info.Size == blob.Size || err != nil && !absent(err) {
		return err
	}
	// Chunked signing is off, as not every service has it. A digest guards the bytes in its place.
	if blob.Size > s3PartSize {
		_, err = s.client.Client.PutObject(ctx, s.bucket, key, content, blob.Size,
			minio.PutObjectOptions{DisableContentSha256: true, SendContentMd5: true, PartSize: s3PartSize})
	} else {
		_, err = s.client.PutObject(ctx, s.bucket, key, content, blob.Size, "", blob.Hash, minio.PutObjectOptions{DisableContentSha256: true})
	}
	return err
}

// Open implements Store. The file can still be read when ctx has ended, as a reply's body is.
func (s *S3) Open(ctx context.Context, hash string) (File, error) {
	return find(hash, func(name string) (File, error) {
		file := &s3File{store: s, key: s.prefix + name}
		file.ctx, file.cancel = context.WithCancel(context.WithoutCancel(ctx))
		defer context.AfterFunc(ctx, file.cancel)()
		var err error
		if file.body, file.size, err = file.get(0); err != nil {
			file.cancel()
			return nil, s3Error(ctx, err)
		}
		return file, nil
	})
}

func absent(err error) bool { return minio.ToErrorResponse(err).Code == minio.NoSuchKey }

var errS3 = domain.Errorf(domain.Unavailable, "The hub's file storage does not answer. Try again shortly; the hub's log has the cause.")

func s3Error(ctx context.Context, err error) error {
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	case absent(err):
		return fs.ErrNotExist
	}
	// Not wrapped: a lost connection to S3 must not be taken for the end of an upload or a file.
	return fmt.Errorf("%w (S3: %s)", errS3, err.Error())
}
