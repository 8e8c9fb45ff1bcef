package db

import (
	"slices"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

const secondsPerDay = 24 * 60 * 60

// sumTallies is sumTopics for a whole project, from its tallies. They do not pair a topic's two
// dates, so it does nothing, and says so, if some topic's are missing or out of order.
func (r *reader) sumTallies(d *domain.Dashboard, now time.Time) (done bool, err error) {
	var misdated bool
	var first bun.NullTime
	sum := func(field, test string, args ...any) *bun.SelectQuery {
		return r.tallies(field).ColumnExpr("coalesce(sum(t.topics), 0)").Where(test, args...)
	}
	err = r.tx.NewRaw("SELECT (?) > 0, (?), (?), (?), (?)",
		sum("misdated", "true"), sum("state", "true"), sum("state", "t.open"), sum("due", "t.step < ?", domain.Day(now).Unix()/secondsPerDay),
		r.live(r.selectTopics()).Column("created").OrderExpr("t.created NULLS FIRST").Limit(1),
	).Scan(r.ctx, &misdated, &d.Total, &d.Open, &d.Overdue, &first)
	if err != nil || misdated {
		return false, err
	}
	if first.IsZero() {
		first.Time = now
	}
	d.Periods = domain.Periods(first.Time, now)

	bounds, ageEnds := periodBounds(d.Periods), ageEnds(now)
	raised, err := r.countBefore("created", bounds, "true")
	if err != nil {
		return false, err
	}
	settled, err := r.countBefore("settled", bounds, "true")
	if err != nil {
		return false, err
	}
	for i := range d.Periods {
		p := &d.Periods[i]
		p.Raised, p.Settled, p.Open = raised[i+1]-raised[i], settled[i+1]-settled[i], raised[i+1]-settled[i+1]
	}
	older, err := r.countBefore("created", ageEnds, "t.open")
	if err != nil {
		return false, err
	}
	older = slices.Concat([]int{0}, older, []int{d.Open})
	for i := len(older) - 1; i > 0; i-- {
		d.Ages = append(d.Ages, older[i]-older[i-1])
	}
	return true, r.sumDurations(d)
}

// countBefore counts, for each of the rising bounds, the topics that pass a test on t.open and have
// their date before it. The tallies give that for the nearest UTC midnight; only the topics between
// there and the bound are read.
func (r *reader) countBefore(date string, bounds []time.Time, test string) ([]int, error) {
	var midnights []int64
	var from, until []time.Time
	for _, bound := range bounds {
		midnight := bound.Round(secondsPerDay * time.Second)
		pair := []time.Time{bound, midnight}
		slices.SortFunc(pair, time.Time.Compare)
		midnights, from, until = append(midnights, midnight.Unix()/secondsPerDay), append(from, pair[0]), append(until, pair[1])
	}
	days := r.tallies(date).Where(test).GroupExpr("1").
		ColumnExpr("width_bucket(t.step, ?::integer[]) AS bound, true AS days, sum(t.topics) AS topics", pgdialect.Array(midnights))
	between := r.live(r.selectTopics()).ColumnExpr("t.settled IS NULL AS open").Where("t.?0 >= gap.since AND t.?0 < gap.until", bun.Ident(date))
	var rows []struct {
		Bound, Topics int
		Days          bool
	}
	if err := r.tx.NewRaw(`(?) UNION ALL SELECT gap.bound - 1, false, (SELECT count(*) FROM (?) AS t WHERE ?)
		FROM unnest(?::timestamptz[], ?::timestamptz[]) WITH ORDINALITY AS gap (since, until, bound)`,
		days, between, bun.Safe(test), instants(from), instants(until)).Scan(r.ctx, &rows); err != nil {
		return nil, err
	}
	counts := make([]int, len(bounds))
	for _, row := range rows {
		switch {
		case row.Days:
			for i := row.Bound; i < len(counts); i++ {
				counts[i] += row.Topics
			}
		case until[row.Bound].Equal(bounds[row.Bound]):
			counts[row.Bound] += row.Topics
		default:
			counts[row.Bound] -= row.Topics
		}
	}
	return counts, nil
}

func (r *reader) sumDurations(d *domain.Dashboard) error {
	var rows []struct{ Days, Topics int }
	if err := r.tallies("days_to_settle").ColumnExpr("t.step AS days, sum(t.topics) AS topics").GroupExpr("1").OrderExpr("1").Scan(r.ctx, &rows); err != nil {
		return err
	}
	d.Durations = make([]int, len(domain.DaySpans))
	settled, passed, median := d.Total-d.Open, 0, 0.0
	for _, row := range rows {
		after, _ := slices.BinarySearch(domain.DaySpans, row.Days+1)
		d.Durations[after-1] += row.Topics
		for _, middle := range []int{(settled - 1) / 2, settled / 2} {
			if passed <= middle && middle < passed+row.Topics {
				median += float64(row.Days) / 2
			}
		}
		passed += row.Topics
	}
	if settled > 0 {
		d.MedianDays = &median
	}
	return nil
}
