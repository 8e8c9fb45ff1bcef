package ifc

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"strings"

	"github.com/klauspost/compress/zip"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"bcfhub/domain"
)

// Open returns the IFC text of a plain or zipped file, without a byte order mark.
func Open(r io.ReaderAt, size int64) (io.ReadCloser, error) {
	text, err := open(r, size)
	if err != nil {
		return nil, err
	}
	return text, nil
}

// Sniff tells whether the file is STEP text, or a zip that holds IFC and is no BCF archive. It
// reads little, so Read may still refuse the file.
func Sniff(r io.ReaderAt, size int64) bool {
	if isZip(r) {
		archive, err := zip.NewReader(r, size)
		return err == nil && !isBCF(archive) && len(modelEntries(archive)) > 0
	}
	head, _ := io.ReadAll(io.LimitReader(withoutBOM(io.NewSectionReader(r, 0, size)), 4096))
	return startsAsSTEP(head)
}

// source is IFC text and where it came from.
type source struct {
	io.Reader
	io.Closer
	entry string // the name inside a zip
	size  int64  // as the container declares it
}

func open(r io.ReaderAt, size int64) (*source, error) {
	if !isZip(r) {
		return &source{Reader: withoutBOM(io.NewSectionReader(r, 0, size)), Closer: io.NopCloser(nil), size: size}, nil
	}
	archive, err := zip.NewReader(r, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, damagedZip(err)
	}
	entries := modelEntries(archive)
	switch {
	case isBCF(archive):
		return nil, domain.Errorf(domain.Invalid, "This is a BCF archive, not an IFC model. Import it as topics.")
	case len(entries) == 0:
		return nil, domain.Errorf(domain.Invalid, "The zip holds no .ifc file. Add a model as .ifc, or as .ifczip with one .ifc file inside.")
	case len(entries) > 1:
		return nil, domain.Errorf(domain.Invalid, "The zip holds %d .ifc files, and an .ifczip may hold only one. Unzip it and add each file.", len(entries))
	}
	entry := entries[0]
	if entry.Flags&1 != 0 {
		return nil, domain.Errorf(domain.Invalid, "The zip is protected by a password. Unzip it and add the .ifc file.")
	}
	content, err := entry.Open()
	if err != nil {
		return nil, damagedZip(err)
	}
	return &source{
		Reader: withoutBOM(entryReader{content}), Closer: content,
		entry: clean([]byte(domain.BaseName(entry.Name)), maxName), size: int64(min(entry.UncompressedSize64, 1<<62)),
	}, nil
}

func isZip(r io.ReaderAt) bool {
	var magic [2]byte
	n, _ := r.ReadAt(magic[:], 0)
	return string(magic[:n]) == "PK"
}

func isBCF(archive *zip.Reader) bool {
	for _, f := range archive.File {
		if name := strings.ToLower(domain.BaseName(f.Name)); name == "bcf.version" || name == "markup.bcf" {
			return true
		}
	}
	return false
}

func modelEntries(archive *zip.Reader) []*zip.File {
	var entries []*zip.File
	for _, f := range archive.File {
		// macOS adds a ._ twin of each file.
		if name := strings.ToLower(domain.BaseName(f.Name)); strings.HasSuffix(name, ".ifc") && !strings.HasPrefix(name, "._") {
			entries = append(entries, f)
		}
	}
	return entries
}

// damagedZip blames the file, unless it was the disk that failed.
func damagedZip(err error) error {
	if _, ok := errors.AsType[*fs.PathError](err); ok {
		return err
	}
	return domain.Errorf(domain.Invalid, "The zip is cut off or damaged (%v). Copy or export it again, or add the plain .ifc file.", err)
}

type entryReader struct{ io.Reader }

func (r entryReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damagedZip(err)
	}
	return n, err
}

// withoutBOM undoes what a text editor may have done to the file.
func withoutBOM(r io.Reader) io.Reader {
	head := make([]byte, 3)
	n, _ := io.ReadFull(r, head) // an error comes again with the next read
	whole := io.MultiReader(bytes.NewReader(head[:n]), r)
	switch text := string(head[:n]); {
	case text == "\xef\xbb\xbf":
		return r
	case strings.HasPrefix(text, "\xff\xfe"), strings.HasPrefix(text, "\xfe\xff"):
		return transform.NewReader(whole, unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM).NewDecoder())
	}
	return whole
}
