package bcfxml

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\xEF\xBB\xBF"

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)`)

// decode turns an entry's bytes into UTF-8 with "\n" line ends and only characters that XML allows.
func decode(data []byte, warn func(line int, format string, args ...any)) string {
	if enc := encodingOf(data, warn); enc != nil {
		if decoded, err := enc.NewDecoder().Bytes(data); err == nil {
			data = decoded
		}
	}
	s := strings.TrimPrefix(string(data), byteOrderMark)
	if strings.IndexByte(s, '\r') >= 0 {
		s = strings.ReplaceAll(strings.ReplaceAll(s, "\r\n", "\n"), "\r", "\n")
	}
	if firstIllegal(s) < 0 {
		return s
	}
	if !utf8.ValidString(s) {
		s = mendUTF8(s, warn)
	}
	s = strings.TrimRight(s, "\x00\x1a") // padding, and the end-of-file mark of DOS
	if at := firstIllegal(s); at >= 0 {
		warn(1+strings.Count(s[:at], "\n"), illegalCharacters)
	}
	return legalize(s)
}

// encodingOf returns nil for UTF-8. What the bytes show goes before what the declaration says,
// which editors leave as it was when they save in another encoding.
func encodingOf(data []byte, warn func(line int, format string, args ...any)) encoding.Encoding {
	if enc := wideEncoding(data); enc != nil {
		return enc
	}
	head := data[:min(len(data), 256)]
	if bytes.HasPrefix(head, []byte(byteOrderMark)) || bytes.Contains(head, []byte(`"UTF-8"`)) || bytes.Contains(head, []byte(`"utf-8"`)) {
		return nil
	}
	match := declaredEncoding.FindSubmatch(head)
	if match == nil || strings.HasPrefix(strings.ToLower(string(match[1])), "utf") {
		return nil
	}
	name := string(match[1])
	enc, err := htmlindex.Get(name)
	if err != nil || enc == encoding.Replacement {
		enc, _ = ianaindex.IANA.Encoding(name)
	}
	_, singleByte := enc.(*charmap.Charmap)
	switch {
	case enc == nil:
		warn(1, "the encoding %s is not known; the entry is read as UTF-8", quote(name))
	case wideEncoding(encodedBracket(enc)) != nil: // the bytes have shown that it is not
	case singleByte && utf8.Valid(data):
		if utf8.RuneCount(data) < len(data) {
			warn(1, "the entry declares %s but is UTF-8, and is read as that", name)
		}
	default:
		return enc
	}
	return nil
}

func encodedBracket(enc encoding.Encoding) []byte {
	encoded, _ := enc.NewEncoder().Bytes([]byte("<?xml"))
	return encoded
}

// wideEncoding tells UTF-16 and UTF-32 by their byte order mark or by the zeros in a first
// character that must be ASCII (XML 1.0, appendix F).
func wideEncoding(data []byte) encoding.Encoding {
	if len(data) < 4 {
		return nil
	}
	little := data[0] == 0xFF && data[1] == 0xFE || data[0] != 0 && data[1] == 0
	switch {
	case little && data[2] == 0 && data[3] == 0:
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case little:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case data[0] == 0 && data[1] == 0 && data[3] != 0:
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case data[0] == 0xFE && data[1] == 0xFF, data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// mendUTF8 reads the bytes that are no UTF-8 as Windows-1252. It is a guess, so it says so.
func mendUTF8(s string, warn func(line int, format string, args ...any)) string {
	out, warned := make([]byte, 0, len(s)+len(s)/8), false
	for i := 0; i < len(s); {
		r, size := utf8.DecodeRuneInString(s[i:])
		if r == utf8.RuneError && size == 1 {
			if r = charmap.Windows1252.DecodeByte(s[i]); !warned {
				warned = true
				warn(1+strings.Count(s[:i], "\n"), "byte 0x%X is not UTF-8 and is read as Windows-1252 (%q); "+
					"if letters come out wrong, save the entry as UTF-8 or declare its encoding", s[i], r)
			}
		}
		out = utf8.AppendRune(out, r)
		i += size
	}
	return string(out)
}
