package db

import (
	"context"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

func userName(name string) (string, error) {
	name = strings.TrimSpace(name)
	if !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) || utf8.RuneCountInString(name) > maxUserName {
		return "", domain.Errorf(domain.Invalid, "A name is one line of text, of at most %d characters.", maxUserName)
	}
	return name, nil
}

// checkOwnPassword is for a change that a stolen session alone must not be able to make.
func (s *Store) checkOwnPassword(ctx context.Context, actor domain.Actor, password string) error {
	_, err := s.checkPassword(ctx, actor.User.Email, password)
	if domain.CodeOf(err) == domain.Unauthorized {
		return domain.Errorf(domain.Invalid, "That is not your current password. Type it again.")
	}
	return err
}

// storePassword also ends the user's sessions and links, and forgives their wrong passwords.
func storePassword(ctx context.Context, idb bun.IDB, user domain.User, hash string) error {
	_, err := idb.ExecContext(ctx, endSessions+`
		DELETE FROM failed_sign_ins WHERE email_hash = ?2;
		UPDATE users SET password_hash = ?1 WHERE id = ?0`, user.ID, hash, hashSecret(user.Email))
	return err
}
