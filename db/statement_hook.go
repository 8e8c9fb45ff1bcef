package db

import (
	"context"

	"github.com/uptrace/bun"
)

// OnStatement has seen called with the text of each statement from now on, and the arguments of a
// prepared one, for tests and benchmarks that count or replay them. Call it while the Store is idle.
func (s *Store) OnStatement(seen func(sql string, args []any)) {
	s.db = s.db.WithQueryHook(statementHook(seen))
}

type statementHook func(sql string, args []any)

func (seen statementHook) BeforeQuery(ctx context.Context, e *bun.QueryEvent) context.Context {
	seen(e.Query, preparedArgs(ctx))
	return ctx
}

func (statementHook) AfterQuery(context.Context, *bun.QueryEvent) {}
