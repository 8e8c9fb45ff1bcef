package bcfxml

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

const illegalCharacters = "control characters that XML does not allow are left out"

// legal tells whether XML 1.0 allows a character.
func legal(r rune) bool {
	return r >= ' ' && r <= 0xD7FF || r == '\n' || r == '\t' || r == '\r' ||
		r >= 0xE000 && r <= 0xFFFD || r >= 0x10000 && r <= utf8.MaxRune
}

// substitute returns what stands for an illegal character, or -1. Text pasted from a word
// processor has vertical tabs and form feeds for line breaks.
func substitute(r rune) rune {
	if r == '\v' || r == '\f' {
		return '\n'
	}
	return -1
}

// firstIllegal returns the offset of the first byte that is no legal character in UTF-8, or -1.
func firstIllegal(s string) int {
	for i := 0; i < len(s); {
		if c := s[i]; c >= ' ' && c < utf8.RuneSelf || c == '\n' || c == '\t' || c == '\r' {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(s[i:])
		if !legal(r) || size == 1 {
			return i
		}
		i += size
	}
	return -1
}

// legalize returns s as valid UTF-8 that XML can hold.
func legalize(s string) string {
	if firstIllegal(s) < 0 {
		return s
	}
	return strings.Map(func(r rune) rune {
		if legal(r) {
			return r
		}
		return substitute(r)
	}, s)
}

var windowsLineEnd = regexp.MustCompile("\r+\n")

// tidy gives text the form in which it is both read and written.
func tidy(s string) string {
	if s = strings.TrimSpace(s); strings.IndexByte(s, '\r') >= 0 {
		return windowsLineEnd.ReplaceAllLiteralString(s, "\n")
	}
	return s
}

// shorten cuts s to at most limit bytes, between characters.
func shorten(s string, limit int) string {
	if len(s) <= limit {
		return s
	}
	return strings.ToValidUTF8(s[:limit], "")
}

// quote shows a value in a message.
func quote(s string) string {
	if short := shorten(s, 80); short != s {
		s = short + "…"
	}
	return strconv.Quote(s)
}
