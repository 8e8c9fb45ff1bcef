package bcfxml

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
)

// The package has a parser of its own because encoding/xml stops at the stray control characters
// and ampersands that real files hold, and is several times slower.

// syntaxError tells where an entry stops being XML.
type syntaxError struct {
	line  int
	cause string
}

func (e *syntaxError) Error() string { return e.cause }

var (
	errTooDeep      = errors.New("elements are nested too deep")
	errTooManyNodes = errors.New("too many elements")
)

// maxAttributes keeps the search for doubled attributes cheap.
const maxAttributes = 256

type parser struct {
	src  string
	pos  int
	warn func(line int, format string, args ...any)

	line, counted int // line is that of the offset counted
	nodesLeft     int
	nodes         []node
	attrs         []attribute
	pending       []string // the runs of text since the last tag
}

// parse reads the root element of src, which must have passed through decode.
func parse(src string, limits Limits, warn func(line int, format string, args ...any)) (*node, error) {
	p := &parser{src: src, warn: warn, line: 1, nodesLeft: limits.XMLNodes}
	var open *node
	for depth := 0; ; {
		run := strings.IndexByte(p.src[p.pos:], '<')
		switch {
		case run < 0 && open == nil:
			return nil, p.fail("it holds no XML")
		case run < 0:
			p.pos = len(strings.TrimRight(p.src, " \t\n"))
			return nil, p.fail("the file ends inside <%s> of line %d", open.name, open.line)
		case run > 0 && open != nil:
			p.pending = append(p.pending, p.unescape(p.src[p.pos:p.pos+run]))
		}
		p.pos += run
		rest := p.src[p.pos+1:]
		if rest != "" && (rest[0] == '!' || rest[0] == '?') {
			if err := p.special(open != nil); err != nil {
				return nil, err
			}
			continue
		}
		p.flush(open)
		closes := strings.HasPrefix(rest, "/")
		var err error
		if closes {
			err = p.endTag(open)
		} else if depth++; depth > limits.XMLDepth {
			err = errTooDeep
		} else {
			open, closes, err = p.startTag(open)
		}
		switch {
		case err != nil:
			return nil, err
		case closes && open.parent == nil:
			p.trailer(open)
			return open, nil
		case closes:
			open, depth = open.parent, depth-1
		}
	}
}

func (p *parser) here() int {
	if p.pos > p.counted {
		p.line += strings.Count(p.src[p.counted:p.pos], "\n")
		p.counted = p.pos
	}
	return p.line
}

func (p *parser) fail(format string, args ...any) error {
	return &syntaxError{line: p.here(), cause: fmt.Sprintf(format, args...)}
}

func (p *parser) flush(open *node) {
	if len(p.pending) == 0 {
		return
	}
	if text := strings.Join(p.pending, ""); open.last == nil {
		open.text = text
	} else {
		open.last.tail = text
	}
	p.pending = p.pending[:0]
}

func (p *parser) startTag(parent *node) (n *node, closed bool, err error) {
	if len(p.nodes) == 0 {
		p.nodes = make([]node, min(128, strings.Count(p.src[p.pos:min(len(p.src), p.pos+8192)], "<")/2+1))
	}
	n, p.nodes = &p.nodes[0], p.nodes[1:]
	n.line = int32(p.here())
	p.pos++
	if n.prefix, n.name = p.name(); n.name == "" {
		return nil, false, p.fail(`a "<" starts no element; in text it must be written &lt;`)
	}
	if parent != nil {
		parent.adopt(n)
	}
	for {
		if p.nodesLeft--; p.nodesLeft < 0 {
			return nil, false, errTooManyNodes
		}
		p.skipSpace()
		switch {
		case p.take(">"):
			return n, false, nil
		case p.take("/>"):
			return n, true, nil
		}
		if err := p.attribute(n); err != nil {
			return nil, false, err
		}
	}
}

func (p *parser) attribute(n *node) error {
	prefix, name := p.name()
	p.skipSpace()
	if name == "" || !p.take("=") {
		return p.fail("the tag <%s> is malformed or not closed", n.name)
	}
	p.skipSpace()
	length := -1
	if p.take(`"`) || p.take("'") {
		length = strings.IndexByte(p.src[p.pos:], p.src[p.pos-1])
	}
	if length < 0 {
		return p.fail("the value of %s in <%s> lacks a quotation mark", name, n.name)
	}
	value := p.src[p.pos : p.pos+length]
	if strings.ContainsAny(value, "\n\t") { // XML 1.0, 3.3.3
		value = strings.ReplaceAll(strings.ReplaceAll(value, "\n", " "), "\t", " ")
	}
	value = p.unescape(value)
	p.pos += length + 1
	for _, a := range n.attrs {
		if a.name == name && a.prefix == prefix {
			p.warn(p.here(), "<%s> has the attribute %s twice; the first one counts", n.name, name)
			return nil
		}
	}
	if len(n.attrs) == maxAttributes {
		return p.fail("<%s> has more than %d attributes", n.name, maxAttributes)
	}
	if n.attrs == nil { // most elements that have an attribute have just one
		if len(p.attrs) == 0 {
			p.attrs = make([]attribute, 8)
		}
		n.attrs, p.attrs = p.attrs[:0:1], p.attrs[1:]
	}
	n.addAttribute(attribute{prefix: prefix, name: name, value: value})
	return nil
}

func (p *parser) endTag(open *node) error {
	p.pos += len("</")
	prefix, name := p.name()
	p.skipSpace()
	switch {
	case open == nil:
		return p.fail("</%s> closes nothing", name)
	case !p.take(">"):
		return p.fail("the end tag of <%s> is malformed or not closed", open.name)
	case prefix != open.prefix || !sameName(name, open.name):
		return p.fail("<%s> of line %d is closed by </%s>", qualified(open.prefix, open.name), open.line, qualified(prefix, name))
	}
	return nil
}

func (p *parser) take(token string) bool {
	found := strings.HasPrefix(p.src[p.pos:], token)
	if found {
		p.pos += len(token)
	}
	return found
}

func (p *parser) skipSpace() {
	for p.pos < len(p.src) && p.src[p.pos] <= ' ' {
		p.pos++
	}
}

func (p *parser) name() (prefix, name string) {
	if name = p.word(); name != "" && p.take(":") {
		return name, p.word()
	}
	return "", name
}

// word reads an NCName.
func (p *parser) word() string {
	start := p.pos
	for p.pos < len(p.src) {
		if c := p.src[p.pos] | 0x20; 'a' <= c && c <= 'z' {
			p.pos++
			continue
		}
		r, size := utf8.DecodeRuneInString(p.src[p.pos:])
		if !nameStart(r) && (p.pos == start || !nameRest(r)) {
			break
		}
		p.pos += size
	}
	return p.src[start:p.pos]
}

// nameStart and nameRest follow XML 1.0, 2.3, leaving ASCII letters to the caller.
func nameStart(r rune) bool {
	return r == '_' || r >= 0xC0 && (r <= 0x2FF && r != 0xD7 && r != 0xF7 || 0x370 <= r && r <= 0x1FFF && r != 0x37E ||
		0x2070 <= r && r <= 0x218F || 0x2C00 <= r && r <= 0x2FEF || 0x3001 <= r && r <= 0xD7FF ||
		0xF900 <= r && r <= 0xFDCF || 0xFDF0 <= r && r < 0xFFFD || 0x10000 <= r && r <= 0xEFFFF)
}

func nameRest(r rune) bool {
	return r == '-' || r == '.' || '0' <= r && r <= '9' || r == 0xB7 || 0x300 <= r && r <= 0x36F
}
