package db

import (
	"cmp"
	"context"
	"crypto/rand"
	"strings"
	"time"

	"github.com/pquerna/otp/hotp"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// The second step is TOTP (RFC 6238) with the settings that every app knows: SHA-1, six digits, 30 seconds.
const (
	totpPeriod    = 30
	recoveryCodes = 10
)

var errWrongCode = domain.Errorf(domain.Invalid, "That code is wrong or has been used. Wait for the next one, and check that your phone's clock is right.")

// BeginTwoStep makes a secret for the actor's authenticator app. It has no effect until EnableTwoStep.
func (s *Store) BeginTwoStep(ctx context.Context, actor domain.Actor) error {
	secret := (rand.Text() + rand.Text())[:32] // 160 bits in base32
	_, err := s.db.ExecContext(ctx, "UPDATE users SET totp_secret = ? WHERE id = ? AND totp_step IS NULL", secret, actor.User.ID)
	return err
}

// TwoStepSecret returns what BeginTwoStep made, or "" if no secret waits for its first code.
func (s *Store) TwoStepSecret(ctx context.Context, actor domain.Actor) (secret string, err error) {
	err = s.db.QueryRowContext(ctx,
		"SELECT CASE WHEN totp_step IS NULL THEN coalesce(totp_secret, '') ELSE '' END FROM users WHERE id = ?", actor.User.ID).Scan(&secret)
	return secret, err
}

// EnableTwoStep takes the app's first code and the actor's password, if they have one. It ends
// their other sessions and returns the recovery codes, which cannot be read again.
func (s *Store) EnableTwoStep(ctx context.Context, actor domain.Actor, password, code string) (codes []string, err error) {
	account, err := s.Account(ctx, actor)
	if err == nil && account.HasPassword {
		err = s.checkOwnPassword(ctx, actor, password)
	}
	if err != nil {
		return nil, err
	}
	secret, err := s.TwoStepSecret(ctx, actor)
	if err != nil {
		return nil, err
	}
	step := matchingStep(secret, plainCode(code))
	if step == 0 {
		return nil, errWrongCode
	}
	err = s.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		if _, err := tx.ExecContext(ctx, `
			UPDATE users SET totp_secret = ?1, totp_step = ?2 WHERE id = ?0;
			DELETE FROM sessions WHERE user_id = ?0 AND id::text <> ?3`, account.ID, secret, step, actor.Session); err != nil {
			return err
		}
		codes, err = replaceRecoveryCodes(ctx, tx, actor.User, "account.two-step-on")
		return err
	})
	return codes, err
}

// NewRecoveryCodes takes a code, and returns recovery codes in place of the actor's old ones.
func (s *Store) NewRecoveryCodes(ctx context.Context, actor domain.Actor, code string) ([]string, error) {
	if _, err := s.spendCode(ctx, actor.User, code); err != nil {
		return nil, err
	}
	return replaceRecoveryCodes(ctx, s.db, actor.User, "account.recovery-codes-renewed")
}

// DisableTwoStep takes a code, and lets the actor sign in without one from then on.
func (s *Store) DisableTwoStep(ctx context.Context, actor domain.Actor, code string) error {
	if _, err := s.spendCode(ctx, actor.User, code); err != nil {
		return err
	}
	if _, err := s.db.ExecContext(ctx, endTwoStep, actor.User.ID); err != nil {
		return err
	}
	return auditUser(ctx, s.db, actor.User, "account."+string(domain.EndTwoStep), "")
}

// replaceRecoveryCodes makes codes of 80 bits, which is enough for a fast hash.
func replaceRecoveryCodes(ctx context.Context, idb bun.IDB, user domain.User, action string) ([]string, error) {
	var codes, hashes []string
	for range recoveryCodes {
		c := strings.ToLower(rand.Text()[:16])
		codes, hashes = append(codes, c[:4]+"-"+c[4:8]+"-"+c[8:12]+"-"+c[12:]), append(hashes, hashSecret(c))
	}
	if _, err := idb.ExecContext(ctx, "UPDATE users SET recovery_codes = ? WHERE id = ?", pgdialect.Array(hashes), user.ID); err != nil {
		return nil, err
	}
	return codes, auditUser(ctx, idb, user, action, "")
}

// spendCode accepts each of the app's codes and each recovery code once, and says which it was.
func (s *Store) spendCode(ctx context.Context, user domain.User, code string) (way string, err error) {
	// Counted before it is checked, so that a burst of guesses cannot slip through.
	if err := s.spend(ctx, codesByUser, user.ID); err != nil {
		return "", err
	}
	var secret string
	if err := s.db.QueryRowContext(ctx, "SELECT coalesce(totp_secret, '') FROM users WHERE id = ?", user.ID).Scan(&secret); err != nil {
		return "", err
	}
	code = plainCode(code)
	step := matchingStep(secret, code)
	var used []string
	if err := s.db.NewRaw(`
		UPDATE users SET totp_step = greatest(totp_step, ?1), recovery_codes = array_remove(recovery_codes, ?2)
		WHERE id = ?0 AND (totp_step < ?1 OR ?2 = ANY(recovery_codes)) RETURNING id`, user.ID, step, hashSecret(code)).Scan(ctx, &used); err != nil {
		return "", err
	}
	if len(used) == 0 {
		return "", cmp.Or(auditUser(ctx, s.db, user, "sign-in.failed", "wrong code"), errWrongCode)
	}
	if way = "code"; step == 0 {
		way = "recovery code"
	}
	_, err = s.db.ExecContext(ctx, "DELETE FROM rate_limits WHERE key = ?", codesByUser.key(user.ID))
	return way, err
}

func plainCode(code string) string {
	return strings.ToLower(strings.Join(strings.Fields(strings.ReplaceAll(code, "-", "")), ""))
}

// matchingStep returns the time step whose code this is, or 0. It allows one step either way for a clock that is off.
func matchingStep(secret, code string) int64 {
	now := time.Now().Unix() / totpPeriod
	for _, step := range []int64{now, now - 1, now + 1} {
		if secret != "" && hotp.Validate(code, uint64(step), secret) {
			return step
		}
	}
	return 0
}
