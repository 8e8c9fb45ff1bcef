package db

import (
	"context"
	"net/url"

	"bcfhub/domain"
)

// MyWork applies the parameters of a topic list to each of the actor's projects that is not
// archived, and returns the top topics of those that have any, by due date and priority.
func (s *Store) MyWork(ctx context.Context, actor domain.Actor, params url.Values, in domain.FilterContext, top int) ([]domain.Work, error) {
	projects, err := s.Projects(ctx, actor)
	if err != nil {
		return nil, err
	}
	order := []domain.Order{{Field: "due_date", UnsetLast: true}, {Field: "priority_rank", UnsetLast: true}}
	var all []domain.Work
	for _, in.Project = range projects {
		if in.Project.Access.Archived {
			continue
		}
		filter, err := domain.ParseTopicFilter(params, in)
		if err != nil {
			return nil, err
		}
		r, work := &reader{ctx: ctx, tx: s.db, actor: actor, project: in.Project}, domain.Work{Project: in.Project}
		if err := r.matching(filter).ColumnExpr("count(*)").Scan(ctx, &work.Total); err != nil {
			return nil, err
		} else if work.Total == 0 {
			continue
		}
		if work.Topics, err = r.topics(domain.Query{Filter: filter, Order: order, Top: &top}); err != nil {
			return nil, err
		}
		all = append(all, work)
	}
	return all, nil
}
