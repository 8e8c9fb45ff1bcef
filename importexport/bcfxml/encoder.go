package bcfxml

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"bcfhub/domain"
)

// encoder turns one topic, or the project, into the entries of an archive. It does no I/O.
type encoder struct {
	version   string
	documents map[string]string // entry names by GUID

	entries []*entry
	notes   []string          // for the report
	used    domain.Extensions // the values as they were written
}

func (e *encoder) note(format string, args ...any) {
	if message := fmt.Sprintf(format, args...); !slices.Contains(e.notes, message) {
		e.notes = append(e.notes, message)
	}
}

// carries tells whether the version has a place for a part, and reports it if it is there to lose.
func (e *encoder) carries(part Part, present bool, what string) bool {
	if Carries(e.version, part) {
		return true
	}
	if present {
		e.note("BCF %s has no place for %s; left out", e.version, what)
	}
	return false
}

// pick returns the name that the version uses.
func (e *encoder) pick(in20, in21, in30 string) string {
	switch e.version {
	case V20:
		return in20
	case V21:
		return in21
	}
	return in30
}

// wrap returns the element to put a list's items in: only 3.0 has one.
func (e *encoder) wrap(parent *node, name string) *node {
	if e.version == V30 {
		return parent.group(name)
	}
	return parent
}

func (e *encoder) addData(name string, data []byte) {
	e.entries = append(e.entries, &entry{name: name, size: int64(len(data)), data: data})
}

func (e *encoder) addBlob(name string, blob domain.Blob) {
	e.entries = append(e.entries, &entry{name: name, size: max(blob.Size, 1), blob: blob})
}

func (e *encoder) text(s string) string {
	if firstIllegal(s) >= 0 {
		e.note(illegalCharacters)
	}
	return tidy(legalize(s))
}

func (e *encoder) texts(values []string) []string {
	cleaned := make([]string, len(values))
	for i, value := range values {
		cleaned[i] = e.text(value)
	}
	return distinct(cleaned)
}

// filled returns the text, or a stand-in where 3.0 forbids a blank.
func (e *encoder) filled(s, standIn, what string) string {
	if s = e.text(s); s == "" && e.version == V30 {
		e.note("BCF 3.0 demands %s; %q is written where there is none", what, standIn)
		return standIn
	}
	return s
}

// instant returns t as it will read back.
func (e *encoder) instant(t time.Time) time.Time {
	if inCalendar(t) {
		return domain.Instant(t)
	}
	if !t.IsZero() {
		e.note("a date outside the years 2 to 9999 is left out")
	}
	return time.Time{}
}

func (e *encoder) date(t time.Time) string {
	if e.instant(t).IsZero() {
		return ""
	}
	return formatDate(t)
}

// demandedDate writes year 1 for a missing date, which readers take for "not set".
func (e *encoder) demandedDate(t time.Time, what string) string {
	if text := e.date(t); text != "" {
		return text
	}
	e.note("BCF %s demands %s; the year 1 is written where there is none", e.version, what)
	return formatDate(time.Time{})
}

func (e *encoder) index(i *int) string {
	if i == nil {
		return ""
	}
	if *i < math.MinInt32 || *i > math.MaxInt32 {
		e.note("an index that does not fit in 32 bits is left out")
		return ""
	}
	return strconv.Itoa(*i)
}

func (e *encoder) guid(id string) string {
	guid := asGUID(id)
	if guid != "" && !isGUID(strings.TrimSpace(id)) {
		e.note("an id that is no GUID is replaced by one derived from it")
	}
	return guid
}

func (e *encoder) ownGUID(id string, set guidSet, traits ...string) string {
	given := e.guid(id)
	guid := set.claim(given, func() []string { return traits })
	if guid != given {
		e.note("a missing or doubled GUID is replaced")
	}
	return guid
}

// formatNumber gives the shortest text that reads back exactly, with an exponent only at extremes.
func formatNumber(v float64) string {
	switch size := math.Abs(v); {
	case size == 0:
		return "0"
	case size < 1e-9 || size > 1e15:
		return strconv.FormatFloat(v, 'E', -1, 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

func (n *node) addVector(name string, v domain.Vector) {
	point := n.add(name)
	point.must("X", formatNumber(v.X))
	point.must("Y", formatNumber(v.Y))
	point.must("Z", formatNumber(v.Z))
}

// sound tells whether all coordinates are finite, and reports what is lost if not.
func (e *encoder) sound(what string, vectors ...domain.Vector) bool {
	for _, v := range vectors {
		if !finite(v.X, v.Y, v.Z) {
			e.note("%s with a coordinate that is not a number is left out", what)
			return false
		}
	}
	return true
}
