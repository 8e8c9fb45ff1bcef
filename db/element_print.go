package db

import (
	"context"
	"encoding/hex"
	"fmt"
	"runtime/debug"
	"strconv"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// largeModel is the size from which one pass's memory is given back before the next begins.
const largeModel = 32 << 20

// print stores a revision's prints, unless it has them.
func (s *Store) print(ctx context.Context, revisionID int64, printer domain.Printer) error {
	var rows []revisionRow
	if err := s.db.NewSelect().Model(&rows).Where("id = ? AND NOT printed", revisionID).Scan(ctx); err != nil || len(rows) == 0 {
		return err
	}
	revision := rows[0].revision()
	if revision.PlainSize > largeModel {
		debug.FreeOSMemory()
	}
	text, err := s.blobs.Open(ctx, revision.PlainHash)
	if err != nil {
		return fmt.Errorf("open %s to compare it: %w", revision.Filename, err)
	}
	defer func() { _ = text.Close() }()
	prints, err := printer(text, revision)
	if err != nil {
		return err
	}
	conn, err := s.db.Conn(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }()
	return inCopyTx(ctx, conn, func(ctx context.Context, tx bun.IDB) error {
		// Another upload may have got there first, or the model may be gone.
		var claimed []int64
		if err := tx.NewRaw("UPDATE model_revisions SET printed = true WHERE id = ? AND NOT printed RETURNING id", revisionID).
			Scan(ctx, &claimed); err != nil || len(claimed) == 0 {
			return err
		}
		c := copier{ctx: ctx, conn: conn, into: "element_prints (revision_id, global_id, body)"}
		var body []byte
		for p := range prints {
			body = p.Pack(body[:0])
			c.rows = appendCopyText(strconv.AppendInt(c.rows, revisionID, 10), p.GlobalID)
			c.rows = hex.AppendEncode(append(c.rows, "\t\\\\x"...), body)
			if err := c.endRow(); err != nil {
				return err
			}
		}
		return c.flush()
	})
}

// differences compares two printed revisions: all their elements, or with only set, just those.
func (r *reader) differences(beforeID, afterID int64, only []string) ([]domain.ElementChange, error) {
	var among any = bun.Safe("true")
	if only != nil {
		// Storeys come along, to tell one that was renamed from a move to another.
		among = bun.SafeQuery(`global_id = ANY(?::text[] || array(
			SELECT global_id FROM elements WHERE revision_id = ? AND class = 'IfcBuildingStorey'))`, pgdialect.Array(only), afterID)
	}
	// A full join is never a nested loop, whatever the planner believes of rows that have only just come.
	rows, err := r.tx.QueryContext(r.ctx, `
		SELECT global_id, b.body, a.body FROM (SELECT * FROM element_prints WHERE revision_id = ?0 AND ?2) b
		FULL JOIN (SELECT * FROM element_prints WHERE revision_id = ?1 AND ?2) a USING (global_id)
		WHERE b.body IS DISTINCT FROM a.body`, beforeID, afterID, among)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	var pairs []domain.PrintPair
	for rows.Next() {
		var id string
		var bodies [2][]byte
		if err := rows.Scan(&id, &bodies[0], &bodies[1]); err != nil {
			return nil, err
		}
		var sides [2]*domain.ElementPrint
		for i, body := range bodies {
			if len(body) == 0 {
				continue
			}
			sides[i] = &domain.ElementPrint{GlobalID: id}
			if err := sides[i].Unpack(body); err != nil {
				return nil, err
			}
		}
		pairs = append(pairs, domain.PrintPair{Before: sides[0], After: sides[1]})
	}
	return domain.ComparePrints(pairs), rows.Err()
}
