package db

import (
	"context"
	"database/sql"
	"sync"

	"github.com/uptrace/bun"
)

// Most statements carry their values in their text, so that each is planned for them. The few that
// nearly every request sends take longer to plan than to run, and are prepared instead.

// preparedPool is the pool, for statements that each connection prepares once.
type preparedPool struct {
	*sql.DB
	statements sync.Map // by text
}

type preparedArgsKey struct{}

// scanPrepared runs a statement outside any transaction, with args for $1, $2 and so on. Its text
// must not vary with input, since each text is kept, and one plan must suit all args.
func (s *Store) scanPrepared(ctx context.Context, text string, args []any, dest ...any) error {
	return s.db.NewRaw("?", bun.Safe(text)).Conn(s.prepared).Scan(context.WithValue(ctx, preparedArgsKey{}, args), dest...)
}

// preparedArgs are those of the statement that scanPrepared runs in ctx. Bun passes on none itself.
func preparedArgs(ctx context.Context) []any {
	args, _ := ctx.Value(preparedArgsKey{}).([]any)
	return args
}

func (p *preparedPool) QueryContext(ctx context.Context, text string, _ ...any) (*sql.Rows, error) {
	kept, ok := p.statements.Load(text)
	if !ok {
		statement, err := p.PrepareContext(ctx, text)
		if err != nil {
			return nil, err
		}
		if kept, ok = p.statements.LoadOrStore(text, statement); ok {
			_ = statement.Close() // another request was faster
		}
	}
	return kept.(*sql.Stmt).QueryContext(ctx, preparedArgs(ctx)...)
}
