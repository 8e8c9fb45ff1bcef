package sheet

import (
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

const decimalPoint, decimalComma = "point", "comma"

var (
	plainNumber = regexp.MustCompile(`^-?(\d+\.?\d*|\.\d+)$`)
	// Thousands are set off by the other mark, a space or an apostrophe.
	numberShapes = map[string]*regexp.Regexp{
		decimalPoint: regexp.MustCompile(`^[-+]?(\d*|[1-9]\d{0,2}([, '’]\d{3})+)(\.\d*)?([eE][-+]?\d{1,2})?$`),
		decimalComma: regexp.MustCompile(`^[-+]?(\d*|[1-9]\d{0,2}([. '’]\d{3})+)(,\d*)?([eE][-+]?\d{1,2})?$`),
	}
	numberMarks = map[string]*strings.Replacer{
		decimalPoint: strings.NewReplacer(",", "", " ", "", "'", "", "’", ""),
		decimalComma: strings.NewReplacer(".", "", " ", "", "'", "", "’", "", ",", "."),
	}
)

// readNumber returns a number as a custom field holds it. A currency sign is dropped; a unit is
// not, since 3 km are not 3 m.
func readNumber(text, decimal string) (string, bool) {
	text = strings.Trim(strings.ReplaceAll(norm.NFKC.String(text), "−", "-"), "€$£¥ ")
	if !numberShapes[decimal].MatchString(text) {
		return "", false
	}
	number, err := strconv.ParseFloat(numberMarks[decimal].Replace(text), 64)
	return strconv.FormatFloat(number, 'f', -1, 64), err == nil
}

// storedNumber returns the number that a workbook's cell holds, to the 15 digits that count.
func storedNumber(raw string) (float64, bool) {
	number, err := strconv.ParseFloat(raw, 64)
	if err != nil || strings.Trim(raw, "0123456789.+-eE") != "" {
		return 0, false
	}
	number, err = strconv.ParseFloat(strconv.FormatFloat(number, 'g', 15, 64), 64)
	return number, err == nil
}
