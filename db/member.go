package db

import (
	"cmp"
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
	var rows []memberRow
	err = s.scanPrepared(ctx, membersOf+"$1 ORDER BY u.email", []any{r.project.ID}, &rows)
	return asMembers(rows), err
}

// standingColumns reads a domain.Standing from users as u.
const standingColumns = "NOT u.has_account AS pending, u.unverified, u.deactivated IS NOT NULL AS deactivated"

const membersOf = "SELECT u.id, u.email, u.name, u.admin, m.role, " + standingColumns +
	" FROM members AS m JOIN users AS u ON u.id = m.user_id WHERE m.project_id = "

type memberRow struct {
	domain.User
	domain.Standing
	Role domain.Role
}

func (r *reader) members() ([]domain.Member, error) {
	var rows []memberRow
	err := r.tx.NewRaw(membersOf+"? ORDER BY u.email", r.project.ID).Scan(r.ctx, &rows)
	return asMembers(rows), err
}

func asMembers(rows []memberRow) []domain.Member {
	members := make([]domain.Member, len(rows))
	for i, row := range rows {
		members[i] = domain.Member{User: row.User, Role: row.Role, Standing: row.Standing}
	}
	return members
}

// SetMember adds a member or changes their role. An address without an account becomes a member
// for whoever proves that it is theirs. An account whose address is unconfirmed must be invited.
func (s *Store) SetMember(ctx context.Context, actor domain.Actor, projectID, email string, role domain.Role) error {
	return s.write(ctx, actor, projectID, func(w *writer) error {
		if err := cmp.Or(w.project.Access.Require(domain.Coordinator, "change members"), checkRole(role)); err != nil {
			return err
		}
		email, err := domain.ParseEmail(email)
		if err != nil {
			return err
		}
		var stranger bool
		if err := w.tx.NewRaw(`
			INSERT INTO users (email) VALUES (?) ON CONFLICT (email) DO UPDATE SET email = excluded.email
			RETURNING unverified AND NOT EXISTS (SELECT FROM members WHERE project_id = ? AND user_id = users.id)`,
			email, w.project.ID).Scan(ctx, &stranger); err != nil {
			return err
		}
		if stranger {
			return domain.Errorf(domain.Conflict, "Nothing shows yet that the account %s belongs to the owner of that address. Send them an invitation instead.", email)
		}
		return w.setRole(email, role)
	})
}

// RemoveMember ends a membership, in an archived project too. What the member wrote stays.
func (s *Store) RemoveMember(ctx context.Context, actor domain.Actor, projectID, email string) error {
	return s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.RequireEvenArchived(domain.Coordinator, "change members"); err != nil {
			return err
		}
		email, err := domain.ParseEmail(email)
		if err != nil {
			return err
		}
		// Or a link that they still hold would let them back in.
		if _, err := w.tx.ExecContext(ctx, "DELETE FROM invitations WHERE project_id = ? AND (email = ? OR email = '' AND uses > 0)", w.project.ID, email); err != nil {
			return err
		}
		return w.setRole(email, "")
	})
}

func checkRole(role domain.Role) error {
	if !slices.Contains(domain.Roles, role) {
		return domain.Errorf(domain.Invalid, "%.100q is not a role. Use viewer, responder, editor or coordinator.", role)
	}
	return nil
}

// setRole gives the user with this address a role, or with "" none. It checks no permission.
func (w *writer) setRole(email string, role domain.Role) error {
	members, err := w.members()
	if err != nil {
		return err
	}
	var old domain.Role
	otherCoordinators := 0
	for _, m := range members {
		if m.User.Email == email {
			old = m.Role
		} else if m.Role == domain.Coordinator && !m.Deactivated {
			otherCoordinators++
		}
	}
	if old == role {
		return nil
	}
	if old == domain.Coordinator && otherCoordinators == 0 && !w.actor.User.Admin {
		return domain.Errorf(domain.Conflict, "%s is the project's only coordinator. Make someone else coordinator first.", email)
	}
	action, statement := "member.role-set", `
		INSERT INTO members (project_id, user_id, role) SELECT ?0, id, ?2 FROM users WHERE email = ?1
		ON CONFLICT (project_id, user_id) DO UPDATE SET role = excluded.role`
	if role == "" {
		action, statement = "member.removed", "DELETE FROM members WHERE project_id = ?0 AND user_id = (SELECT id FROM users WHERE email = ?1)"
	}
	if _, err := w.tx.ExecContext(w.ctx, statement, w.project.ID, email, role); err != nil {
		return err
	}
	w.log(domain.Event{
		Kind: domain.MemberUpdated, Subject: email,
		Changes: []domain.Change{{Field: "role", Old: string(old), New: string(role)}},
	})
	if err := w.noteMembersSight(); err != nil {
		return err
	}
	return w.audit(action, email, string(cmp.Or(old, "none")+" → "+cmp.Or(role, "none")))
}
