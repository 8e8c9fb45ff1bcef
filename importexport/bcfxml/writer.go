package bcfxml

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"path"
	"time"

	"github.com/klauspost/compress/flate"

	"bcfhub/domain"
)

// entryTime is on every entry, so that the same content gives the same bytes.
var entryTime = time.Date(2000, 1, 1, 12, 0, 0, 0, time.UTC)

// Writer streams an archive: first AddDocument for each document, then AddTopic for each topic,
// then Close. It holds one topic at a time. After an error the output is of no use.
type Writer struct {
	zip     *zip.Writer
	version string
	open    func(domain.Blob) (io.ReadCloser, error)

	written       map[string]bool // entries and folders
	documents     []domain.Document
	documentNames map[string]string
	used          domain.Extensions
	usedSet       map[[2]string]bool
	report        report

	level     int // of the entry being written
	deflaters map[int]*flate.Writer
	buffer    []byte
}

// NewWriter starts an archive of version 2.0, 2.1 or 3.0. open gives the bytes of a blob.
func NewWriter(w io.Writer, version string, open func(domain.Blob) (io.ReadCloser, error)) (*Writer, error) {
	if !writable(version) {
		return nil, domain.Errorf(domain.Invalid, "BCF %s cannot be written. Choose 3.0, 2.1 or 2.0.", quote(version))
	}
	writer := &Writer{
		zip: zip.NewWriter(w), version: version, open: open,
		written: map[string]bool{".": true}, documentNames: map[string]string{}, usedSet: map[[2]string]bool{},
		report: report{index: map[string]*reportLine{}}, deflaters: map[int]*flate.Writer{}, buffer: make([]byte, 32<<10),
	}
	writer.zip.RegisterCompressor(zip.Deflate, writer.deflater)
	return writer, nil
}

func (w *Writer) encoder() *encoder { return &encoder{version: w.version, documents: w.documentNames} }

// AddDocument writes a document. It must come before the topics that refer to it. Adding it again
// does nothing.
func (w *Writer) AddDocument(d domain.Document) error {
	if d.Content.IsZero() {
		w.report.add(nil, []string{"the document " + quote(d.Filename) + " has no content; left out"})
		return nil
	}
	e := w.encoder()
	if d = e.document(d); w.documentNames[d.GUID] != "" {
		return nil
	}
	w.documents, w.documentNames[d.GUID] = append(w.documents, d), e.entries[0].name
	return w.flush(e, nil)
}

// AddTopic writes a whole topic, which it does not change. In 3.0 the topic's Number is its
// ServerAssignedId, unless it has one of its own.
func (w *Writer) AddTopic(t *domain.Topic) error {
	e := w.encoder()
	if folder := e.topic(t); w.written[folder] {
		return domain.Errorf(domain.Invalid, "Two topics have the GUID %s. An archive can hold only one of them.", folder)
	}
	for _, list := range valueLists {
		for _, value := range *list.of(&e.used) {
			if key := [2]string{list.item, value}; !w.usedSet[key] {
				w.usedSet[key], *list.of(&w.used) = true, append(*list.of(&w.used), value)
			}
		}
	}
	return w.flush(e, t)
}

// Close writes the project's ID, Name and Extensions, to which it adds every value that a topic
// used, and ends the archive. unknown is an Archive's, or nil. It returns the report of what had to
// be left out, moved or filled in. It does not close the underlying writer.
func (w *Writer) Close(project domain.Project, unknown *domain.Unknown) ([]domain.Warning, error) {
	e := w.encoder()
	e.project(project, w.used, w.documents, unknown)
	if err := w.flush(e, nil); err != nil {
		return nil, err
	}
	return w.report.warnings(), w.zip.Close()
}

func (w *Writer) flush(e *encoder, t *domain.Topic) error {
	w.report.add(t, e.notes)
	for _, entry := range e.entries {
		if err := w.write(entry); err != nil {
			return fmt.Errorf("write %s: %w", entry.name, err)
		}
	}
	return nil
}

// folder writes the directory entries that 2.x readers list topics by.
func (w *Writer) folder(name string) error {
	if w.written[name] {
		return nil
	}
	w.written[name] = true
	if err := w.folder(path.Dir(name)); err != nil {
		return err
	}
	_, err := w.zip.CreateHeader(&zip.FileHeader{Name: name + "/", Modified: entryTime})
	return err
}

func (w *Writer) write(e *entry) error {
	if w.written[e.name] {
		return nil
	}
	w.written[e.name] = true
	if err := w.folder(path.Dir(e.name)); err != nil {
		return err
	}
	// Images are packed already. They still go as Deflate, because Java's ZipInputStream refuses
	// a stored entry whose size follows its data, as it must in a stream.
	if w.level = flate.DefaultCompression; e.blob.MediaType == "image/png" || e.blob.MediaType == "image/jpeg" {
		w.level = flate.NoCompression
	}
	out, err := w.zip.CreateHeader(&zip.FileHeader{Name: e.name, Method: zip.Deflate, Modified: entryTime})
	if err != nil {
		return err
	}
	if e.blob.IsZero() {
		_, err = out.Write(e.data)
		return err
	}
	content, err := w.open(e.blob)
	if err != nil {
		return err
	}
	_, err = io.CopyBuffer(out, struct{ io.Reader }{content}, w.buffer) // hides WriteTo, which would allocate
	return errors.Join(err, content.Close())
}

func (w *Writer) deflater(out io.Writer) (io.WriteCloser, error) {
	if deflater := w.deflaters[w.level]; deflater != nil {
		deflater.Reset(out)
		return deflater, nil
	}
	deflater, err := flate.NewWriter(out, w.level)
	w.deflaters[w.level] = deflater
	return deflater, err
}

// Write writes a whole Archive in the given version and returns the report.
func Write(out io.Writer, version string, archive *domain.Archive, open func(domain.Blob) (io.ReadCloser, error)) ([]domain.Warning, error) {
	w, err := NewWriter(out, version, open)
	if err != nil {
		return nil, err
	}
	for _, d := range archive.Documents {
		if err := w.AddDocument(d); err != nil {
			return nil, err
		}
	}
	for _, t := range archive.Topics {
		if err := w.AddTopic(t); err != nil {
			return nil, err
		}
	}
	return w.Close(domain.Project{ID: archive.ProjectID, Name: archive.ProjectName, Extensions: archive.Extensions}, archive.Unknown)
}
