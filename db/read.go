package db

import (
	"context"
	"database/sql"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// reader is one actor's view of one project. Every query on a project starts from it.
type reader struct {
	ctx     context.Context
	tx      bun.IDB
	actor   domain.Actor
	project *domain.Project
}

type accessKey struct{}

type knownAccess struct {
	actor   domain.Actor
	project *domain.Project
}

// WithProject returns a context in which most of the actor's reads take the project as Project has
// just returned it, and do not look it up again. It is for one short request that changes nothing:
// what outlives that must not use it.
func WithProject(ctx context.Context, actor domain.Actor, project *domain.Project) context.Context {
	return context.WithValue(ctx, accessKey{}, knownAccess{actor, project})
}

// access returns the project as the actor sees it, or NotFound.
func (s *Store) access(ctx context.Context, actor domain.Actor, projectID string) (*domain.Project, error) {
	if known, ok := ctx.Value(accessKey{}).(knownAccess); ok && known.actor == actor && known.project.ID == projectID {
		return known.project, nil
	}
	row, err := s.lookUpProject(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	return row.project(actor), nil
}

// reader serves reads of a single statement, which need no transaction.
func (s *Store) reader(ctx context.Context, actor domain.Actor, projectID string) (*reader, error) {
	project, err := s.access(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	return &reader{ctx: ctx, tx: s.db, actor: actor, project: project}, nil
}

var oneSnapshot = &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true}

// readTogether is read for an fn that does not need the project itself to be of the same snapshot.
func (s *Store) readTogether(ctx context.Context, actor domain.Actor, projectID string, fn func(*reader) error) error {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return err
	}
	return s.db.RunInTx(ctx, oneSnapshot, func(_ context.Context, tx bun.Tx) error {
		r.tx = tx
		return fn(r)
	})
}

// read runs fn on one snapshot of the database, of which project.LastEvent is the newest event.
func (s *Store) read(ctx context.Context, actor domain.Actor, projectID string, fn func(*reader) error) error {
	return s.db.RunInTx(ctx, oneSnapshot, func(ctx context.Context, tx bun.Tx) error {
		row, err := findProject(ctx, visibleProjects(tx, actor), projectID)
		if err != nil {
			return err
		}
		return fn(&reader{ctx: ctx, tx: tx, actor: actor, project: row.project(actor)})
	})
}

// scope narrows a query that has topics as t to those that the actor may see, deleted or not.
func (r *reader) scope(q *bun.SelectQuery) *bun.SelectQuery {
	return r.unrestricted(q.Where("t.project_id = ?", r.project.ID))
}

// unrestricted drops the rows whose topic, as t, is restricted to teams that the actor is not in.
// Rows of an outer join that have no topic stay.
func (r *reader) unrestricted(q *bun.SelectQuery) *bun.SelectQuery {
	access := r.project.Access
	if access.SeesAll() {
		return q
	}
	teams := make([]string, len(access.Teams))
	for i, team := range access.Teams {
		teams[i] = team.ID
	}
	return q.Where("(t.restricted_to = '{}' OR t.restricted_to && ?::text[]) IS NOT FALSE", pgdialect.Array(teams))
}

// live is scope without the deleted topics.
func (r *reader) live(q *bun.SelectQuery) *bun.SelectQuery {
	return r.scope(q).Where("t.deleted IS NULL")
}
