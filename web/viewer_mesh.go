package web

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"github.com/gofiber/fiber/v2"
	"github.com/klauspost/compress/gzip"

	"bcfhub/domain"
	"bcfhub/transport"
)

const (
	// meshFormat is meshFormat in static/src/viewer/meshfile.ts.
	meshFormat = 1

	maxMesh         = 512 << 20
	maxUnpackedMesh = 2 << 30 // what a browser can hold in one buffer
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/viewer/models/:revision<int>/ifc", s.viewerIFC)
		r.project.Get("/viewer/models/:revision<int>/mesh", s.viewerMesh)
		r.project.Upload("/viewer/models/:revision<int>/mesh", maxMesh, s.putViewerMesh)
	})
}

func (s *Server) viewerIFC(c *fiber.Ctx) error {
	revision, err := s.store.Revision(c.UserContext(), actor(c), project(c).ID, routeID(c, "revision"))
	if err != nil {
		return err
	}
	return transport.SendBlob(c, s.store.Blobs(), domain.Blob{Hash: revision.PlainHash, Size: revision.PlainSize}, "")
}

// viewerMesh answers 204 for a revision without a mesh: that is the usual first view, and no error.
func (s *Server) viewerMesh(c *fiber.Ctx) error {
	mesh, err := s.store.Mesh(c.UserContext(), actor(c), project(c).ID, routeID(c, "revision"), meshFormat)
	if domain.CodeOf(err) == domain.NotFound {
		c.Set(fiber.HeaderCacheControl, "private, no-store")
		return c.SendStatus(fiber.StatusNoContent)
	} else if err != nil {
		return err
	}
	return transport.SendBlob(c, s.store.Blobs(), mesh, "")
}

func (s *Server) putViewerMesh(c *fiber.Ctx) error {
	if _, err := s.store.PutMesh(c.UserContext(), actor(c), project(c).ID, routeID(c, "revision"), meshFormat, &meshReader{source: body(c)}); err != nil {
		return err
	}
	return c.SendStatus(fiber.StatusNoContent)
}

// meshReader passes a mesh file through as it is, and fails before the end if its header or its
// checksum is wrong, so that such a file is never stored.
type meshReader struct {
	source   io.Reader
	passed   bytes.Buffer
	unpacker *gzip.Reader
	unpacked int64
	err      error
}

func (m *meshReader) Read(p []byte) (int, error) {
	for m.passed.Len() == 0 && m.err == nil {
		m.err = m.advance()
	}
	switch {
	case m.err == nil || errors.Is(m.err, io.EOF):
		return m.passed.Read(p)
	case domain.CodeOf(m.err) != domain.Internal:
		return 0, m.err
	}
	return 0, domain.Errorf(domain.Invalid, "The mesh file is damaged (%v). Open the model again to make another.", m.err)
}

func (m *meshReader) advance() (err error) {
	if m.unpacker == nil {
		source := io.TeeReader(m.source, &m.passed)
		want := binary.LittleEndian.AppendUint32([]byte("BCFHMESH"), meshFormat)
		header, err := io.ReadAll(io.LimitReader(source, int64(len(want))))
		if err != nil {
			return err
		}
		if !bytes.Equal(header, want) {
			return domain.Errorf(domain.Invalid, "This is not a mesh file of format %d. Reload the page.", meshFormat)
		}
		if m.unpacker, err = gzip.NewReader(source); errors.Is(err, io.EOF) {
			return io.ErrUnexpectedEOF
		}
		return err
	}
	n, err := io.CopyN(io.Discard, m.unpacker, 256<<10)
	if m.unpacked += n; m.unpacked > maxUnpackedMesh {
		return domain.Errorf(domain.TooLarge, "The mesh unpacks to more than 2 GB. Split the model.")
	}
	return err
}
