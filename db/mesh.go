package db

import (
	"context"
	"io"

	"bcfhub/domain"
)

// Mesh returns a revision's stored mesh file in one version of the format, or NotFound.
func (s *Store) Mesh(ctx context.Context, actor domain.Actor, projectID string, revisionID int64, format int) (domain.Blob, error) {
	if _, err := s.Revision(ctx, actor, projectID, revisionID); err != nil {
		return domain.Blob{}, err
	}
	var meshes []domain.Blob
	if err := s.db.NewRaw("SELECT hash, size FROM meshes WHERE revision_id = ? AND format = ?", revisionID, format).Scan(ctx, &meshes); err != nil {
		return domain.Blob{}, err
	}
	if len(meshes) == 0 {
		return domain.Blob{}, domain.Errorf(domain.NotFound, "This revision has no mesh yet. It is made when an editor first opens the model.")
	}
	return meshes[0], nil
}

// PutMesh stores a revision's mesh file, in place of any in that format. It checks permission
// before it reads content.
func (s *Store) PutMesh(ctx context.Context, actor domain.Actor, projectID string, revisionID int64, format int, content io.Reader) (domain.Blob, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return domain.Blob{}, err
	}
	if err := r.project.Access.Require(domain.Editor, "store meshes"); err != nil {
		return domain.Blob{}, err
	}
	if _, err := r.modelRevision(revisionID); err != nil {
		return domain.Blob{}, err
	}
	mesh, err := s.blobs.Put(ctx, content)
	if err != nil {
		return domain.Blob{}, err
	}
	// The model may have been deleted in the meantime.
	_, err = s.db.ExecContext(ctx, `
		INSERT INTO meshes (revision_id, format, hash, size) SELECT id, ?, ?, ? FROM model_revisions WHERE id = ? FOR KEY SHARE
		ON CONFLICT (revision_id, format) DO UPDATE SET hash = excluded.hash, size = excluded.size`,
		format, mesh.Hash, mesh.Size, revisionID)
	return domain.Blob{Hash: mesh.Hash, Size: mesh.Size}, err
}
