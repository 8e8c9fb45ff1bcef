package domain

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

var codeSpans = regexp.MustCompile("(?s)```.*?```|`[^`\n]+`")

// Mentions returns the members whom a comment or description names with "@", each once, in the
// order of the text. Markdown code names nobody.
func Mentions(text string, members []Member) []Member {
	var named []Member
	text = codeSpans.ReplaceAllString(text, " ")
	before := ' '
	for i, r := range text {
		if r == '@' && !InWord(before) {
			if m, length := MentionAt(text[i:], members); length > 0 && !slices.Contains(named, m) {
				named = append(named, m)
			}
		}
		before = r
	}
	return named
}

// MentionAt reads the mention with which text begins: "@" and then a member's address, name, or
// the part of the address before its "@", in any letter case. The longest wins. Its length in
// bytes is 0 if it fits nobody, or several members equally.
func MentionAt(text string, members []Member) (member Member, length int) {
	rest, ok := strings.CutPrefix(text, "@")
	if !ok {
		return Member{}, 0
	}
	ambiguous := false
	for _, m := range members {
		local, _, _ := strings.Cut(m.User.Email, "@")
		for _, name := range []string{m.User.Email, m.User.Name, local} {
			switch n := len(name); {
			case n == 0, n > len(rest), n < length, !strings.EqualFold(rest[:n], name), !endsName(rest[n:]):
			case n > length:
				member, length, ambiguous = m, n, false
			case m != member:
				ambiguous = true
			}
		}
	}
	if ambiguous || length == 0 {
		return Member{}, 0
	}
	return member, length + 1
}

// endsName tells a name before a full stop from the start of a longer name or address.
func endsName(rest string) bool {
	r, size := utf8.DecodeRuneInString(rest)
	if strings.ContainsRune(".-_@", r) {
		r, _ = utf8.DecodeRuneInString(rest[size:])
	}
	return !InWord(r)
}

// InWord tells whether r continues a word. Chinese and Japanese put no space around a name.
func InWord(r rune) bool {
	return (unicode.IsLetter(r) || unicode.IsDigit(r)) && !unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana)
}
