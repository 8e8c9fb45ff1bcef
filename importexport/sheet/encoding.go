package sheet

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"bcfhub/domain"
)

const western = "windows-1252"

// codePages are those that the preview offers. Any WHATWG label is taken.
var codePages = [][2]string{
	{western, "Western European"}, {"windows-1250", "Central European"}, {"windows-1251", "Cyrillic"}, {"windows-1253", "Greek"},
	{"windows-1254", "Turkish"}, {"windows-1257", "Baltic"}, {"windows-1255", "Hebrew"}, {"windows-1256", "Arabic"},
	{"windows-1258", "Vietnamese"}, {"windows-874", "Thai"}, {"gbk", "Simplified Chinese"}, {"big5", "Traditional Chinese"},
	{"shift_jis", "Japanese"}, {"euc-kr", "Korean"}, {"macintosh", "Western, Mac"}, {"ibm850", "Western, MS-DOS"},
}

func codePage(label string) (encoding.Encoding, error) {
	if strings.EqualFold(label, "ibm850") { // Excel's "CSV (MS-DOS)", which the web never had
		return charmap.CodePage850, nil
	}
	e, err := htmlindex.Get(label)
	if err != nil {
		return nil, domain.Errorf(domain.Invalid, "%.40q is not an encoding. Name one like windows-1251, gbk or shift_jis.", label)
	}
	return e, nil
}

// decode turns a file into text. If it is not Unicode, a doubt says which code page was taken;
// its Answer is empty if that is no more than a guess.
func decode(data []byte, chosen string) (string, *domain.SheetDoubt, error) {
	if wide := wideEncoding(data); wide != nil {
		text, err := wide.NewDecoder().Bytes(data)
		return strings.TrimPrefix(string(text), "\ufeff"), nil, err
	}
	if data = bytes.TrimPrefix(data, []byte("\ufeff")); utf8.Valid(data) {
		return string(data), nil, nil
	}
	text, plausible, sample := asWestern(data)
	doubt := &domain.SheetDoubt{Choice: "encoding", Question: "The file is not UTF-8, and does not name its encoding."}
	for _, page := range codePages {
		e, _ := codePage(page[0])
		shown, _ := e.NewDecoder().Bytes(sample)
		doubt.Options = append(doubt.Options, [2]string{page[0], page[1] + ": " + domain.CellText(string(shown))})
	}
	if chosen == western || chosen == "" && plausible {
		doubt.Answer = western
	} else if chosen != "" {
		e, err := codePage(chosen)
		if err != nil {
			return "", nil, err
		}
		decoded, err := e.NewDecoder().Bytes(data)
		doubt.Answer = chosen
		return string(decoded), doubt, err
	}
	return text, doubt, nil
}

// wideEncoding recognises UTF-16 and UTF-32 by their mark or, UTF-16, by its zero bytes.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), len(data) >= 4 && data[0] != 0 && data[1] == 0 && data[2] != 0 && data[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(data) >= 4 && data[0] == 0 && data[1] != 0 && data[2] == 0 && data[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// westernRun is what Western text has between two ASCII characters. Other code pages, read as
// this one, give long runs or odd signs.
var westernRun = regexp.MustCompile(`^[\x{a0}«„“‘]*[ÀÁÂÃÄÅÆÇÈÉÊËÍÎÏÑÓÔÕÖØÚÜßàáâãäåæçèéêëíîïñóôõöøùúûüœ€°²³µ±×§½·•]{0,2}[\x{a0}»”“’…–—]*$`)

// asWestern reads as Windows-1252 each run of high bytes that is not UTF-8, so that a UTF-8 file
// with a stray byte comes right too. sample is the text about the first such run.
func asWestern(data []byte) (text string, plausible bool, sample []byte) {
	var b strings.Builder
	plausible = true
	for i := 0; i < len(data); {
		end := i
		for end < len(data) && data[end] >= utf8.RuneSelf {
			end++
		}
		if end = max(end, i+1); utf8.Valid(data[i:end]) {
			b.Write(data[i:end])
			i = end
			continue
		}
		var run []rune
		for _, c := range data[i:end] {
			run = append(run, charmap.Windows1252.DecodeByte(c))
		}
		before, after := i > 0 && isLetter(data[i-1]), end < len(data) && isLetter(data[end])
		odd := !westernRun.MatchString(string(run)) || after && run[len(run)-1] == '³' || // a Polish ł
			!before && !after && len(run) == 2 && run[0] >= 'À' && run[1] >= 'À' && run[1] <= 'ÿ' // one Chinese character
		if sample == nil || odd && plausible {
			from := max(bytes.LastIndexAny(data[:i], ",;\t\r\n\"")+1, i-12)
			sample = data[from:min(len(data), from+32)]
			if stop := bytes.IndexAny(sample, ",;\t\r\n\""); stop > 0 {
				sample = sample[:stop]
			}
		}
		plausible = plausible && !odd
		b.WriteString(string(run))
		i = end
	}
	return b.String(), plausible, sample
}

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }
