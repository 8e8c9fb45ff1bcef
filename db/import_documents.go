package db

import (
	"fmt"
	"strings"

	"github.com/google/uuid"

	"bcfhub/domain"
)

// shelf holds a project's documents while an import is planned.
type shelf struct {
	hashes map[string]string // by GUID
	guids  map[string]string // by hash
}

func newShelf(documents []domain.Document) *shelf {
	s := &shelf{hashes: map[string]string{}, guids: map[string]string{}}
	for _, d := range documents {
		s.add(d)
	}
	return s
}

func (s *shelf) add(d domain.Document) {
	s.hashes[d.GUID] = d.Content.Hash
	if _, ok := s.guids[d.Content.Hash]; !ok {
		s.guids[d.Content.Hash] = d.GUID
	}
}

// take sets the documents that the file adds, and returns the project's GUIDs for those that go
// by another in the file. No document is overwritten, and none is doubled.
func (s *shelf) take(f *filePlan) map[string]string {
	renamed := map[string]string{}
	for _, d := range f.Archive.Documents {
		hash, exists := s.hashes[d.GUID]
		twin, hasTwin := s.guids[d.Content.Hash]
		switch {
		case exists && hash == d.Content.Hash:
			continue
		case hasTwin && (exists || !strings.HasPrefix(f.Archive.Version, "3")): // only 3.0 gives documents a GUID
			renamed[d.GUID] = twin
			continue
		case exists:
			guid := uuid.NewSHA1(uuid.NameSpaceOID, []byte(d.GUID+d.Content.Hash)).String()
			renamed[d.GUID], d.GUID = guid, guid
			f.warnings = append(f.warnings, domain.Warning{Message: fmt.Sprintf("The document %q differs from the project's document with the same GUID. Both are kept.", d.Filename)})
		}
		f.documents = append(f.documents, d)
	}
	for _, d := range f.documents {
		s.add(d)
	}
	return renamed
}
