package sheet

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"bcfhub/domain"
)

const (
	dayFirst, monthFirst = "dmy", "mdy"
	secondsPerDay        = 24 * 60 * 60
)

// A spreadsheet stores a date as the days since one of these.
var (
	epoch1900 = time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	epoch1904 = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
)

// monthNames holds, for each month, its folded names in the languages of usualHeadings.
var monthNames = [12]string{
	"january januari januar janvier enero janner", "february februari februar fevrier febrero", "march maart mrt marz mrz mars marzo",
	"april avril abril", "may mei mai mayo", "june juni juin junio", "july juli juillet julio", "august augustus aout agosto",
	"september septembre septiembre", "october oktober octobre octubre", "november novembre noviembre",
	"december dezember decembre diciembre desember",
}

var (
	clockPattern = regexp.MustCompile(`(?:t|,? )(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?$`)
	serialDate   = regexp.MustCompile(`^\d{5}([.,]\d+)?$`)
	compactDate  = regexp.MustCompile(`^(\d{4})(\d\d)(\d\d)$`)
	dottedDate   = regexp.MustCompile(`^\d+\. ?\d+\. ?\d+`)
	dateParts    = regexp.MustCompile(`\d+|\pL+`)
	// dateFiller is what may stand in a date and says nothing: weekdays, ordinal endings, and the like.
	dateFiller = regexp.MustCompile(`^(st|nd|rd|th|er|of|de|年|月|日|년|월|일|г|(mon|tue|wed|thu|fri|sat|sun)[a-z]*|[a-z]+(dag|tag)|mittwoch)$`)
)

// readDate reads a date with, perhaps, a time. order settles one that is all digits with the year
// last. Unless the text gives an offset, the result is in zone.
func readDate(text, order string, date1904 bool, zone *time.Location) (time.Time, bool) {
	text = domain.Fold(text)
	if serialDate.MatchString(text) {
		days, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
		return fromSerial(days, date1904, zone), true
	}
	var clock [3]int
	if found := clockPattern.FindStringSubmatch(text); found != nil {
		text = strings.TrimSuffix(text, found[0])
		for i := range clock {
			clock[i], _ = strconv.Atoi(found[i+1]) // seconds may be missing
		}
		if found[4] != "" {
			clock[0] = clock[0]%12 + map[string]int{"pm": 12}[found[4]]
		}
		if offset, err := time.Parse("-0700", strings.Replace(found[5], ":", "", 1)); err == nil {
			zone = offset.Location()
		} else if found[5] != "" {
			zone = time.UTC
		}
	}
	year, month, day, ok := calendarDay(text, order)
	at := time.Date(year, time.Month(month), day, clock[0], clock[1], clock[2], 0, zone)
	return at, ok && year >= 1 && year <= 9999 && at.Day() == day && int(at.Month()) == month
}

func fromSerial(days float64, date1904 bool, zone *time.Location) time.Time {
	epoch, whole := epoch1900, math.Floor(days)
	if date1904 {
		epoch = epoch1904
	}
	return time.Date(epoch.Year(), epoch.Month(), epoch.Day()+int(whole), 0, 0, int(math.Round((days-whole)*secondsPerDay)), 0, zone)
}

func calendarDay(text, order string) (year, month, day int, ok bool) {
	var digits []string
	for _, part := range dateParts.FindAllString(compactDate.ReplaceAllString(text, "$1-$2-$3"), 12) {
		if part[0] <= '9' {
			digits = append(digits, part)
		} else if named := monthNamed(part); named != 0 {
			month = named
		} else if !dateFiller.MatchString(part) {
			return 0, 0, 0, false
		}
	}
	n := func(i int) int {
		value, _ := strconv.Atoi(digits[i]) // one that overflows is no date either way
		return value
	}
	last := len(digits) - 1
	switch {
	case month == 0 && len(digits) != 3, month != 0 && len(digits) != 2:
		return 0, 0, 0, false
	case len(digits[0]) == 4 && month != 0:
		return n(0), month, n(1), true
	case len(digits[0]) == 4:
		return n(0), n(1), n(2), true
	case month != 0:
		day = n(0)
	case order == monthFirst:
		month, day = n(0), n(1)
	default:
		day, month = n(0), n(1)
	}
	if year = n(last); len(digits[last]) == 2 {
		year += 2000
		if year >= 2070 {
			year -= 100
		}
	}
	return year, month, day, len(digits[last]) == 2 || len(digits[last]) == 4
}

// monthNamed returns the one month whose name starts with word, or 0.
func monthNamed(word string) (month int) {
	for i, names := range monthNames {
		if len(word) >= 3 && strings.Contains(" "+names, " "+word) {
			if month != 0 {
				return 0
			}
			month = i + 1
		}
	}
	return month
}
