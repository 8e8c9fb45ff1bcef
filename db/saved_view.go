package db

import (
	"context"
	"net/url"
	"slices"
	"strings"

	"bcfhub/domain"
)

const maxOwnViews = 50

// SavedViews lists the project's shared views and then the actor's private ones, each by name.
func (s *Store) SavedViews(ctx context.Context, actor domain.Actor, projectID string) ([]domain.SavedView, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	var views []domain.SavedView
	err = s.scanPrepared(ctx, savedViewsOf("$1", "$2"), []any{r.project.ID, actor.User.ID}, &views)
	return views, err
}

// savedViewsOf takes the placeholders of a project and a user.
func savedViewsOf(project, user string) string {
	return `SELECT id, name, params, shared, user_id::text = ` + user + ` AS mine FROM saved_views
		WHERE project_id = ` + project + ` AND (shared OR user_id::text = ` + user + `) ORDER BY shared DESC, lower(name)`
}

func (r *reader) savedViews() (views []domain.SavedView, err error) {
	err = r.tx.NewRaw(savedViewsOf("?0", "?1"), r.project.ID, r.actor.User.ID).Scan(r.ctx, &views)
	return views, err
}

// SaveView stores a view, in place of one that has its name and is as shared as it.
func (s *Store) SaveView(ctx context.Context, actor domain.Actor, projectID string, view domain.SavedView) error {
	return s.write(ctx, actor, projectID, func(w *writer) error {
		role, action := domain.Viewer, "save views"
		if view.Shared {
			role, action = domain.Editor, "share views"
		}
		if err := w.project.Access.Require(role, action); err != nil {
			return err
		}
		if err := view.Check(w.project); err != nil {
			return err
		}
		views, err := w.savedViews()
		if err != nil {
			return err
		}
		view.ID = domain.NewGUID()
		if i := slices.IndexFunc(views, func(v domain.SavedView) bool { return v.Shared == view.Shared && strings.EqualFold(v.Name, view.Name) }); i >= 0 {
			if view.ID = views[i].ID; !w.project.Access.CanChangeView(views[i]) {
				return domain.Errorf(domain.Conflict, "Someone else shares a view named %q. Choose another name.", view.Name)
			}
		} else if len(slices.DeleteFunc(views, func(v domain.SavedView) bool { return !v.Mine })) >= maxOwnViews {
			return domain.Errorf(domain.Invalid, "You have %d views in this project. Delete one first.", maxOwnViews)
		}
		_, err = w.tx.ExecContext(ctx, `
			INSERT INTO saved_views (id, project_id, user_id, name, params, shared) VALUES (?, ?, ?, ?, ?, ?)
			ON CONFLICT (id) DO UPDATE SET name = excluded.name, params = excluded.params`,
			view.ID, w.project.ID, actor.User.ID, view.Name, view.Params, view.Shared)
		return err
	})
}

// DeleteView deletes one of the actor's views, or for a coordinator any shared one.
func (s *Store) DeleteView(ctx context.Context, actor domain.Actor, projectID, id string) error {
	return s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Viewer, "delete views"); err != nil {
			return err
		}
		views, err := w.savedViews()
		if err != nil {
			return err
		}
		i := slices.IndexFunc(views, func(v domain.SavedView) bool { return v.ID == id })
		if i < 0 {
			return domain.Errorf(domain.NotFound, "There is no such view. It may have been deleted.")
		}
		if !w.project.Access.CanChangeView(views[i]) {
			return w.project.Access.Require(domain.Coordinator, "delete other people's views")
		}
		_, err = w.tx.ExecContext(ctx, "DELETE FROM saved_views WHERE id = ?", id)
		return err
	})
}

// carryViews lets carry change the parameters of every member's views, so that they go on showing what they showed.
func (w *writer) carryViews(carry func(url.Values)) error {
	var views []struct{ ID, Params string }
	if err := w.tx.NewRaw("SELECT id, params FROM saved_views WHERE project_id = ?", w.project.ID).Scan(w.ctx, &views); err != nil {
		return err
	}
	for _, view := range views {
		params, err := url.ParseQuery(view.Params)
		if carry(params); err != nil || params.Encode() == view.Params {
			continue
		}
		if _, err := w.tx.ExecContext(w.ctx, "UPDATE saved_views SET params = ? WHERE id = ?", params.Encode(), view.ID); err != nil {
			return err
		}
	}
	return nil
}
