package bcfxml

import (
	"archive/zip"
	"io"

	"bcfhub/domain"
)

// Convert reads an archive and writes it to out in the given version, copying attachments from one
// zip to the other. It returns what was read, with the reader's warnings, and the writer's report.
func Convert(out io.Writer, version string, in io.ReaderAt, size int64, limits Limits) (*domain.Archive, []domain.Warning, error) {
	archive, c, err := read(in, size, ReadOptions{Limits: limits})
	if err != nil {
		return nil, nil, err
	}
	files := map[string]*zip.File{}
	for _, e := range c.entries {
		files[e.blob.Hash] = e.file
	}
	report, err := Write(out, version, archive, func(b domain.Blob) (io.ReadCloser, error) { return files[b.Hash].Open() })
	return archive, report, err
}
