package domain

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

const maxSearchTerms = 16

// unaccented spells the letters that Unicode does not take apart, and typographic punctuation.
var unaccented = strings.NewReplacer(
	"ø", "o", "ł", "l", "đ", "d", "ð", "d", "ħ", "h", "ı", "i", "æ", "ae", "œ", "oe", "þ", "th",
	"’", "'", "‘", "'", "‐", "-", "–", "-", "—", "-",
)

// Fold returns text as search compares it: without case, accents or differences of width, and
// with single spaces. Marks that make another letter, as in Japanese or Hindi, stay.
func Fold(text string) string {
	if strings.IndexFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) < 0 {
		return strings.Join(strings.Fields(strings.ToLower(text)), " ")
	}
	text = strings.Map(func(r rune) rune {
		// Latin, Greek and Cyrillic accents, Hebrew points and Arabic vowel signs all lie below Syriac.
		if r < 0x0700 && unicode.Is(unicode.Mn, r) || unicode.Is(unicode.Cf, r) {
			return -1
		}
		return r
	}, cases.Fold().String(norm.NFKD.String(text)))
	return strings.Join(strings.Fields(unaccented.Replace(norm.NFC.String(text))), " ")
}

// SearchText is the folded text in which search looks. A line break keeps a phrase from matching
// across two parts.
func (t *Topic) SearchText() string {
	parts := []string{Fold(t.Title), Fold(t.Description)}
	for _, c := range t.Comments {
		parts = append(parts, Fold(documentLinks.ReplaceAllString(c.Text, "")))
	}
	return strings.Join(parts, "\n")
}

// DocumentScheme and a document's GUID make a Markdown link that holds in any project or hub.
const DocumentScheme = "document:"

var (
	documentLinks = regexp.MustCompile(`\(` + DocumentScheme + `[0-9a-f-]{36}\)`)
	searchTerms   = regexp.MustCompile(`["“„]([^"“”]+)["”“]|[^\s\p{Z}]+`)
	globalID      = regexp.MustCompile(`^[0-9A-Za-z_$]{22}$`)
)

// Search matches the topics that have every word and every "quoted phrase" of text.
func Search(text string) (Expr, error) {
	if err := CheckText("The search", text, MaxValue); err != nil {
		return Expr{}, err
	}
	terms := searchTerms.FindAllStringSubmatch(text, -1)
	if len(terms) > maxSearchTerms {
		return Expr{}, Errorf(Invalid, "A search takes up to %d words. Use fewer, or put them in quotes.", maxSearchTerms)
	}
	var all []Expr
	for _, term := range terms {
		if term[1] != "" {
			all = append(all, Compare("search", OpContains, term[1]))
		} else {
			all = append(all, matchWord(strings.Trim(term[0], `"“„”`)))
		}
	}
	return And(all...), nil
}

func matchWord(word string) Expr {
	inText := Compare("search", OpContains, word)
	digits, marked := strings.CutPrefix(word, "#")
	number, err := strconv.ParseInt(digits, 10, 64)
	switch {
	case err == nil && marked:
		return ByNumber(number).Filter()
	case err == nil:
		return Or(ByNumber(number).Filter(), inText)
	case globalID.MatchString(word):
		return Or(Compare("global_id", OpEq, word), inText)
	case IsGUID(word):
		return Or(ByGUID(word).Filter(), inText)
	}
	return inText
}
