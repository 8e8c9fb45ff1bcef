package db

import (
	"context"
	"slices"

	"bcfhub/domain"
)

// Members lists a project's members by address.
func (s *Store) Members(ctx context.Context, actor domain.Actor, projectID string) ([]domain.Member, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	return r.members()
}

func (r *reader) members() ([]domain.Member, error) {
	var rows []struct {
		domain.User
		Role domain.Role
	}
	if err := r.tx.NewRaw(`
		SELECT u.id, u.email, u.name, u.admin, m.role FROM members AS m JOIN users AS u ON u.id = m.user_id
		WHERE m.project_id = ? ORDER BY u.email`, r.project.ID).Scan(r.ctx, &rows); err != nil {
		return nil, err
	}
	members := make([]domain.Member, len(rows))
	for i, row := range rows {
		members[i] = domain.Member{User: row.User, Role: row.Role}
	}
	return members, nil
}

// SetMember adds a member or changes their role. An address without an account gets one that
// cannot sign in until an admin gives it a password.
func (s *Store) SetMember(ctx context.Context, actor domain.Actor, projectID, email string, role domain.Role) error {
	return s.changeMember(ctx, actor, projectID, email, role, func(w *writer, email string) error {
		if !slices.Contains(domain.Roles, role) {
			return domain.Errorf(domain.Invalid, "%q is not a role. Use viewer, responder, editor or coordinator.", role)
		}
		_, err := w.tx.ExecContext(ctx, `
			WITH account AS (
				INSERT INTO users (id, email, name, admin, created_at) VALUES (?, ?, '', false, now())
				ON CONFLICT (email) DO UPDATE SET email = excluded.email RETURNING id)
			INSERT INTO members (project_id, user_id, role) SELECT ?, id, ? FROM account
			ON CONFLICT (project_id, user_id) DO UPDATE SET role = excluded.role`,
			domain.NewGUID(), email, w.project.ID, role)
		return err
	})
}

// RemoveMember ends a membership. What the member wrote stays.
func (s *Store) RemoveMember(ctx context.Context, actor domain.Actor, projectID, email string) error {
	return s.changeMember(ctx, actor, projectID, email, "", func(w *writer, email string) error {
		_, err := w.tx.ExecContext(ctx,
			"DELETE FROM members WHERE project_id = ? AND user_id = (SELECT id FROM users WHERE email = ?)", w.project.ID, email)
		return err
	})
}

func (s *Store) changeMember(ctx context.Context, actor domain.Actor, projectID, email string, role domain.Role, save func(*writer, string) error) error {
	return s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Coordinator, "change members"); err != nil {
			return err
		}
		email, err := domain.ParseEmail(email)
		if err != nil {
			return err
		}
		members, err := w.members()
		if err != nil {
			return err
		}
		var old domain.Role
		otherCoordinators := 0
		for _, m := range members {
			if m.User.Email == email {
				old = m.Role
			} else if m.Role == domain.Coordinator {
				otherCoordinators++
			}
		}
		if err := save(w, email); err != nil || old == role {
			return err
		}
		if old == domain.Coordinator && otherCoordinators == 0 && !actor.User.Admin {
			return domain.Errorf(domain.Conflict, "%s is the project's only coordinator. Make someone else coordinator first.", email)
		}
		w.log(domain.Event{
			Kind: domain.MemberUpdated, Subject: email,
			Changes: []domain.Change{{Field: "role", Old: string(old), New: string(role)}},
		})
		return nil
	})
}
