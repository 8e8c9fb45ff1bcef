package db

import (
	"context"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// ProjectSummaries is Projects with a few figures on each.
func (s *Store) ProjectSummaries(ctx context.Context, actor domain.Actor) ([]domain.ProjectSummary, error) {
	projects, err := s.Projects(ctx, actor)
	if err != nil {
		return nil, err
	}
	summaries := make([]domain.ProjectSummary, len(projects))
	for i, p := range projects {
		r, summary := reader{ctx: ctx, tx: s.db, actor: actor, project: p}, &summaries[i]
		var last bun.NullTime
		const changed = "coalesce(t.changed, t.created)"
		if err := s.db.NewRaw("SELECT (?), (?), coalesce((?), 0)", r.counting(domain.Expr{}),
			r.live(r.selectTopics()).ColumnExpr(changed).OrderExpr(changed+" DESC NULLS LAST").Limit(1),
			r.live(r.selectTopics()).Column("number").Where("t.cover <> ''").OrderExpr("t.number").Limit(1)).
			Scan(ctx, &summary.Topics, &last, &summary.Cover); err != nil {
			return nil, err
		}
		summary.Project, summary.LastActivity = p, last.Time
	}
	return summaries, nil
}
