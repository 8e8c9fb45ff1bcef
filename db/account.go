package db

import (
	"context"
	"database/sql"
	"errors"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

func selectAccounts(idb bun.IDB) *bun.SelectQuery {
	return idb.NewSelect().TableExpr("users AS u").ColumnExpr("u.id, u.email, u.name, u.admin, " + standingColumns).
		ColumnExpr("u.password_hash IS NOT NULL AS has_password, u.sso_subject IS NOT NULL AS single_sign_on").
		ColumnExpr("u.totp_step IS NOT NULL AS two_step, cardinality(u.recovery_codes) AS recovery_codes")
}

// findAccount returns the account that matches a condition on users as u, or NotFound.
func findAccount(ctx context.Context, idb bun.IDB, condition string, args ...any) (account domain.Account, err error) {
	if err = selectAccounts(idb).Where(condition, args...).Scan(ctx, &account); errors.Is(err, sql.ErrNoRows) {
		err = domain.Errorf(domain.NotFound, "There is no such account. Check the address.")
	}
	return account, err
}

// Account returns the actor's own account.
func (s *Store) Account(ctx context.Context, actor domain.Actor) (domain.Account, error) {
	return findAccount(ctx, s.db, "u.id = nullif(?, '')::uuid", actor.User.ID)
}

// Accounts lists for a site admin everyone with an account or a membership, by address.
func (s *Store) Accounts(ctx context.Context, actor domain.Actor) (accounts []domain.Account, err error) {
	if err := requireSiteAdmin(actor, "list accounts"); err != nil {
		return nil, err
	}
	err = selectAccounts(s.db).Where("u.has_account OR u.id IN (SELECT user_id FROM members)").OrderExpr("u.email").Scan(ctx, &accounts)
	return accounts, err
}

// SetName changes the name by which pages show the actor.
func (s *Store) SetName(ctx context.Context, actor domain.Actor, name string) error {
	name, err := userName(name)
	if err != nil {
		return err
	}
	_, err = s.db.ExecContext(ctx, "UPDATE users SET name = ? WHERE id = ?", name, actor.User.ID)
	return err
}

// The statements that take away a user's ways in. ?0 is the user's ID.
const (
	endSessions = "DELETE FROM sessions WHERE user_id = ?0; DELETE FROM account_tokens WHERE user_id = ?0;"
	endTools    = "DELETE FROM api_keys WHERE user_id = ?0; DELETE FROM oauth_grants WHERE user_id = ?0;"
	endTwoStep  = "UPDATE users SET totp_secret = NULL, totp_step = NULL, recovery_codes = '{}' WHERE id = ?0;"
	vouch       = "UPDATE users SET unverified = false WHERE id = ?0;"
	// reclaim hands an unverified account to the proven owner of its address. Whoever made it may
	// have been someone else, so nothing that they set up may survive.
	reclaim = endSessions + endTools + endTwoStep + vouch + `
		DELETE FROM invitations WHERE inviter_id = ?0;
		UPDATE users SET password_hash = NULL WHERE id = ?0;`
)

var accountChanges = map[domain.AccountChange]string{
	domain.Deactivate:   "UPDATE users SET deactivated = now() WHERE id = ?0;" + endSessions + endTools,
	domain.Reactivate:   "UPDATE users SET deactivated = NULL WHERE id = ?0",
	domain.MakeAdmin:    "UPDATE users SET admin = true WHERE id = ?0",
	domain.UnmakeAdmin:  endSessions + "UPDATE users SET admin = false WHERE id = ?0", // their open sockets still see all
	domain.VouchAddress: vouch,
	domain.EndTwoStep:   endTwoStep,
	// Without a password that leaves no account, and whoever makes the next one inherits only the memberships.
	domain.UnlinkSignOn: endSessions + endTools + `
		UPDATE users SET sso_issuer = NULL, sso_subject = NULL WHERE id = ?0;
		UPDATE users SET admin = false, totp_secret = NULL, totp_step = NULL, recovery_codes = '{}' WHERE id = ?0 AND NOT has_account;`,
}

// ChangeAccount lets a site admin change an account. Deactivating ends its sessions, keys and
// tokens at once; its memberships and all that it wrote stay.
func (s *Store) ChangeAccount(ctx context.Context, actor domain.Actor, email string, change domain.AccountChange) error {
	if err := requireSiteAdmin(actor, "change accounts"); err != nil {
		return err
	}
	statements, known := accountChanges[change]
	if !known {
		return domain.Errorf(domain.Invalid, "%.50q is not something that can be done to an account.", change)
	}
	return s.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		// The lock keeps two admins from removing each other at once.
		var admins []string
		if err := tx.NewRaw("SELECT email FROM users WHERE admin AND deactivated IS NULL ORDER BY id FOR NO KEY UPDATE").Scan(ctx, &admins); err != nil {
			return err
		}
		account, err := findAccount(ctx, tx, "u.email = ?", storable(domain.PersonKey(email)))
		endsAdmin := change == domain.Deactivate || change == domain.UnmakeAdmin || change == domain.UnlinkSignOn && !account.HasPassword
		switch {
		case err != nil:
			return err
		case change == domain.UnlinkSignOn && !account.SingleSignOn:
			return domain.Errorf(domain.Conflict, "%s has no single sign-on to unlink. Check the address.", account.Email)
		case endsAdmin && len(admins) == 1 && admins[0] == account.Email:
			return domain.Errorf(domain.Conflict, "%s is the hub's only admin. Make someone else admin first.", account.Email)
		case change == domain.MakeAdmin && (account.Pending || account.Unverified):
			return domain.Errorf(domain.Conflict, "An admin needs an account with a confirmed address, which %s has not.", account.Email)
		}
		if _, err := tx.ExecContext(ctx, statements, account.ID); err != nil {
			return err
		}
		return writeAudit(ctx, tx, actor, domain.AuditEntry{Action: "account." + string(change), Subject: account.Email})
	})
}

// auditUser records something that users did to their own account.
func auditUser(ctx context.Context, idb bun.IDB, user domain.User, action, detail string) error {
	return writeAudit(ctx, idb, domain.Actor{User: user}, domain.AuditEntry{Action: action, Detail: detail})
}
