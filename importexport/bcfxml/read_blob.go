package bcfxml

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"image"
	_ "image/gif" // image formats whose size is checked
	_ "image/jpeg"
	_ "image/png"
	"io"
	"net/http"
	"strings"
	"sync"

	_ "golang.org/x/image/bmp" // as above
	_ "golang.org/x/image/webp"

	"bcfhub/domain"
)

// attachment stores an entry, once however often it is named. A damaged one gives the zero Blob.
func (s *source) attachment(e *entry, at *node) domain.Blob {
	e.store.Do(func() {
		if e.file != nil && !s.stopped() {
			e.blob, e.err = s.put(e)
		}
	})
	if e.err != nil {
		s.warn(at, "%s is left out: %s", quote(e.name), damage(e.err))
	}
	return e.blob
}

// put returns the errors that are the entry's fault, and stops the reading on those of Put.
func (r *reader) put(e *entry) (domain.Blob, error) {
	content, err := e.file.Open()
	if err != nil {
		return domain.Blob{}, err
	}
	defer func() { _ = content.Close() }()
	watched := &watchedReader{Reader: content}
	blob, err := r.Put(watched)
	if watched.err != nil {
		return domain.Blob{}, watched.err
	}
	if err != nil {
		r.stop(fmt.Errorf("store %s: %w", quote(e.name), err))
	}
	return blob, nil
}

type watchedReader struct {
	io.Reader
	err error
}

func (w *watchedReader) Read(p []byte) (int, error) {
	n, err := w.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		w.err = err
	}
	return n, err
}

// picture is attachment for a snapshot or bitmap.
func (s *source) picture(e *entry, at *node) domain.Blob {
	switch {
	case e.size == 0:
		s.warn(at, "the image %s is empty, and is left out", quote(e.name))
		return domain.Blob{}
	case isBlankSnapshot(e):
		return domain.Blob{}
	case e.file == nil:
		return e.blob
	}
	e.measure.Do(func() { e.pixels = pixels(e) })
	if e.pixels > s.Limits.ImagePixels {
		s.stop(tooLarge("max-image-pixels", "The image %s has more than %d pixels", quote(e.name), s.Limits.ImagePixels))
	}
	blob := s.attachment(e, at)
	if e.pixels < 0 && !blob.IsZero() {
		s.warn(at, "%s is not a PNG or JPEG image; it is kept as it is", quote(e.name))
	}
	return blob
}

// pixels reads an image's header. It returns -1 for what is no image.
func pixels(e *entry) int64 {
	content, err := e.file.Open()
	if err != nil {
		return -1
	}
	defer func() { _ = content.Close() }()
	config, _, err := image.DecodeConfig(content)
	if err != nil {
		return -1
	}
	return int64(config.Width) * int64(config.Height)
}

func isBlankSnapshot(e *entry) bool {
	if e.size != int64(len(blankSnapshot)) {
		return false
	}
	data := bytes.NewBuffer(e.data)
	return (e.file == nil || unpack(e, data) == nil) && data.String() == blankSnapshot
}

var copyBuffers = sync.Pool{New: func() any { return new([32 << 10]byte) }}

// digest is the Put that keeps nothing.
func digest(r io.Reader) (domain.Blob, error) {
	buffer := copyBuffers.Get().(*[32 << 10]byte)
	defer copyBuffers.Put(buffer)
	n, err := io.ReadFull(r, buffer[:512])
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return domain.Blob{}, err
	}
	mediaType, _, _ := strings.Cut(http.DetectContentType(buffer[:n]), ";")
	hash := sha256.New()
	hash.Write(buffer[:n])
	rest, err := io.CopyBuffer(hash, r, buffer[:])
	return domain.Blob{Hash: hex.EncodeToString(hash.Sum(nil)), Size: int64(n) + rest, MediaType: mediaType}, err
}
