package db

import (
	"context"

	"github.com/uptrace/bun"
)

// inCopyTx runs fn in a transaction on conn, in which it may also COPY. conn.RunInTx will not do:
// when a COPY finds the connection dead, database/sql waits for the open sql.Tx to end, for ever.
// tx must not begin a transaction of its own.
func inCopyTx(ctx context.Context, conn bun.Conn, fn func(ctx context.Context, tx bun.IDB) error) error {
	committed := false
	defer func() {
		if committed {
			return
		}
		if _, err := conn.ExecContext(context.WithoutCancel(ctx), "ROLLBACK"); err != nil {
			discard(conn)
		}
	}()
	if _, err := conn.ExecContext(ctx, "BEGIN"); err != nil {
		return err
	}
	if err := fn(ctx, conn); err != nil {
		return err
	}
	_, err := conn.ExecContext(ctx, "COMMIT")
	committed = err == nil
	return err
}
