package ifc

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// pages are the parts of ISO 8859 that \PA\ to \PI\ select.
var pages = [...]*charmap.Charmap{
	charmap.ISO8859_1, charmap.ISO8859_2, charmap.ISO8859_3, charmap.ISO8859_4, charmap.ISO8859_5,
	charmap.ISO8859_6, charmap.ISO8859_7, charmap.ISO8859_8, charmap.ISO8859_9,
}

// decodeString undoes the escapes of an ISO 10303-21 string. A backslash that starts no escape
// stays, since many writers do not double those of a path.
func decodeString(b []byte, limit int) string {
	if isPlain(b) && len(b) <= limit {
		return string(b)
	}
	// Line breaks are not part of the text, and may fall inside an escape.
	b = bytes.ReplaceAll(bytes.ReplaceAll(toUTF8(b), []byte("\r"), nil), []byte("\n"), nil)
	out := make([]byte, 0, len(b))
	page := pages[0]
	for len(b) > 0 {
		n := 1
		switch {
		case b[0] != '\\' && b[0] != '\'':
			out = append(out, b[0])
		case hasPrefix(b, `''`), hasPrefix(b, `\\`):
			out, n = append(out, b[0]), 2
		case hasPrefix(b, `\S\`) && len(b) > 3 && b[3] < utf8.RuneSelf:
			out, n = utf8.AppendRune(out, page.DecodeByte(b[3]|0x80)), 4
			if hasPrefix(b[3:], `''`) {
				n++
			}
		case hasPrefix(b, `\P`) && len(b) > 3 && b[3] == '\\' && int(b[2]-'A') < len(pages):
			page, n = pages[b[2]-'A'], 4
		case hasPrefix(b, `\N\`), hasPrefix(b, `\F\`): // print directives
			n = 3
		default:
			out, n = appendHexEscape(out, b)
		}
		b = b[n:]
	}
	return clean(out, limit)
}

// appendHexEscape decodes \X\hh, \X2\…\X0\ or \X4\…\X0\, and else copies one byte.
func appendHexEscape(out, b []byte) (_ []byte, used int) {
	if hasPrefix(b, `\X\`) {
		if code, ok := hexCode(b[3:], 2); ok {
			// The standard says ISO 8859-1, but its control codes only ever mean Windows-1252.
			return utf8.AppendRune(out, charmap.Windows1252.DecodeByte(byte(code))), 5
		}
	}
	width := 4
	if hasPrefix(b, `\X4\`) {
		width = 8
	} else if !hasPrefix(b, `\X2\`) {
		return append(out, b[0]), 1
	}
	for used = 4; ; used += width {
		code, ok := hexCode(b[used:], width)
		if !ok {
			break
		}
		if low, _ := hexCode(b[used+width:], width); utf16.DecodeRune(code, low) != utf8.RuneError {
			code, used = utf16.DecodeRune(code, low), used+width
		}
		out = utf8.AppendRune(out, code)
	}
	if hasPrefix(b[used:], `\X0\`) {
		used += 4
	}
	return out, used
}

func hexCode(b []byte, width int) (rune, bool) {
	if len(b) < width {
		return 0, false
	}
	code, err := strconv.ParseUint(string(b[:width]), 16, 31)
	return rune(code), err == nil
}

func hasPrefix(b []byte, prefix string) bool {
	return len(b) >= len(prefix) && string(b[:len(prefix)]) == prefix
}

func isPlain(b []byte) bool {
	for _, c := range b {
		if c < ' ' || c > '~' || c == '\\' || c == '\'' {
			return false
		}
	}
	return true
}

// toUTF8 takes unescaped bytes as UTF-8 if they can be, and else as Windows-1252.
func toUTF8(b []byte) []byte {
	if utf8.Valid(b) {
		return b
	}
	out := make([]byte, 0, 2*len(b))
	for _, c := range b {
		out = utf8.AppendRune(out, charmap.Windows1252.DecodeByte(c))
	}
	return out
}

// clean returns valid text without NUL, cut to about limit bytes.
func clean(b []byte, limit int) string {
	s := strings.ReplaceAll(string(toUTF8(b)), "\x00", "")
	if len(s) > limit {
		return strings.ToValidUTF8(s[:limit], "") + "…"
	}
	return s
}
