package bcfxml

import (
	"math"
	"strconv"
	"strings"
	"time"

	"bcfhub/domain"
)

func (s *source) date(parent *node, name string) time.Time {
	n := parent.child(name)
	text := n.content()
	if text == "" {
		return time.Time{}
	}
	t, ok := parseDate(text)
	if !ok {
		s.warn(n, "%s %s is no date that can be read for certain, and is left out; write it as 2024-12-31T16:30:00Z", name, quote(text))
	}
	return t
}

// number tells whether the named child holds a finite number. It warns if not.
func (s *source) number(parent *node, name string) (float64, bool) {
	n := parent.child(name)
	if n == nil {
		s.warn(parent, "<%s> has no <%s>", parent.name, name)
		return 0, false
	}
	text := strings.TrimSpace(n.text)
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		if value, err = strconv.ParseFloat(plainNumber(text), 64); err == nil {
			s.warn(n, "numbers are written in a local form, such as with a decimal comma; they are read as such")
		}
	}
	if err != nil || !finite(value) {
		s.warn(n, "%s %s is not a number", name, quote(text))
		return 0, false
	}
	if value == 0 { // -0 would not survive the database
		return 0, true
	}
	return value, true
}

var numberDecoration = strings.NewReplacer(" ", "", "\u00a0", "", "\u202f", "", "'", "", "’", "", "−", "-")

// plainNumber undoes local spellings. Of point and comma, the later one marks the decimals.
func plainNumber(s string) string {
	s = numberDecoration.Replace(s)
	if strings.LastIndexByte(s, ',') > strings.LastIndexByte(s, '.') {
		return strings.ReplaceAll(strings.ReplaceAll(s, ".", ""), ",", ".")
	}
	return strings.ReplaceAll(s, ",", "")
}

func finite(values ...float64) bool {
	for _, v := range values {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return false
		}
	}
	return true
}

func (s *source) vector(parent *node, name string) (domain.Vector, bool) {
	n := parent.child(name)
	if n == nil {
		s.warn(parent, "<%s> has no <%s>", parent.name, name)
		return domain.Vector{}, false
	}
	x, okX := s.number(n, "X")
	y, okY := s.number(n, "Y")
	z, okZ := s.number(n, "Z")
	return domain.Vector{X: x, Y: y, Z: z}, okX && okY && okZ
}

func (s *source) index(parent *node) *int {
	n := parent.child("Index")
	text := n.content()
	if text == "" {
		return nil
	}
	value, err := strconv.ParseFloat(plainNumber(text), 64)
	if err != nil || value != math.Trunc(value) || value < math.MinInt32 || value > math.MaxInt32 {
		s.warn(n, "Index %s is not a whole number of 32 bits, and is left out", quote(text))
		return nil
	}
	return new(int(value))
}

// flag reads a boolean attribute, and tells whether it was given.
func (s *source) flag(n *node, name string) (value, given bool) {
	switch text := n.attr(name); strings.ToLower(text) {
	case "true", "1", "yes":
		return true, true
	case "false", "0", "no":
		return false, true
	case "":
	default:
		s.warn(n, "%s %s is neither true nor false, and is ignored", name, quote(text))
	}
	return false, false
}

// guid reads the Guid attribute, which may be missing.
func (s *source) guid(n *node) string {
	id := n.attr("Guid")
	guid := asGUID(id)
	if guid != id && !isGUID(id) {
		s.warn(n, "the Guid %s of <%s> is malformed; %s stands for it", quote(id), n.name, guid)
	}
	return guid
}

// ownGUID returns a GUID for n that no other member of the set has.
func (s *source) ownGUID(n *node, given string, set guidSet, traits func() []string) string {
	guid := set.claim(given, traits)
	switch {
	case given == "":
		s.warn(n, "<%s> has no Guid; it gets %s", n.name, guid)
	case guid != given:
		s.warn(n, "the Guid %s is used twice; this <%s> gets %s", given, n.name, guid)
	}
	return guid
}

// distinct returns the values in their order, without blanks and repeats.
func distinct(values []string) []string {
	var kept []string
	seen := map[string]bool{"": true}
	for _, value := range values {
		if !seen[value] {
			seen[value], kept = true, append(kept, value)
		}
	}
	return kept
}

func contents(items func(func(*node) bool)) []string {
	var values []string
	for item := range items {
		value := item.content()
		item.as("value", value)
		values = append(values, value)
	}
	return distinct(values)
}
