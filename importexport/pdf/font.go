package pdf

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"

	"bcfhub/domain"
)

const (
	regular = iota
	bold
)

var faceNames = [...]string{"Go-Regular", "Go-Bold"}

// standIn is printed for a character that the font lacks.
const standIn = '□'

type face struct {
	name     string
	data     []byte
	font     *sfnt.Font
	advances map[rune]float64 // in ems; negative without a glyph
}

// fonts measures text, and notes what cannot be printed. The Go fonts hold the WGL4 set: Latin,
// Greek and Cyrillic.
type fonts struct {
	faces   []face
	buffer  sfnt.Buffer
	missing map[rune]bool
}

func loadFonts() (*fonts, error) {
	f := &fonts{missing: map[rune]bool{}}
	for i, data := range [][]byte{goregular.TTF, gobold.TTF} {
		parsed, err := sfnt.Parse(data)
		if err != nil {
			return nil, fmt.Errorf("load the font: %w", err)
		}
		f.faces = append(f.faces, face{faceNames[i], data, parsed, map[rune]float64{}})
	}
	return f, nil
}

func (f *fonts) advance(which int, r rune) float64 {
	face := f.faces[which]
	advance, known := face.advances[r]
	if known {
		return advance
	}
	advance = -1
	if glyph, err := face.font.GlyphIndex(&f.buffer, r); err == nil && glyph != 0 {
		const em = 1000
		if units, err := face.font.GlyphAdvance(&f.buffer, glyph, fixed.I(em), font.HintingNone); err == nil {
			advance = float64(units) / 64 / em
		}
	}
	face.advances[r] = advance
	return advance
}

func (f *fonts) lacks(r rune) bool { return f.advance(regular, r) < 0 }

// printable replaces what the font lacks: by its plain spelling, as °C for ℃, or by the stand-in.
func (f *fonts) printable(text string) string {
	var b strings.Builder
	for _, r := range domain.CellText(text) {
		switch {
		case r == '\n', !f.lacks(r) && r != '\u00ad':
			b.WriteRune(r)
		case unicode.IsSpace(r):
			b.WriteByte(' ')
		case unicode.In(r, unicode.Cf, unicode.Variation_Selector): // these have no shape
		case unicode.Is(unicode.Pd, r):
			b.WriteByte('-')
		case !strings.ContainsFunc(norm.NFKC.String(string(r)), f.lacks):
			b.WriteString(norm.NFKC.String(string(r)))
		default:
			f.missing[r] = true
			b.WriteRune(standIn)
		}
	}
	return b.String()
}

// line is printable without line breaks.
func (f *fonts) line(text string) string { return strings.Join(strings.Fields(f.printable(text)), " ") }

func (f *fonts) note() string {
	if len(f.missing) == 0 {
		return ""
	}
	return string(standIn) + " stands for characters that this report's font lacks. The hub and its other exports have the full text."
}

func (f *fonts) examples() string {
	missing := slices.Sorted(maps.Keys(f.missing))
	return string(missing[:min(len(missing), 20)])
}

func (f *fonts) width(line string, s style) (sum float64) {
	for _, r := range line {
		sum += f.advance(s.face, r) * s.size
	}
	return sum
}

// room returns how many bytes of a printable line fit into w: at least one character.
func (f *fonts) room(line string, s style, w float64) int {
	for i, r := range line {
		if w -= f.advance(s.face, r) * s.size; w < 0 && i > 0 {
			return i
		}
	}
	return len(line)
}

// fit shortens a printable line to w.
func (f *fonts) fit(line string, s style, w float64) string {
	if f.room(line, s, w) == len(line) {
		return line
	}
	return strings.TrimSpace(line[:f.room(line, s, w-f.width("…", s))]) + "…"
}

// wrap makes printable lines of anybody's text. It breaks at spaces, and inside a word only if it must.
func (f *fonts) wrap(text string, s style, w float64) []string {
	var lines []string
	for rest := range strings.SplitSeq(f.printable(text), "\n") {
		if rest = strings.TrimRight(rest, " "); rest == "" && len(lines) > 0 && lines[len(lines)-1] != "" {
			lines = append(lines, "")
		}
		for rest != "" {
			end := f.room(rest, s, w)
			if end < len(rest) {
				if space := strings.LastIndexByte(rest[:end+1], ' '); space > 0 {
					end = space
				}
			}
			lines, rest = append(lines, rest[:end]), strings.TrimLeft(rest[end:], " ")
		}
	}
	return lines
}
