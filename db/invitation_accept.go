package db

import (
	"cmp"
	"context"
	"slices"

	"bcfhub/domain"
)

// Anyone can make a project and copy a link to it for any address. So an address that comes in by
// a copied link may claim only what that project's coordinator could give it anyway: never a
// membership that waits for it elsewhere, and by an open link not the topics and comments that
// bear it either.

// errAddressTaken does not say which of its causes holds.
var errAddressTaken = domain.Errorf(domain.Conflict,
	"This address is in use on this hub, and this link does not prove that it is yours. If you have an account, sign in. Otherwise ask for an invitation by mail, or from an admin.")

// AcceptInvitation makes the actor a member. It never lowers a role that they have.
func (s *Store) AcceptInvitation(ctx context.Context, actor domain.Actor, token string) (domain.Invitation, error) {
	return s.accept(ctx, actor.User, token, func(w *writer, in invitationRow) (domain.Account, error) {
		if in.Email != "" && in.Email != actor.User.Email {
			return domain.Account{}, domain.Errorf(domain.Forbidden, "This invitation is for %s. Sign out, and open it again.", in.Email)
		}
		if in.Proves {
			if _, err := w.tx.ExecContext(ctx, vouch, actor.User.ID); err != nil {
				return domain.Account{}, err
			}
		}
		return findAccount(ctx, w.tx, "u.id = ?", actor.User.ID)
	})
}

// JoinByInvitation makes an account, and makes it a member. email counts only if the invitation names none.
func (s *Store) JoinByInvitation(ctx context.Context, token, email, name, password string) (user domain.User, in domain.Invitation, err error) {
	if in, err = s.Invitation(ctx, token); err != nil {
		return user, in, err
	}
	if err := s.spend(ctx, joinsByPeer, network(ctx)); err != nil {
		return user, in, err
	}
	a, err := newAccount(ctx, cmp.Or(in.Email, email), name, password, false)
	if err != nil {
		return user, in, err
	}
	_, err = s.accept(ctx, a.user, token, func(w *writer, in invitationRow) (domain.Account, error) {
		user, err = w.insertInvited(a, in)
		return domain.Account{User: user, Standing: domain.Standing{Unverified: !in.Proves}}, err
	})
	return user, in, err
}

func (w *writer) insertInvited(a account, in invitationRow) (domain.User, error) {
	user, err := a.insert(w.ctx, w.tx)
	if domain.CodeOf(err) == domain.Conflict && in.Proves {
		return user, domain.Errorf(domain.Conflict, "%s has an account already. Sign in to accept; if you have no password for it, choose Forgot your password there.", in.Email)
	} else if domain.CodeOf(err) == domain.Conflict {
		return user, errAddressTaken
	} else if err != nil {
		return user, err
	}
	var deactivated, awaited bool
	if err := w.tx.NewRaw(`
		UPDATE users SET unverified = ?1 WHERE id = ?0
		RETURNING deactivated IS NOT NULL, EXISTS (SELECT FROM members WHERE user_id = ?0 AND (project_id <> ?2 OR ?3))`,
		user.ID, !in.Proves, w.project.ID, in.Email == "").Scan(w.ctx, &deactivated, &awaited); err != nil {
		return user, err
	}
	if deactivated || awaited && !in.Proves {
		return user, errAddressTaken
	}
	return user, w.audit("account.created", user.Email, "by invitation")
}

// accept uses an invitation, under the project's lock, for the account that find returns.
func (s *Store) accept(ctx context.Context, user domain.User, token string, find func(*writer, invitationRow) (domain.Account, error)) (domain.Invitation, error) {
	in, err := findInvitation(ctx, s.db, token)
	if err != nil {
		return domain.Invitation{}, err
	}
	user.Admin = true // the token stands in for permission
	return in.Invitation, s.write(ctx, domain.Actor{User: user, Source: domain.SourceWeb, Via: "invitation"}, in.ProjectID, func(w *writer) error {
		in, err := findInvitation(ctx, w.tx, token)
		if err != nil {
			return err
		}
		account, err := find(w, in)
		if err != nil {
			return err
		}
		if err := w.join(in, account); err != nil {
			return err
		}
		_, err = w.tx.ExecContext(ctx, "UPDATE invitations SET uses = uses + 1 WHERE id = ?0; DELETE FROM invitations WHERE id = ?0 AND email <> ''", in.ID)
		return err
	})
}

func (w *writer) join(in invitationRow, account domain.Account) error {
	members, err := w.members()
	if err != nil {
		return err
	}
	role := in.Role
	if i := slices.IndexFunc(members, func(m domain.Member) bool { return m.User.ID == account.ID }); i >= 0 {
		role = domain.Roles[max(slices.Index(domain.Roles, role), slices.Index(domain.Roles, members[i].Role))]
	} else if account.Unverified && in.Email == "" {
		named, err := w.namedPeople()
		if _, found := named[account.Email]; found || err != nil {
			return cmp.Or(err, errAddressTaken)
		}
	}
	if err := w.setRole(account.Email, role); err != nil || in.TeamID == "" {
		return err
	}
	was, err := w.roster(in.TeamID)
	if err != nil {
		return err
	}
	team := was
	if team.Members, err = w.memberAddresses(append(slices.Clip(was.Members), account.Email)); err != nil {
		return err
	}
	return w.saveTeam(was, team)
}
