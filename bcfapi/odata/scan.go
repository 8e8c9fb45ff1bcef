package odata

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"
)

type tokenKind int

const (
	end    tokenKind = iota
	word             // a name or keyword
	sign             // ( ) , / :
	quoted           // text holds the value, without quotes
	bare             // a number, date or GUID without quotes
)

type token struct {
	kind   tokenKind
	text   string
	offset int
}

// is compares keywords without case, as OData 4.01 does.
func (t token) is(text string) bool {
	return (t.kind == word || t.kind == sign) && strings.EqualFold(t.text, text)
}

func (t token) String() string {
	if t.kind == end {
		return "the end"
	}
	return fmt.Sprintf("%.60q", t.text)
}

var (
	// The space among an offset's signs is a + that the client did not escape.
	barePattern = regexp.MustCompile(`^(?i:[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}` +
		`|\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[-+ ]\d\d(:?\d\d)?)?)?` +
		`|[-+]?\d+(\.\d+)?)`)
	wordPattern = regexp.MustCompile(`^[\pL_][\pL\d_]*`)
	// OData 2 and 3 put the type before a quoted value.
	typePrefix = regexp.MustCompile(`^(?i:datetime|datetimeoffset|guid)'`)
)

func (p *parser) scan() error {
	for i, r := range p.text {
		if _, size := utf8.DecodeRuneInString(p.text[i:]); r == 0 || r == utf8.RuneError && size == 1 {
			return p.fail(token{offset: i}, "this is not UTF-8 text")
		}
	}
	for at := 0; at < len(p.text); {
		rest := p.text[at:]
		if strings.IndexByte(" \t\r\n", rest[0]) >= 0 {
			at++
			continue
		}
		t, size := scanToken(rest)
		t.offset = at
		switch {
		case size == 0 && t.kind == quoted:
			return p.fail(t, "this quote is not closed; write a quote inside text as ''")
		case size == 0:
			return p.fail(t, "unexpected %.1q; put text in single quotes, and compare with eq, ne, gt, ge, lt or le", rest)
		}
		p.tokens = append(p.tokens, t)
		at += size
	}
	p.tokens = append(p.tokens, token{kind: end, offset: len(p.text)})
	return nil
}

// scanToken returns the token that s starts with and its size in bytes, which is 0 if there is none.
func scanToken(s string) (token, int) {
	if strings.IndexByte("(),/:", s[0]) >= 0 {
		return token{kind: sign, text: s[:1]}, 1
	}
	if s[0] == '\'' || typePrefix.MatchString(s) {
		return scanQuoted(s)
	}
	if text := barePattern.FindString(s); text != "" {
		return token{kind: bare, text: text}, len(text)
	}
	text := wordPattern.FindString(s)
	return token{kind: word, text: text}, len(text)
}

func scanQuoted(s string) (token, int) {
	start := strings.IndexByte(s, '\'') + 1
	for i := start; i < len(s); i++ {
		if s[i] != '\'' {
			continue
		}
		if !strings.HasPrefix(s[i:], "''") {
			return token{kind: quoted, text: strings.ReplaceAll(s[start:i], "''", "'")}, i + 1
		}
		i++
	}
	return token{kind: quoted}, 0
}
