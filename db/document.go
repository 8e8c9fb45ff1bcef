package db

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

type documentRow struct {
	bun.BaseModel `bun:"table:documents,alias:d"`

	ProjectID   string `bun:",pk"`
	GUID        string `bun:"guid,pk"`
	Filename    string
	Description string
	Hash        string
	Size        int64
	MediaType   string
	CreatedAt   time.Time
}

// documents lists the documents that the actor may see, or with guids just those.
func (r *reader) documents(guids ...string) ([]domain.Document, error) {
	var rows []documentRow
	q := r.tx.NewSelect().Model(&rows).Where("d.project_id = ?", r.project.ID).OrderExpr("d.created_at, d.guid")
	if !r.project.Access.SeesAll() {
		q.Where("d.guid NOT IN (?)", r.hiddenDocuments())
	}
	if len(guids) > 0 {
		q.Where("d.guid = ANY(?::text[])", pgdialect.Array(guids))
	}
	if err := q.Scan(r.ctx); err != nil {
		return nil, err
	}
	documents := make([]domain.Document, len(rows))
	for i, row := range rows {
		documents[i] = domain.Document{
			GUID: row.GUID, Filename: row.Filename, Description: row.Description,
			Content: domain.Blob{Hash: row.Hash, Size: row.Size, MediaType: row.MediaType},
		}
	}
	return documents, nil
}

// putDocuments stores documents whose GUIDs are free, and logs each.
func (w *writer) putDocuments(documents ...domain.Document) error {
	rows := make([]documentRow, len(documents))
	for i, d := range documents {
		rows[i] = documentRow{
			ProjectID: w.project.ID, GUID: d.GUID, Filename: d.Filename, Description: d.Description,
			Hash: d.Content.Hash, Size: d.Content.Size, MediaType: d.Content.MediaType, CreatedAt: w.now,
		}
		w.log(domain.Event{Kind: domain.DocumentCreated, Subject: d.GUID})
	}
	return insertRows(w, rows, "")
}

// checkDocumentRefs refuses a new reference to a document that the project does not have.
func (w *writer) checkDocumentRefs(before, after *domain.Topic) error {
	for _, ref := range after.DocumentRefs {
		if ref.DocumentGUID == "" || before != nil && slices.Contains(before.DocumentRefs, ref) {
			continue
		}
		if _, err := w.document(ref.DocumentGUID); domain.CodeOf(err) == domain.NotFound {
			return domain.Errorf(domain.Invalid, "The project has no document %q. Upload it before referring to it.", ref.DocumentGUID)
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) document(guid string) (*domain.Document, error) {
	if domain.IsGUID(guid) {
		found, err := r.documents(domain.CanonicalGUID(guid))
		if err != nil {
			return nil, err
		}
		if len(found) > 0 {
			return &found[0], nil
		}
	}
	return nil, domain.Errorf(domain.NotFound, "The project has no document %q.", guid)
}

// Documents lists a project's documents, oldest first.
func (s *Store) Documents(ctx context.Context, actor domain.Actor, projectID string) ([]domain.Document, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	return r.documents()
}

// Document returns one document.
func (s *Store) Document(ctx context.Context, actor domain.Actor, projectID, guid string) (*domain.Document, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	return r.document(guid)
}

// AddDocument stores a document whose Content is in the blob store already.
func (s *Store) AddDocument(ctx context.Context, actor domain.Actor, projectID string, d domain.Document) (*domain.Document, error) {
	if d.GUID = domain.CanonicalGUID(d.GUID); d.GUID == "" {
		d.GUID = domain.NewGUID()
	}
	err := s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Editor, "add documents"); err != nil {
			return err
		}
		if !domain.IsGUID(d.GUID) {
			return domain.Errorf(domain.Invalid, "The document's guid %q is not a GUID.", d.GUID)
		}
		if strings.TrimSpace(d.Filename) == "" {
			return domain.Errorf(domain.Invalid, "A document needs a file name.")
		}
		if err := domain.CheckText("The file name", d.Filename, domain.MaxValue); err != nil {
			return err
		}
		if err := domain.CheckText("The description", d.Description, domain.MaxText); err != nil {
			return err
		}
		// Hidden documents count too.
		if taken, err := w.tx.NewSelect().Table("documents").Where("project_id = ? AND guid = ?", w.project.ID, d.GUID).Exists(ctx); err != nil {
			return err
		} else if taken {
			return domain.Errorf(domain.Conflict, "A document with the GUID %s exists. Send a new GUID, or none.", d.GUID)
		}
		return w.putDocuments(d)
	})
	if err != nil {
		return nil, err
	}
	return &d, nil
}
