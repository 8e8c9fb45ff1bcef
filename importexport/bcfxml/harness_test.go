package bcfxml

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"

	"bcfhub/domain"
)

var writableVersions = []string{V20, V21, V30}

// tester is what testing.T and rapid.T share.
type tester interface {
	Helper()
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

// files is an archive's content by entry name.
type files map[string]string

func (f files) zip() []byte {
	var out bytes.Buffer
	z := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		w, _ := z.CreateHeader(&zip.FileHeader{Name: name})
		_, _ = io.WriteString(w, f[name])
	}
	_ = z.Close()
	return out.Bytes()
}

func unzipped(t tester, data []byte) files {
	t.Helper()
	z, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatalf("open the zip: %v", err)
	}
	f := files{}
	for _, file := range z.File {
		var content bytes.Buffer
		if err := unpack(&entry{file: file}, &content); err != nil {
			t.Fatalf("unpack %s: %v", file.Name, err)
		}
		if _, twice := f[file.Name]; twice {
			t.Errorf("%s is in the zip twice", file.Name)
		}
		f[file.Name] = content.String()
	}
	return f
}

// memory is a blob store.
type memory struct{ blobs sync.Map }

func (m *memory) put(r io.Reader) (domain.Blob, error) {
	var data bytes.Buffer
	blob, err := digest(io.TeeReader(r, &data))
	m.blobs.Store(blob.Hash, data.Bytes())
	return blob, err
}

func (m *memory) blob(content string) domain.Blob {
	blob, _ := m.put(strings.NewReader(content))
	return blob
}

func (m *memory) open(b domain.Blob) (io.ReadCloser, error) {
	data, ok := m.blobs.Load(b.Hash)
	if !ok {
		return nil, fmt.Errorf("no blob %s", b.Hash)
	}
	return io.NopCloser(bytes.NewReader(data.([]byte))), nil
}

func (m *memory) read(t tester, data []byte) *domain.Archive {
	t.Helper()
	archive, err := Read(bytes.NewReader(data), int64(len(data)), ReadOptions{Put: m.put})
	if err != nil {
		t.Fatalf("read: %v", err)
	}
	return archive
}

func (m *memory) write(t tester, version string, archive *domain.Archive) ([]byte, []domain.Warning) {
	t.Helper()
	var out bytes.Buffer
	report, err := Write(&out, version, archive, m.open)
	if err != nil {
		t.Fatalf("write %s: %v", version, err)
	}
	return out.Bytes(), report
}

// roundTrip checks what must hold for any archive, and returns the file.
func (m *memory) roundTrip(t tester, version string, archive *domain.Archive) []byte {
	t.Helper()
	before := asJSON(archive)
	first, _ := m.write(t, version, archive)
	back := m.read(t, first)
	if back.Version != version || len(back.Topics) != len(archive.Topics) {
		t.Fatalf("%d topics in %s read back as %d in %s: %v", len(archive.Topics), version, len(back.Topics), back.Version, back.Warnings)
	}
	for i, topic := range archive.Topics {
		same(t, "Carried in "+version, Carried(version, topic), back.Topics[i])
	}
	sameText(t, "the archive after writing", asJSON(archive), before)
	if second, _ := m.write(t, version, back); !bytes.Equal(first, second) {
		got, want := unzipped(t, second), unzipped(t, first)
		for name := range want {
			sameText(t, "second export of "+name+" in "+version, got[name], want[name])
		}
		t.Errorf("the second export in %s differs from the first", version)
	}
	return first
}

func asJSON(value any) string {
	text, err := json.MarshalIndent(value, "", " ")
	if err != nil {
		panic(err)
	}
	return string(text)
}

func same(t tester, what string, got, want any) {
	t.Helper()
	sameText(t, what, asJSON(got), asJSON(want))
}

// sameText shows the first line that differs, and those before it.
func sameText(t tester, what, got, want string) {
	t.Helper()
	if got == want {
		return
	}
	a, b := strings.Split(got+"\n(end)", "\n"), strings.Split(want+"\n(end)", "\n")
	i := 0
	for i < min(len(a), len(b))-1 && a[i] == b[i] {
		i++
	}
	t.Errorf("%s differs after\n%s\n got: %s\nwant: %s", what, strings.Join(a[max(0, i-4):i], "\n"), a[i], b[i])
}

// mentions fails unless a warning holds all the fragments.
func mentions(t tester, warnings []domain.Warning, fragments ...string) {
	t.Helper()
	for _, w := range warnings {
		if !slices.ContainsFunc(fragments, func(f string) bool { return !strings.Contains(w.String(), f) }) {
			return
		}
	}
	t.Errorf("no warning holds %q: %v", fragments, warnings)
}
