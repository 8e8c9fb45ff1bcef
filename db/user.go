package db

import (
	"context"
	"database/sql"
	"errors"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

const maxUserName = 200

// account is a new user's checked details.
type account struct {
	user         domain.User
	passwordHash string
}

func newAccount(ctx context.Context, email, name, password string, admin bool) (a account, err error) {
	a.user = domain.User{Admin: admin}
	if a.user.Email, err = domain.ParseEmail(email); err != nil {
		return a, err
	}
	if a.user.Name, err = userName(name); err != nil {
		return a, err
	}
	a.passwordHash, err = hashPassword(ctx, password)
	return a, err
}

func (a account) insert(ctx context.Context, db bun.IDB) (domain.User, error) {
	user := a.user
	err := db.QueryRowContext(ctx, `INSERT INTO users (email, name, password_hash, admin) VALUES (?, ?, ?, ?)
		ON CONFLICT (email) DO UPDATE
		SET name = coalesce(nullif(excluded.name, ''), users.name), password_hash = excluded.password_hash, admin = excluded.admin
		WHERE NOT users.has_account
		RETURNING id, name`, user.Email, user.Name, a.passwordHash, user.Admin).Scan(&user.ID, &user.Name)
	if errors.Is(err, sql.ErrNoRows) {
		return domain.User{}, domain.Errorf(domain.Conflict, "%s has an account already. Use another address, or set a new password for that one.", user.Email)
	}
	return user, err
}

// requireSiteAdmin refuses a limited key as well: accounts reach beyond any one project.
func requireSiteAdmin(actor domain.Actor, action string) error {
	if !actor.User.Admin || actor.ReadOnly || actor.OnlyProject != "" {
		return domain.Errorf(domain.Forbidden, "Only a site admin can %s. Ask one.", action)
	}
	return nil
}

// CreateUser makes an account. Someone who was made a member before having one keeps their projects.
func (s *Store) CreateUser(ctx context.Context, actor domain.Actor, email, name, password string, admin bool) (domain.User, error) {
	if err := requireSiteAdmin(actor, "create accounts"); err != nil {
		return domain.User{}, err
	}
	a, err := newAccount(ctx, email, name, password, admin)
	if err != nil {
		return domain.User{}, err
	}
	user, err := a.insert(ctx, s.db)
	if err != nil {
		return user, err
	}
	entry := domain.AuditEntry{Action: "account.created", Subject: user.Email}
	if admin {
		entry.Detail = "as admin"
	}
	return user, writeAudit(ctx, s.db, actor, entry)
}

// Users lists the accounts by address, for a site admin. Members who have none yet are left out.
func (s *Store) Users(ctx context.Context, actor domain.Actor) (users []domain.Account, err error) {
	if err := requireSiteAdmin(actor, "list accounts"); err != nil {
		return nil, err
	}
	err = selectAccounts(s.db).Where("u.has_account").OrderExpr("u.email").Scan(ctx, &users)
	return users, err
}

// UserByEmail finds an account or a member who has none yet. It checks no permission.
func (s *Store) UserByEmail(ctx context.Context, email string) (user domain.User, err error) {
	if email, err = domain.ParseEmail(email); err != nil {
		return user, err
	}
	err = s.db.NewRaw(`SELECT id, email, name, admin FROM users WHERE email = ?`, email).Scan(ctx, &user)
	if errors.Is(err, sql.ErrNoRows) {
		err = domain.Errorf(domain.NotFound, "%s has no account. Check the address, or create the account first.", email)
	}
	return user, err
}

// ChangePassword sets the actor's own password, and ends all their sessions.
func (s *Store) ChangePassword(ctx context.Context, actor domain.Actor, current, next string) error {
	if err := s.checkOwnPassword(ctx, actor, current); err != nil {
		return err
	}
	return s.replacePassword(ctx, actor, actor.User, next)
}

// ResetPassword lets a site admin set a password that its owner has lost, and ends the owner's sessions.
func (s *Store) ResetPassword(ctx context.Context, actor domain.Actor, email, password string) error {
	if err := requireSiteAdmin(actor, "set other people's passwords"); err != nil {
		return err
	}
	user, err := s.UserByEmail(ctx, email)
	if err != nil {
		return err
	}
	return s.replacePassword(ctx, actor, user, password)
}

func (s *Store) replacePassword(ctx context.Context, actor domain.Actor, user domain.User, password string) error {
	hash, err := hashPassword(ctx, password)
	if err != nil {
		return err
	}
	if err := storePassword(ctx, s.db, user, hash); err != nil {
		return err
	}
	return writeAudit(ctx, s.db, actor, domain.AuditEntry{Action: "account.password-set", Subject: user.Email})
}
