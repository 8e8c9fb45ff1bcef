package db

import (
	"slices"
	"strings"

	"github.com/google/uuid"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// newDocument is a file's document that the project lacks.
type newDocument struct {
	domain.Document
	second  bool // the project has other bytes under the file's GUID
	private bool // and only restricted topics have referred to those
	leftOut bool
}

// shelf holds a project's documents while an import is planned.
type shelf struct {
	hashes  map[string]string // by GUID; "" for a hidden document
	guids   map[string]string // by hash
	private map[string]bool   // by GUID
}

func (r *reader) shelf(files []ImportFile) (*shelf, error) {
	s := &shelf{hashes: map[string]string{}, guids: map[string]string{}, private: map[string]bool{}}
	if !slices.ContainsFunc(files, func(f ImportFile) bool { return len(f.Archive.Documents) > 0 }) {
		return s, nil
	}
	var private []string
	if err := r.public().hiddenDocuments().Scan(r.ctx, &private); err != nil {
		return nil, err
	}
	// A hidden document keeps its GUID: one in a file that has the same gets another.
	for _, guid := range private {
		s.hashes[guid], s.private[guid] = "", true
	}
	documents, err := r.documents()
	for _, d := range documents {
		s.add(d)
	}
	return s, err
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
		}
		added := newDocument{Document: d, second: exists, private: s.private[d.GUID]}
		for taken := exists; taken; _, taken = s.hashes[added.GUID] {
			added.GUID = uuid.NewSHA1(uuid.NameSpaceOID, []byte(added.GUID+d.Content.Hash)).String()
			renamed[d.GUID] = added.GUID
		}
		f.documents = append(f.documents, added)
	}
	for _, d := range f.documents {
		s.add(d.Document)
	}
	return renamed
}

// withholdDocuments leaves out the restricted topics' documents that would come in with no topic,
// and so be shown to everyone.
func (p *importPlan) withholdDocuments() {
	wanted, ofHidden := map[string]bool{}, map[string]bool{}
	for _, file := range p.files {
		for _, step := range file.steps {
			for _, ref := range step.state.Topic.DocumentRefs {
				if step.hidden {
					ofHidden[ref.DocumentGUID] = true
				} else {
					wanted[ref.DocumentGUID] = true
				}
			}
		}
	}
	for _, file := range p.files {
		for i, d := range file.documents {
			file.documents[i].leftOut = !wanted[d.GUID] && (d.private || ofHidden[d.GUID])
		}
	}
}

// newDocuments returns the GUIDs and hashes of the documents that the project lacked.
func (p *importPlan) newDocuments() (guids, hashes []string) {
	for _, file := range p.files {
		for _, d := range file.documents {
			guids, hashes = append(guids, d.GUID), append(hashes, d.Content.Hash)
		}
	}
	return guids, hashes
}

// documentsOvertaken tells whether one of the plan's GUIDs or contents has been stored since it was made.
func (p *importPlan) documentsOvertaken(r *reader) (bool, error) {
	guids, hashes := p.newDocuments()
	if len(guids) == 0 {
		return false, nil
	}
	return r.tx.NewSelect().TableExpr("events AS e").Join("JOIN documents AS d ON d.project_id = e.project_id AND d.guid = e.subject").
		Where("e.project_id = ? AND e.number > ? AND e.kind = ?", r.project.ID, p.lastEvent, domain.DocumentCreated).
		Where("d.guid = ANY(?::text[]) OR d.hash = ANY(?::text[])", pgdialect.Array(guids), pgdialect.Array(hashes)).Exists(r.ctx)
}

func (w *writer) importDocuments(file *filePlan) error {
	var documents []domain.Document
	for _, d := range file.documents {
		if !d.leftOut {
			documents = append(documents, d.Document)
		}
	}
	return w.putDocuments(documents...)
}

// restrictDocuments counts a new document as used by the restricted topics that bring it, also
// where the merge does not take their reference.
func (w *writer) restrictDocuments(plan *importPlan) error {
	added, _ := plan.newDocuments()
	slices.Sort(added)
	var ids []int64
	var guids []string
	for _, file := range plan.files {
		for _, step := range file.steps {
			for _, ref := range step.state.Topic.DocumentRefs {
				if _, isNew := slices.BinarySearch(added, ref.DocumentGUID); isNew && !step.hidden && len(step.after.RestrictedTo) > 0 {
					ids, guids = append(ids, step.after.ID), append(guids, ref.DocumentGUID)
				}
			}
		}
	}
	return w.noteDocumentUses(ids, guids)
}
