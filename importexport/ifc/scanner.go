package ifc

import (
	"bytes"
	"errors"
	"io"

	"bcfhub/domain"
)

const bufferSize = 256 << 10

// scanner cuts ISO 10303-21 text into statements. Its buffer grows only for a statement that
// does not fit.
type scanner struct {
	r      io.Reader
	limits Limits
	buf    []byte
	pos    int // where the next statement starts
	start  int // where the last one started
	// quote and slash are the first of each after pos. Most statements are geometry and end
	// before both, so they need no closer look.
	quote, slash int
	lines        int   // line breaks before buf
	size         int64 // bytes read
	eof          bool
}

func newScanner(r io.Reader, limits Limits) *scanner {
	return &scanner{r: r, limits: limits, buf: make([]byte, 0, min(bufferSize, limits.Instance))}
}

// next returns a statement without its semicolon and with its comments blanked. It is valid
// until the next call. The error is io.EOF once no whole statement is left.
func (s *scanner) next() ([]byte, error) {
	for {
		if n := s.statementEnd(); n >= 0 {
			s.start, s.pos = s.pos, s.pos+n+1
			return s.buf[s.start : s.pos-1], nil
		}
		if s.eof {
			return nil, io.EOF
		}
		if err := s.fill(); err != nil {
			return nil, err
		}
	}
}

// statementEnd returns the length of the statement at pos, or -1 if it is not whole yet.
func (s *scanner) statementEnd() int {
	rest := s.buf[s.pos:]
	end := bytes.IndexByte(rest, ';')
	if end < 0 {
		return -1
	}
	if s.quote <= s.pos {
		s.quote = s.pos + indexOrEnd(rest, '\'')
	}
	if s.slash <= s.pos {
		s.slash = s.pos + indexOrEnd(rest, '/')
	}
	first := min(s.quote, s.slash) - s.pos
	if end < first {
		return end
	}
	for i := first; i < len(rest); i++ {
		switch rest[i] {
		case ';':
			return i
		case '\'':
			i = closingQuote(rest, i)
		case '/':
			if i+1 < len(rest) && rest[i+1] == '*' {
				n := bytes.Index(rest[i+2:], []byte("*/"))
				if n < 0 {
					return -1
				}
				blank(rest[i : i+n+4])
			}
		}
	}
	return -1
}

func indexOrEnd(b []byte, c byte) int {
	if i := bytes.IndexByte(b, c); i >= 0 {
		return i
	}
	return len(b)
}

func blank(comment []byte) {
	for i, c := range comment {
		if c != '\n' {
			comment[i] = ' '
		}
	}
}

// closingQuote returns the index of the quote that ends the string opened at b[open], or len(b).
func closingQuote(b []byte, open int) int {
	for i := open + 1; i < len(b); i++ {
		i += indexOrEnd(b[i:], '\'')
		switch {
		case i == len(b):
			return i
		case isShiftedQuote(b, i):
		case i+1 < len(b) && b[i+1] == '\'':
			i++
		default:
			return i
		}
	}
	return len(b)
}

// isShiftedQuote tells whether b[i] is the lone quote of \S\', the standard's way to write §.
// Some writers double that quote, and a path may end in \S\, so what follows decides.
func isShiftedQuote(b []byte, i int) bool {
	if i < 3 || b[i-1] != '\\' || b[i-2] != 'S' || b[i-3] != '\\' {
		return false
	}
	ends := func(j int) bool { return j >= len(b) || b[j] == ',' || b[j] == ')' }
	return !ends(i+1) && (b[i+1] != '\'' || ends(i+2))
}

func (s *scanner) fill() error {
	s.lines += bytes.Count(s.buf[:s.pos], []byte("\n"))
	rest := s.buf[s.pos:]
	s.pos, s.start, s.quote, s.slash = 0, 0, 0, 0
	switch {
	case len(rest) >= s.limits.Instance:
		s.buf = rest
		return domain.Errorf(domain.TooLarge, "The entity on line %d is longer than %s. Export the model with coarser geometry.", s.line(), byteCount(int64(s.limits.Instance)))
	case len(rest) == cap(s.buf):
		s.buf = append(make([]byte, 0, min(2*len(rest), s.limits.Instance)), rest...)
	default:
		s.buf = append(s.buf[:0], rest...)
	}
	n, err := io.ReadFull(s.r, s.buf[len(s.buf):cap(s.buf)])
	s.buf = s.buf[:len(s.buf)+n]
	if s.size += int64(n); s.size > s.limits.Size {
		return errTooLarge(s.limits.Size)
	}
	if s.eof = errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF); s.eof {
		return nil
	}
	return err
}

// drain reads what follows the last statement, so that a zip's checksum is checked.
func (s *scanner) drain() error {
	for !s.eof {
		s.pos = len(s.buf)
		if err := s.fill(); err != nil {
			return err
		}
	}
	return nil
}

// line returns the number of the line on which the last statement starts.
func (s *scanner) line() int {
	before := len(s.buf) - len(trimLeft(s.buf[s.start:]))
	return 1 + s.lines + bytes.Count(s.buf[:before], []byte("\n"))
}
