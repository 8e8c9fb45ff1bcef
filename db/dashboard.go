package db

import (
	"context"
	"slices"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// daysToSettle counts whole days. A file's dates can be out of order.
const daysToSettle = "CASE WHEN t.settled IS NOT NULL THEN greatest(0, floor(date_part('epoch', t.settled - t.created) / 86400)) END"

func init() {
	topicFields["settled_date"] = queryField{kind: domain.KindTime, sql: "t.settled"}
	topicFields["days_to_settle"] = queryField{kind: domain.KindNumber, sql: daysToSettle}
}

// Dashboard sums up the topics that match, and counts the open ones by each of facets. now is in
// the reader's zone.
func (s *Store) Dashboard(ctx context.Context, actor domain.Actor, projectID string, filter domain.Expr, facets []domain.Facet, now time.Time) (*domain.Dashboard, error) {
	d := &domain.Dashboard{}
	err := s.read(ctx, actor, projectID, func(r *reader) (err error) {
		tallied := false
		if filter.MatchesAll() {
			tallied, err = r.sumTallies(d, now)
		}
		if err == nil && !tallied {
			err = r.sumTopics(d, filter, now)
		}
		if err != nil {
			return err
		}
		if d.States, err = r.topicCounts(filter, "state"); err != nil {
			return err
		}
		open := domain.And(filter, domain.Compare("settled_date", domain.OpEq, nil))
		for _, facet := range facets {
			counts, err := r.topicCounts(open, facet.Field)
			if err != nil {
				return err
			}
			d.Groups = append(d.Groups, domain.FacetCounts{Facet: facet, Counts: counts})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return d, nil
}

// sumTopics fills in all but the states and groups.
func (r *reader) sumTopics(d *domain.Dashboard, filter domain.Expr, now time.Time) error {
	var first bun.NullTime
	if err := r.matching(filter).
		ColumnExpr("count(*), count(*) FILTER (WHERE t.settled IS NULL), count(*) FILTER (WHERE t.settled IS NULL AND t.due < ?)", domain.Day(now)).
		ColumnExpr("min(t.created), percentile_cont(0.5) WITHIN GROUP (ORDER BY "+daysToSettle+")").
		Scan(r.ctx, &d.Total, &d.Open, &d.Overdue, &first, &d.MedianDays); err != nil {
		return err
	}
	if first.IsZero() {
		first.Time = now
	}
	d.Periods = domain.Periods(first.Time, now)
	return countSpans(r.ctx, r.matching(filter), d, now)
}

// periodBounds are the start of each period, and the end of the last.
func periodBounds(periods []domain.Period) (bounds []time.Time) {
	for _, p := range periods {
		bounds = append(bounds, p.From)
	}
	return append(bounds, periods[len(periods)-1].Until)
}

// ageEnds are the creation times that part the spans of age, earliest first.
func ageEnds(now time.Time) (ends []time.Time) {
	for _, days := range slices.Backward(domain.DaySpans[1:]) {
		ends = append(ends, time.Date(now.Year(), now.Month(), now.Day()-days+1, 0, 0, 0, 0, now.Location()))
	}
	return ends
}

// instants is an argument for a timestamptz[].
func instants(times []time.Time) any {
	texts := make([]string, len(times))
	for i, t := range times {
		texts[i] = t.Format(time.RFC3339)
	}
	return pgdialect.Array(texts)
}

// countSpans fills in the periods, ages and durations in one pass over the topics.
func countSpans(ctx context.Context, matching *bun.SelectQuery, d *domain.Dashboard, now time.Time) error {
	starts, ageEnds := instants(periodBounds(d.Periods)), ageEnds(now)
	// A period's number counts from 1; 0 is before the first.
	var rows []struct {
		Raised, Topics         int
		Settled, Age, Duration *int
	}
	if err := matching.
		ColumnExpr("coalesce(width_bucket(t.created, ?::timestamptz[]), 0) AS raised", starts).
		ColumnExpr("width_bucket(t.settled, ?::timestamptz[]) AS settled", starts).
		ColumnExpr("CASE WHEN t.settled IS NULL THEN ? - width_bucket(t.created, ?::timestamptz[]) END AS age", len(ageEnds), instants(ageEnds)).
		ColumnExpr("width_bucket("+daysToSettle+", ?::float8[]) - 1 AS duration", pgdialect.Array(domain.DaySpans)).
		ColumnExpr("count(*) AS topics").GroupExpr("1, 2, 3, 4").Scan(ctx, &rows); err != nil {
		return err
	}
	d.Ages, d.Durations = make([]int, len(domain.DaySpans)), make([]int, len(domain.DaySpans))
	for _, row := range rows {
		if row.Age != nil {
			d.Ages[*row.Age] += row.Topics
		}
		if row.Duration != nil {
			d.Durations[*row.Duration] += row.Topics
		}
		for i := range d.Periods {
			p, number := &d.Periods[i], i+1
			if row.Raised == number {
				p.Raised += row.Topics
			}
			if row.Settled != nil && *row.Settled == number {
				p.Settled += row.Topics
			}
			if row.Raised <= number && (row.Settled == nil || *row.Settled > number) {
				p.Open += row.Topics
			}
		}
	}
	return nil
}
