package db

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"

	"bcfhub/domain"
)

// CreateDrop keeps uploaded files for the actor to preview and confirm. Sweep forgets those that
// nobody confirms.
func (s *Store) CreateDrop(ctx context.Context, actor domain.Actor, projectID string, files []domain.DroppedFile) (*domain.Drop, error) {
	project, err := s.access(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	if err := mayImport(project); err != nil {
		return nil, err
	}
	drop := &domain.Drop{ID: domain.NewGUID(), Files: files}
	_, err = s.db.ExecContext(ctx, "INSERT INTO drops VALUES (?, ?, ?, now(), ?, false)", drop.ID, project.ID, actor.User.Email, jsonList(files))
	return drop, err
}

// Drop returns one of the actor's own uploads.
func (s *Store) Drop(ctx context.Context, actor domain.Actor, projectID, id string) (*domain.Drop, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	return r.drop(id)
}

func (r *reader) drop(id string) (*domain.Drop, error) {
	drop := &domain.Drop{ID: domain.CanonicalGUID(id)}
	var files string
	err := sql.ErrNoRows
	if domain.IsGUID(id) {
		err = r.tx.NewRaw("SELECT files, confirmed FROM drops WHERE id = ? AND project_id = ? AND author = ?",
			drop.ID, r.project.ID, r.actor.User.Email).Scan(r.ctx, &files, &drop.Confirmed)
	}
	if errors.Is(err, sql.ErrNoRows) {
		return nil, domain.Errorf(domain.NotFound, "This upload has expired, or is somebody else's. Upload the files again.")
	} else if err != nil {
		return nil, err
	}
	return drop, json.Unmarshal([]byte(files), &drop.Files)
}

// UpdateDrop stores the outcomes of a drop's files.
func (s *Store) UpdateDrop(ctx context.Context, actor domain.Actor, projectID string, drop *domain.Drop) error {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return err
	}
	return r.saveDrop(drop)
}

func (r *reader) saveDrop(drop *domain.Drop) error {
	_, err := r.tx.ExecContext(r.ctx, "UPDATE drops SET files = ?, confirmed = ? WHERE id = ? AND project_id = ? AND author = ?",
		jsonList(drop.Files), drop.Confirmed, drop.ID, r.project.ID, r.actor.User.Email)
	return err
}

// confirmDrop links a drop's BCF files to their imports. It fails the second of two clicks.
func (w *writer) confirmDrop(id string, reports []domain.ImportReport) error {
	drop, err := w.drop(id)
	if err != nil {
		return err
	}
	if drop.Confirmed {
		return domain.Errorf(domain.Conflict, "These files have been imported already.")
	}
	drop.Confirmed = true
	for i, file := range drop.Files {
		if !file.Archive.IsZero() && len(reports) > 0 {
			drop.Files[i].Exchange, reports = reports[0].ID, reports[1:]
		}
	}
	return w.saveDrop(drop)
}
