package importexport

import (
	"cmp"
	"context"
	"slices"

	"bcfhub/db"
	"bcfhub/domain"
)

// BeginMinutes is BeginExport for the topics that a meeting touched. A PDF has the minutes before them.
func BeginMinutes(ctx context.Context, store *db.Store, actor domain.Actor, projectID string, meetingID int64, format string, options ReportOptions) (*Export, error) {
	minutes, err := store.Minutes(ctx, actor, projectID, meetingID)
	if err != nil {
		return nil, err
	}
	numbers := make([]int64, len(minutes.Items))
	for i, item := range minutes.Items {
		numbers[i] = item.Topic.Number
	}
	x, err := beginExport(ctx, store, actor, projectID, format, domain.In("number", numbers...), func(_ *domain.Project, version string) string {
		return exportName("Minutes "+minutes.Title, minutes.Started, version)
	})
	if err != nil {
		return nil, err
	}
	options.Title = cmp.Or(options.Title, minutes.Title)
	x.Options, x.minutes = options, minutes
	return x, nil
}

// followMinutes gives a report the minutes, and their order.
func followMinutes(r *domain.Report, minutes *domain.Minutes) {
	places := make(map[int64]int, len(minutes.Items))
	for i, item := range minutes.Items {
		places[item.Topic.Number] = i
	}
	slices.SortFunc(r.Topics, func(a, b *domain.Topic) int { return places[a.Number] - places[b.Number] })
	r.Minutes = minutes
}
