package db

import (
	"cmp"
	"context"
	"slices"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

type invitationRow struct {
	domain.Invitation
	// Proves says that holding it shows the address to be one's own: it was mailed there, or a site admin handed it over.
	Proves bool
}

// selectInvitations selects, as i, those that can be used. One lapses with its inviter's right to make it.
func selectInvitations(idb bun.IDB) *bun.SelectQuery {
	return idb.NewSelect().TableExpr("invitations AS i").
		Join("JOIN projects AS p ON p.id = i.project_id").Join("JOIN users AS inviter ON inviter.id = i.inviter_id").
		ColumnExpr("i.id, i.email, i.role, i.team_id, i.mailed, i.project_id, p.name AS project_name, i.uses, i.expires_at AS expires").
		ColumnExpr("coalesce(nullif(inviter.name, ''), inviter.email) AS inviter, i.email <> '' AND (i.mailed OR inviter.admin) AS proves").
		Where("i.expires_at > now() AND p.archived IS NULL AND inviter.deactivated IS NULL").
		Where("inviter.admin OR EXISTS (SELECT FROM members WHERE project_id = p.id AND user_id = inviter.id AND role = 'coordinator')")
}

// Invite makes an invitation from draft's Email, Role, TeamID and Mailed, good for 14 days, and
// returns its token, which cannot be read again. It replaces an earlier one to the same address.
func (s *Store) Invite(ctx context.Context, actor domain.Actor, projectID string, draft domain.Invitation) (token string, err error) {
	if draft.Mailed = draft.Mailed && draft.Email != ""; draft.Mailed {
		if err := s.spend(ctx, invitationsByUser, actor.User.ID); err != nil {
			return "", err
		}
	}
	token = newSecret()
	return token, s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.checkInvitation(&draft); err != nil {
			return err
		}
		if _, err := w.tx.ExecContext(ctx, `
			DELETE FROM invitations WHERE project_id = ?1 AND (expires_at < now() OR email = nullif(?2, ''));
			INSERT INTO invitations (token_hash, project_id, email, role, team_id, mailed, inviter_id, expires_at)
			VALUES (?0, ?1, ?2, ?3, nullif(?4, ''), ?5, ?6, now() + interval '14 days')`,
			hashSecret(token), w.project.ID, draft.Email, draft.Role, draft.TeamID, draft.Mailed, actor.User.ID); err != nil {
			return err
		}
		return w.audit("invitation.made", cmp.Or(draft.Email, "anyone with the link"), string(draft.Role))
	})
}

func (w *writer) checkInvitation(draft *domain.Invitation) (err error) {
	if err := cmp.Or(w.project.Access.Require(domain.Coordinator, "invite people"), checkRole(draft.Role)); err != nil {
		return err
	}
	if draft.TeamID != "" {
		team, err := w.project.Team(draft.TeamID)
		if err != nil {
			return err
		}
		draft.TeamID = team.ID
	}
	if draft.Email == "" {
		if draft.Role == domain.Coordinator {
			return domain.Errorf(domain.Invalid, "A link that anyone can use cannot make coordinators. Invite each by their address.")
		}
		return nil
	}
	if draft.Email, err = domain.ParseEmail(draft.Email); err != nil {
		return err
	}
	members, err := w.members()
	if slices.ContainsFunc(members, func(m domain.Member) bool { return m.User.Email == draft.Email && !m.Pending }) {
		return domain.Errorf(domain.Conflict, "%s is a member already. Change their role in the list.", draft.Email)
	}
	return err
}

// Invitations lists a project's open invitations for a coordinator, newest first.
func (s *Store) Invitations(ctx context.Context, actor domain.Actor, projectID string) ([]domain.Invitation, error) {
	project, err := s.access(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	if project.Access.Role != domain.Coordinator {
		return nil, project.Access.Require(domain.Coordinator, "see invitations")
	}
	var rows []invitationRow
	err = selectInvitations(s.db).Where("i.project_id = ?", project.ID).OrderExpr("i.expires_at DESC").Scan(ctx, &rows)
	invitations := make([]domain.Invitation, len(rows))
	for i, row := range rows {
		invitations[i] = row.Invitation
	}
	return invitations, err
}

// WithdrawInvitation ends an invitation. Those who have used it stay members.
func (s *Store) WithdrawInvitation(ctx context.Context, actor domain.Actor, projectID, id string) error {
	return s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.RequireEvenArchived(domain.Coordinator, "withdraw invitations"); err != nil {
			return err
		}
		var emails []string
		if err := w.tx.NewRaw("DELETE FROM invitations WHERE project_id = ? AND id::text = ? RETURNING email", w.project.ID, storable(id)).Scan(ctx, &emails); err != nil {
			return err
		}
		if len(emails) == 0 {
			return domain.Errorf(domain.NotFound, "This project has no such invitation. It may have been used or withdrawn.")
		}
		return w.audit("invitation.withdrawn", cmp.Or(emails[0], "anyone with the link"), "")
	})
}

// Invitation returns what a token invites to.
func (s *Store) Invitation(ctx context.Context, token string) (domain.Invitation, error) {
	row, err := findInvitation(ctx, s.db, token)
	return row.Invitation, err
}

func findInvitation(ctx context.Context, idb bun.IDB, token string) (invitationRow, error) {
	var rows []invitationRow
	if err := selectInvitations(idb).Where("i.token_hash = ?", hashSecret(token)).Scan(ctx, &rows); err != nil {
		return invitationRow{}, err
	}
	if len(rows) == 0 {
		return invitationRow{}, domain.Errorf(domain.NotFound, "This invitation has been used, has expired or was withdrawn. Ask for a new one.")
	}
	return rows[0], nil
}
