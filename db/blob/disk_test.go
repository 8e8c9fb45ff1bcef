package blob

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/iotest"

	"bcfhub/domain"
)

func newDisk(t testing.TB) *Disk {
	t.Helper()
	d, err := NewDisk(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if left, _ := os.ReadDir(d.incoming()); len(left) > 0 {
			t.Errorf("%d temporary files are left", len(left))
		}
	})
	return d
}

func TestConcurrentPutsReadBack(t *testing.T) {
	d := newDisk(t)
	var wg sync.WaitGroup
	for _, size := range []int{0, 1, smallBlob - 1, smallBlob, smallBlob + 1, 3 * smallBlob} {
		data := bytes.Repeat([]byte("abcdefg"), size)[:size]
		for range 3 {
			wg.Go(func() {
				blob, err := d.Put(t.Context(), iotest.DataErrReader(bytes.NewReader(data)))
				if err != nil || blob.Hash != fmt.Sprintf("%x", sha256.Sum256(data)) || blob.Size != int64(size) {
					t.Errorf("%d bytes: %v, %v", size, blob, err)
					return
				}
				f, err := d.Open(t.Context(), blob.Hash)
				if err != nil {
					t.Error(err)
					return
				}
				defer f.Close()
				if got, _ := io.ReadAll(f); !bytes.Equal(got, data) || f.Size() != blob.Size {
					t.Errorf("%d bytes read back as %d", size, len(got))
				}
			})
		}
	}
	wg.Wait()
}

func TestPutSniffsAndMends(t *testing.T) {
	const jpeg = "\xff\xd8\xff\xe0 and so on"
	d := newDisk(t)
	blob, err := d.Put(t.Context(), strings.NewReader(jpeg))
	if err != nil || blob.MediaType != "image/jpeg" {
		t.Fatal(blob, err)
	}
	if err := os.Truncate(d.path(blob.Hash), 2); err != nil {
		t.Fatal(err)
	}
	if _, err := d.Put(t.Context(), strings.NewReader(jpeg)); err != nil {
		t.Fatal(err)
	}
	if got, _ := os.ReadFile(d.path(blob.Hash)); string(got) != jpeg {
		t.Errorf("the truncated copy is still %q", got)
	}
}

func TestFailedPutStoresNothing(t *testing.T) {
	d, cause := newDisk(t), errors.New("cut off")
	for _, size := range []int{10, 2 * smallBlob} {
		if _, err := d.Put(t.Context(), io.MultiReader(bytes.NewReader(make([]byte, size)), iotest.ErrReader(cause))); !errors.Is(err, cause) {
			t.Errorf("after %d bytes: %v", size, err)
		}
	}
	if entries, _ := os.ReadDir(d.dir); len(entries) != 1 {
		t.Errorf("the store holds %v", entries)
	}
}

func TestOpenTakesOnlyHashes(t *testing.T) {
	d := newDisk(t)
	for _, hash := range []string{"", "a", strings.Repeat("0", 64), "a" + strings.Repeat("/..", 20) + "/.a"} {
		if _, err := d.Open(t.Context(), hash); domain.CodeOf(err) != domain.NotFound {
			t.Errorf("%q: %v", hash, err)
		}
	}
}

func BenchmarkPutSnapshot(b *testing.B) {
	for _, writers := range []int{1, 16} {
		b.Run(fmt.Sprint(writers, "-writers"), func(b *testing.B) {
			d := newDisk(b)
			var n atomic.Int64
			var wg sync.WaitGroup
			for range writers {
				wg.Go(func() {
					data := make([]byte, 50<<10)
					for i := n.Add(1); i <= int64(b.N); i = n.Add(1) {
						copy(data, fmt.Sprint(i))
						if _, err := d.Put(b.Context(), bytes.NewReader(data)); err != nil {
							b.Error(err)
						}
					}
				})
			}
			wg.Wait()
		})
	}
}
