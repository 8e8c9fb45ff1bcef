package db

import (
	"context"
	"strconv"

	"bcfhub/domain"
)

// ArchiveProject makes a project read-only for everyone, or with false reopens it.
func (s *Store) ArchiveProject(ctx context.Context, actor domain.Actor, projectID string, archived bool) error {
	return s.write(ctx, actor, projectID, func(w *writer) error {
		access := w.project.Access
		if err := access.RequireEvenArchived(domain.Coordinator, "archive or reopen the project"); err != nil || access.Archived == archived {
			return err
		}
		if _, err := w.tx.ExecContext(ctx, "UPDATE projects SET archived = CASE WHEN ? THEN now() END WHERE id = ?", archived, w.project.ID); err != nil {
			return err
		}
		w.log(domain.Event{Kind: domain.ProjectUpdated, Changes: []domain.Change{
			{Field: "archived", Old: strconv.FormatBool(!archived), New: strconv.FormatBool(archived)},
		}})
		if archived {
			if err := w.endMeetings(true, w.now); err != nil {
				return err
			}
			return w.audit("project.archived", "", "")
		}
		return w.audit("project.reopened", "", "")
	})
}
