package domain

import (
	"regexp"
	"strings"
	"unicode"
)

var attachmentLinks = regexp.MustCompile(`!?\[([^\]\n]*)\]\(document:[^)\s]*\)`)

// Gist puts a user's text on one line of at most limit characters, for a list, a subject or a chat.
func Gist(text string, limit int) string {
	words := strings.FieldsFunc(attachmentLinks.ReplaceAllString(text, "$1"), func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r)
	})
	line := []rune(strings.Join(words, " "))
	if len(line) > limit {
		line = append(line[:limit-1], '…')
	}
	return string(line)
}
