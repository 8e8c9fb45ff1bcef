package views

import (
	"context"
	"fmt"
	"hash/fnv"
	"slices"
	"strings"
	"time"
	"unicode"
)

// count gives "1 topic" or "3 topics".
func count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// byteSize gives a size in decimal units.
func byteSize(n int64) string {
	if n < 1000 {
		return count(n, "byte")
	}
	size, units := float64(n)/1000, []string{"kB", "MB", "GB"}
	for size >= 1000 && len(units) > 1 {
		size, units = size/1000, units[1:]
	}
	return fmt.Sprintf("%.1f %s", size, units[0])
}

// moment gives a time in the reader's zone, in words if it is recent.
func moment(ctx context.Context, t time.Time) string {
	f := frame(ctx)
	switch age := f.Now.Sub(t); {
	case age < -time.Minute:
	case age < time.Minute:
		return "just now"
	case age < time.Hour:
		return fmt.Sprintf("%d min ago", int(age.Minutes()))
	}
	if t = t.In(f.Zone); t.Year() == f.Now.In(f.Zone).Year() {
		return t.Format("2 Jan, 15:04")
	}
	return t.Format("2 Jan 2006")
}

// dueDay is the day that a due date means. Midnight UTC is how a bare date is stored, so it is
// the same day everywhere.
func dueDay(ctx context.Context, due time.Time) time.Time {
	if due.Equal(due.Truncate(24 * time.Hour)) {
		return due.UTC()
	}
	return due.In(frame(ctx).Zone)
}

// personName is a member's name, or else the text that the topic has.
func personName(ctx context.Context, person string) string {
	if name := frame(ctx).Names[strings.ToLower(person)]; name != "" {
		return name
	}
	return person
}

func initials(name string) string {
	name, _, _ = strings.Cut(name, "@")
	var letters []rune
	for _, word := range strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		letters = append(letters, unicode.ToUpper([]rune(word)[0]))
	}
	return string(letters[:min(2, len(letters))])
}

func hueClass(text string) string {
	hash := fnv.New32a()
	_, _ = hash.Write([]byte(strings.ToLower(text))) // a hash never fails
	return fmt.Sprintf("hue-%d", hash.Sum32()%6)
}

func capital(word string) string { return strings.ToUpper(word[:1]) + word[1:] }

func withValue(values []string, value string) []string {
	if value == "" || slices.Contains(values, value) {
		return values
	}
	return append(slices.Clip(values), value)
}
