package blob

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"bcfhub/db/blob/s3test"
	"bcfhub/domain"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newS3(t testing.TB, url string) *S3 {
	t.Helper()
	s, err := NewS3(S3Config{URL: url, AccessKey: s3test.AccessKey, SecretKey: s3test.SecretKey, TempDir: t.TempDir()})
	must(t, err)
	return s
}

// eachStore also takes in a real service, if BCFHUB_TEST_S3_URL names a bucket with s3test's keys.
func eachStore(t *testing.T, test func(*testing.T, Store)) {
	t.Run("disk", func(t *testing.T) { test(t, newDisk(t)) })
	t.Run("s3", func(t *testing.T) { test(t, newS3(t, s3test.Start(t).URL+"/some/prefix/")) })
	if url := os.Getenv("BCFHUB_TEST_S3_URL"); url != "" {
		t.Run("service", func(t *testing.T) { test(t, newS3(t, url+"/"+rand.Text())) })
	}
}

func put(t testing.TB, s Store, text string) string {
	t.Helper()
	blob, err := s.Put(t.Context(), strings.NewReader(text))
	must(t, err)
	return blob.Hash
}

func list(t testing.TB, s Store) (entries []Entry) {
	t.Helper()
	for entry, err := range s.List(t.Context()) {
		must(t, err)
		entries = append(entries, entry)
	}
	return entries
}

func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.Read(data)
	return data
}

func TestStoresReadBackEveryWay(t *testing.T) {
	eachStore(t, func(t *testing.T, s Store) {
		for _, size := range []int{0, 300, smallBlob, s3PartSize + 5} {
			data := noise(size)
			blob, err := s.Put(t.Context(), bytes.NewReader(data))
			if err != nil || blob.Hash != fmt.Sprintf("%x", sha256.Sum256(data)) || blob.Size != int64(size) {
				t.Fatalf("%d bytes: %v, %v", size, blob, err)
			}
			ctx, cancel := context.WithCancel(t.Context())
			file, err := s.Open(ctx, blob.Hash)
			must(t, err)
			cancel()
			if got, err := io.ReadAll(file); err != nil || !bytes.Equal(got, data) || file.Size() != blob.Size {
				t.Errorf("%d bytes read back as %d: %v", size, len(got), err)
			}
			if size == 300 {
				_, err = file.Seek(0, io.SeekStart)
				must(t, errors.Join(err, iotest.TestReader(file, data)))
			}
			must(t, file.Close())
		}
		cause := errors.New("cut off")
		for _, size := range []int{10, 2 * smallBlob} {
			if _, err := s.Put(t.Context(), io.MultiReader(bytes.NewReader(noise(size)), iotest.ErrReader(cause))); !errors.Is(err, cause) {
				t.Errorf("cut off after %d bytes: %v", size, err)
			}
		}
		if entries := list(t, s); len(entries) != 4 {
			t.Errorf("the store holds %v", entries)
		}
	})
}

func TestOnlyRetiredCopiesArePurged(t *testing.T) {
	eachStore(t, func(t *testing.T, s Store) {
		ctx := t.Context()
		if owner, err := s.Owner(ctx); owner != "" || err != nil {
			t.Fatal(owner, err)
		}
		must(t, s.SetOwner(ctx, "one hub"))
		if owner, err := s.Owner(ctx); owner != "one hub" || err != nil {
			t.Fatal(owner, err)
		}
		gone, again, kept := put(t, s, "gone"), put(t, s, "again"), put(t, s, "kept")
		must(t, errors.Join(s.Retire(ctx, gone), s.Retire(ctx, gone), s.Retire(ctx, again), Verify(ctx, s, gone)))
		for _, entry := range list(t, s) {
			if entry.Retired == (entry.Hash == kept) || time.Since(entry.Since).Abs() > time.Hour {
				t.Errorf("listed as %+v", entry)
			}
		}
		put(t, s, "again")
		must(t, errors.Join(s.Purge(ctx, gone), s.Purge(ctx, again), s.Purge(ctx, kept), Verify(ctx, s, again), Verify(ctx, s, kept)))
		if err := Verify(ctx, s, gone); domain.CodeOf(err) != domain.NotFound {
			t.Errorf("a purged blob: %v", err)
		}
	})
}

func TestS3FailsClearlyAndRecovers(t *testing.T) {
	server := s3test.Start(t)
	s := newS3(t, server.URL)
	hash := put(t, s, string(noise(300_000)))
	server.CutAfter.Store(70_000)
	must(t, Verify(t.Context(), s, hash))

	server.Down.Store(true)
	_, putErr := s.Put(t.Context(), strings.NewReader("new"))
	for _, err := range []error{putErr, Verify(t.Context(), s, hash)} {
		if domain.CodeOf(err) != domain.Unavailable {
			t.Errorf("while the service is down: %v", err)
		}
	}
	server.Down.Store(false)
	must(t, errors.Join(s.Check(t.Context()), Verify(t.Context(), s, hash)))
}

func TestS3SettingsAreExplained(t *testing.T) {
	url := s3test.Start(t).URL
	for _, c := range []struct{ url, key, want string }{
		{strings.TrimSuffix(url, "hub"), s3test.AccessKey, "must look like"},
		{strings.Replace(url, "//", "//key:hunter2@", 1), s3test.AccessKey, "no keys in it"},
		{url, "", "BCFHUB_S3_ACCESS_KEY"},
		{url, "another", "check the keys"},
		{url + "-absent", s3test.AccessKey, "create it first"},
	} {
		s, err := NewS3(S3Config{URL: c.url, AccessKey: c.key, SecretKey: "hunter2", TempDir: t.TempDir()})
		if err == nil {
			err = s.Check(t.Context())
		}
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s: %v, want %q", c.url, err, c.want)
		}
	}
}

func TestMoveLeavesOnlyWhatIsDamaged(t *testing.T) {
	ctx, disk := t.Context(), newDisk(t)
	m := Moving{Store: newS3(t, s3test.Start(t).URL), From: disk}
	whole, retired, damaged := put(t, disk, "whole"), put(t, disk, "retired"), put(t, disk, "damaged")
	must(t, errors.Join(disk.Retire(ctx, retired), os.WriteFile(disk.path(damaged), []byte("rot"), 0o600), Verify(ctx, m, whole)))
	for _, c := range []struct {
		keep bool
		left int
	}{{true, 3}, {false, 1}} {
		moved, err := m.Move(ctx, c.keep, func(Moved) {})
		if left := list(t, disk); err != nil || moved.Blobs != 2 || !slices.Equal(moved.Damaged, []string{damaged}) || len(left) != c.left {
			t.Fatalf("keep=%v: %+v, %v; left %v", c.keep, moved, err, left)
		}
		must(t, errors.Join(Verify(ctx, m.Store, whole), Verify(ctx, m.Store, retired)))
	}
}
