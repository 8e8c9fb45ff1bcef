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
	err := s.read(ctx, actor, projectID, func(r *reader) error {
		matching := func() *bun.SelectQuery { return r.filter(r.live(r.selectTopics()), topicFields, filter) }
		var first bun.NullTime
		if err := matching().
			ColumnExpr("count(*), count(*) FILTER (WHERE t.settled IS NULL), count(*) FILTER (WHERE t.settled IS NULL AND t.due < ?)", domain.Day(now)).
			ColumnExpr("min(t.created), percentile_cont(0.5) WITHIN GROUP (ORDER BY "+daysToSettle+")").
			Scan(ctx, &d.Total, &d.Open, &d.Overdue, &first, &d.MedianDays); err != nil {
			return err
		}
		if first.IsZero() {
			first.Time = now
		}
		d.Periods = domain.Periods(first.Time, now)
		return countSpans(ctx, matching(), d, now)
	})
	if err != nil {
		return nil, err
	}
	if d.States, err = s.TopicCounts(ctx, actor, projectID, filter, "state"); err != nil {
		return nil, err
	}
	open := domain.And(filter, domain.Compare("settled_date", domain.OpEq, nil))
	for _, facet := range facets {
		counts, err := s.TopicCounts(ctx, actor, projectID, open, facet.Field)
		if err != nil {
			return nil, err
		}
		d.Groups = append(d.Groups, domain.Group{Facet: facet, Counts: counts})
	}
	return d, nil
}

// countSpans fills in the periods, ages and durations in one pass over the topics.
func countSpans(ctx context.Context, matching *bun.SelectQuery, d *domain.Dashboard, now time.Time) error {
	var starts, ageEnds []string
	for _, p := range d.Periods {
		starts = append(starts, p.From.Format(time.RFC3339))
	}
	starts = append(starts, d.Periods[len(d.Periods)-1].Until.Format(time.RFC3339))
	for _, days := range slices.Backward(domain.DaySpans[1:]) {
		ageEnds = append(ageEnds, time.Date(now.Year(), now.Month(), now.Day()-days+1, 0, 0, 0, 0, now.Location()).Format(time.RFC3339))
	}
	// A period's number counts from 1; 0 is before the first.
	var rows []struct {
		Raised, Topics         int
		Settled, Age, Duration *int
	}
	if err := matching.
		ColumnExpr("coalesce(width_bucket(t.created, ?::timestamptz[]), 0) AS raised", pgdialect.Array(starts)).
		ColumnExpr("width_bucket(t.settled, ?::timestamptz[]) AS settled", pgdialect.Array(starts)).
		ColumnExpr("CASE WHEN t.settled IS NULL THEN ? - width_bucket(t.created, ?::timestamptz[]) END AS age", len(ageEnds), pgdialect.Array(ageEnds)).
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
