package bcfxml

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// special passes over what starts with "<!" or "<?". Only CDATA leaves anything behind.
func (p *parser) special(inRoot bool) error {
	var end, what string
	switch {
	case p.take("<!--"):
		end, what = "-->", "a comment"
	case p.take("<?"):
		end, what = "?>", "a declaration"
	case p.take("<![CDATA["):
		end, what = "]]>", "a CDATA section"
	case inRoot:
		return p.fail(`a "<!" starts no comment; in text "<" must be written &lt;`)
	default:
		return p.doctype()
	}
	inside, _, closed := strings.Cut(p.src[p.pos:], end)
	if !closed {
		return p.fail("%s is not closed by %s", what, end)
	}
	if p.pos += len(inside) + len(end); inRoot && end == "]]>" {
		p.pending = append(p.pending, inside)
	}
	return nil
}

// doctype passes over a document type declaration without looking at what it declares.
func (p *parser) doctype() error {
	p.warn(p.here(), "the DOCTYPE is ignored: no entity is fetched or expanded")
	for depth := 0; p.pos < len(p.src); {
		end := ""
		switch c := p.src[p.pos : p.pos+1]; {
		case p.take("<!--"):
			end = "-->"
		case p.take(`"`), p.take("'"):
			end = c
		case p.take("<"):
			depth++
		case p.take(">"):
			if depth--; depth == 0 {
				return nil
			}
		default:
			p.pos++
		}
		if end != "" {
			inside, _, _ := strings.Cut(p.src[p.pos:], end)
			p.pos = min(len(p.src), p.pos+len(inside)+len(end))
		}
	}
	return p.fail("the DOCTYPE is not closed")
}

// trailer looks at what follows the root element. A tool that overwrites a longer file without
// cutting it leaves the old end there.
func (p *parser) trailer(root *node) {
	for p.skipSpace(); p.pos < len(p.src); p.skipSpace() {
		rest := p.src[p.pos:]
		if !strings.HasPrefix(rest, "<!--") && !strings.HasPrefix(rest, "<?") || p.special(false) != nil {
			p.warn(p.here(), "what follows </%s> is ignored", root.name)
			return
		}
	}
}

// unescape resolves the references that XML itself defines in s, which starts at p.pos. Any other
// ampersand stays as it is written.
func (p *parser) unescape(s string) string {
	if strings.IndexByte(s, '&') < 0 {
		return s
	}
	out, warned := make([]byte, 0, len(s)), false
	for rest := s; ; {
		before, after, found := strings.Cut(rest, "&")
		if out = append(out, before...); !found {
			return string(out)
		}
		r, length := reference(after)
		problem := ""
		switch {
		case length == 0:
			r, problem = '&', `an "&" starts no reference that XML defines; it is kept as text`
		case !legal(r):
			r, problem = substitute(r), illegalCharacters
		}
		if problem != "" && !warned {
			warned = true
			p.warn(p.here()+strings.Count(s[:len(s)-len(after)], "\n"), "%s", problem)
		}
		if r >= 0 {
			out = utf8.AppendRune(out, r)
		}
		rest = after[length:]
	}
}

var predefined = map[string]rune{"lt": '<', "gt": '>', "amp": '&', "quot": '"', "apos": '\''}

// reference reads what follows an ampersand. It joins the surrogate pairs that Java's writers emit.
func reference(s string) (r rune, length int) {
	r, length = oneReference(s)
	if utf16.IsSurrogate(r) && strings.HasPrefix(s[length:], "&") {
		low, more := oneReference(s[length+1:])
		if pair := utf16.DecodeRune(r, low); pair != utf8.RuneError {
			return pair, length + 1 + more
		}
	}
	return r, length
}

func oneReference(s string) (r rune, length int) {
	name, _, closed := strings.Cut(s[:min(len(s), 32)], ";")
	if !closed {
		return 0, 0
	}
	if r, ok := predefined[name]; ok {
		return r, len(name) + 1
	}
	digits, numeric := strings.CutPrefix(name, "#")
	base := 10
	if hex, ok := strings.CutPrefix(digits, "x"); ok {
		digits, base = hex, 16
	}
	code, err := strconv.ParseUint(digits, base, 31)
	if !numeric || err != nil {
		return 0, 0
	}
	return rune(code), len(name) + 1
}
