package domain

import (
	"math"
	"net/url"
	"strconv"
	"strings"
	"time"
)

// Range is a filter with the parameters Param+".from" and Param+".to". Both ends count.
type Range struct {
	Facet
	Number bool // or else days
	// instants happen on a day that depends on the reader's zone. Bare dates do not.
	instants bool
}

// Ranges lists the dates and numbers that the project's topics can be filtered by.
func (p *Project) Ranges() []Range {
	ranges := []Range{
		{Facet: Facet{"due", "Due date", "due_date"}},
		{Facet: Facet{"created", "Created", "creation_date"}, instants: true},
		{Facet: Facet{"updated", "Updated", "modified_date"}, instants: true},
		{Facet: Facet{"settled", "Resolved on", "settled_date"}, instants: true},
		{Facet: Facet{"days", "Days to resolve", "days_to_settle"}, Number: true},
	}
	for _, f := range p.Settings.Custom {
		if f.Kind == CustomNumber || f.Kind == CustomDate {
			ranges = append(ranges, Range{Facet: Facet{CustomPrefix + f.Key, f.Label, CustomPrefix + f.Key}, Number: f.Kind == CustomNumber})
		}
	}
	return ranges
}

func (r Range) match(params url.Values, zone *time.Location) ([]Expr, error) {
	if !r.instants {
		zone = time.UTC
	}
	var bounds []Expr
	for _, end := range []string{".from", ".to"} {
		if text := strings.TrimSpace(params.Get(r.Param + end)); text != "" {
			bound, err := r.bound(text, end == ".to", zone)
			if err != nil {
				return nil, err
			}
			bounds = append(bounds, bound)
		}
	}
	return bounds, nil
}

func (r Range) bound(text string, upper bool, zone *time.Location) (Expr, error) {
	if r.Number {
		number, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			return Expr{}, Errorf(Invalid, "%s: %q is not a number. Write it like -1234.5.", r.Label, text)
		}
		if upper {
			return Compare(r.Field, OpLe, number), nil
		}
		return Compare(r.Field, OpGe, number), nil
	}
	day, err := time.ParseInLocation(time.DateOnly, text, zone)
	switch {
	case err != nil:
		return Expr{}, Errorf(Invalid, "%s: %q is not a date. Write it like 2030-12-31.", r.Label, text)
	case upper && text == "9999-12-31":
		return Compare(r.Field, OpNe, nil), nil
	case upper:
		return Compare(r.Field, OpLt, day.AddDate(0, 0, 1)), nil
	}
	return Compare(r.Field, OpGe, day), nil
}
