package bcfxml

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/klauspost/compress/flate"

	"bcfhub/domain"
)

const (
	zipEncrypted = 1  // a bit of the flags
	zipBzip2     = 12 // a compression method
)

// unzip lists an archive and checks the limits that its directory shows. The sizes in the directory
// can be trusted: archive/zip fails an entry that outgrows them.
func unzip(r io.ReaderAt, size int64, limits Limits) (*container, []domain.Warning, error) {
	if size > limits.ArchiveBytes {
		return nil, nil, tooLarge("max-archive-size", "The file is larger than %s", byteCount(limits.ArchiveBytes))
	}
	guard := &directoryGuard{ReaderAt: r, listing: true, records: int64(limits.Entries) + 4096, bytes: int64(limits.Entries)*512 + 1<<20}
	z, err := zip.NewReader(guard, size)
	guard.listing = false
	switch {
	case errors.Is(err, errLongDirectory), z != nil && len(z.File) > limits.Entries:
		return nil, nil, tooLarge("max-entries", "The archive has more than %d entries", limits.Entries)
	case err != nil && !errors.Is(err, zip.ErrInsecurePath):
		return nil, nil, notZip(r, size)
	}
	z.RegisterDecompressor(zip.Deflate, inflate)
	z.RegisterDecompressor(zipBzip2, func(r io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(r)) })

	c, room := newContainer(len(z.File)), uint64(max(0, limits.UnpackedBytes))
	var warnings []domain.Warning
	for _, f := range z.File {
		if f.UncompressedSize64 > room {
			return nil, nil, tooLarge("max-unpacked-size", "The archive unpacks to more than %s", byteCount(limits.UnpackedBytes))
		}
		room -= f.UncompressedSize64
		switch name := entryName(f.Name); {
		case name == "":
		case f.Flags&zipEncrypted != 0:
			return nil, nil, domain.Errorf(domain.Invalid, "The archive is protected by a password. Save it again without one.")
		case !c.add(&entry{name: name, size: int64(f.UncompressedSize64), file: f}):
			warnings = append(warnings, domain.Warning{Entry: name, Message: "the archive has this entry twice; the later one counts"})
		}
	}
	return c, warnings, nil
}

var errLongDirectory = errors.New("the zip directory is too long")

// directoryGuard stops archive/zip from loading a directory far past the limit, whatever count the
// archive claims. Its allowance has slack, as the end of the file is read more than once.
type directoryGuard struct {
	io.ReaderAt
	listing        bool
	records, bytes int64
}

func (g *directoryGuard) ReadAt(p []byte, offset int64) (int, error) {
	n, err := g.ReaderAt.ReadAt(p, offset)
	if g.listing {
		g.records -= int64(bytes.Count(p[:n], []byte("PK\x01\x02")))
		if g.bytes -= int64(n); g.records < 0 || g.bytes < 0 {
			return 0, errLongDirectory
		}
	}
	return n, err
}

// watchedFile tells a failing disk, or a cancelled upload, from a damaged entry.
type watchedFile struct {
	io.ReaderAt
	fail func(error)
}

func (f watchedFile) ReadAt(p []byte, offset int64) (int, error) {
	if offset < 0 || offset > 1<<62 { // a damaged directory, which an os.File would take the blame for
		return 0, zip.ErrFormat
	}
	n, err := f.ReaderAt.ReadAt(p, offset)
	if err != nil && !errors.Is(err, io.EOF) {
		f.fail(fmt.Errorf("read the archive: %w", err))
	}
	return n, err
}

// inflater is pooled: its buffers are far larger than most entries.
type inflater struct {
	io.Reader
	input *bufio.Reader
}

var inflaters = sync.Pool{New: func() any {
	input := bufio.NewReaderSize(nil, 32<<10)
	return &inflater{Reader: flate.NewReader(input), input: input}
}}

func inflate(r io.Reader) io.ReadCloser {
	f := inflaters.Get().(*inflater)
	f.input.Reset(r)
	_ = f.Reader.(flate.Resetter).Reset(f.input, nil) // it reads nothing, so it cannot fail
	return f
}

// Close must be called once only.
func (f *inflater) Close() error {
	f.input.Reset(nil)
	inflaters.Put(f)
	return nil
}

// damage words why an entry cannot be unpacked.
func damage(err error) string {
	if errors.Is(err, zip.ErrAlgorithm) {
		return "it is packed by a method other than Deflate (pack the archive again as a plain zip)"
	}
	return "it is damaged in the archive (" + err.Error() + ")"
}
