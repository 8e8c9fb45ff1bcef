package db

import (
	"bytes"
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// loadRevision writes a revision that belongs to no model yet, with its elements and property
// sets. This is the slow part of adding a model, so it holds no lock on the project.
func (s *Store) loadRevision(ctx context.Context, actor domain.Actor, name string, upload domain.ModelUpload) (int64, error) {
	conn, err := s.db.Conn(ctx)
	if err != nil {
		return 0, err
	}
	defer func() { _ = conn.Close() }()
	row := revisionRow{
		Filename: name, Hash: upload.Content.Hash, Size: upload.Content.Size, MediaType: upload.Content.MediaType,
		Header: upload.Index.Header, Elements: len(upload.Index.Elements), Added: time.Now(), AddedBy: actor.User.Email,
	}
	classes := map[string]bool{}
	for _, e := range upload.Index.Elements {
		classes[e.Class] = true
	}
	row.Classes = slices.AppendSeq([]string{}, maps.Keys(classes))
	if err := inCopyTx(ctx, conn, func(ctx context.Context, tx bun.IDB) error {
		if _, err := tx.NewInsert().Model(&row).Returning("id").Exec(ctx); err != nil {
			return err
		}
		if err := storeSurvey(ctx, tx, row.ID, upload.Survey); err != nil {
			return err
		}
		if err := copyElements(ctx, conn, row.ID, upload.Index.Elements, upload.Survey); err != nil {
			return err
		}
		return copyPropertySets(ctx, conn, row.ID, upload.Index)
	}); err != nil {
		return 0, err
	}
	// Until it has looked, the planner takes a new revision for empty and scans it once per link.
	_, err = conn.ExecContext(ctx, "ANALYZE (SKIP_LOCKED) elements (revision_id, global_id, class, storey)")
	return row.ID, err
}

// dropLoose deletes revisions that belong to no model: the ones given, and any that a crash left.
func (s *Store) dropLoose(ctx context.Context, ids ...int64) error {
	_, err := s.db.ExecContext(ctx, `
		DELETE FROM model_revisions WHERE model_id IS NULL AND (id = ANY(?::bigint[]) OR added < now() - interval '1 day')`,
		pgdialect.Array(ids))
	return err
}

func copyElements(ctx context.Context, conn bun.Conn, revisionID int64, elements []domain.Element, survey *domain.Survey) error {
	c := copier{ctx: ctx, conn: conn, into: "elements (revision_id, step_id, place, bounds, global_id, class, name, long_name, tag, type_name, storey, whole, elevation, sets)"}
	for _, e := range elements {
		c.key(revisionID, e.StepID)
		c.rows = appendWhereabouts(c.rows, survey.Whereabouts(e.StepID))
		for _, text := range []string{e.GlobalID, e.Class, e.Name, e.LongName, e.Tag, e.TypeName, e.Storey, e.Whole} {
			c.rows = appendCopyText(c.rows, text)
		}
		if e.Elevation == nil {
			c.rows = append(c.rows, "\t\\N"...)
		} else {
			c.rows = appendCopyText(c.rows, strconv.FormatFloat(*e.Elevation, 'g', -1, 64))
		}
		c.rows = append(c.rows, "\t{"...)
		for _, id := range e.Sets {
			c.rows = append(strconv.AppendInt(c.rows, id, 10), ',')
		}
		c.rows = append(bytes.TrimSuffix(c.rows, []byte(",")), '}')
		if err := c.endRow(); err != nil {
			return err
		}
	}
	return c.flush()
}

func copyPropertySets(ctx context.Context, conn bun.Conn, revisionID int64, index *domain.ModelIndex) error {
	c := copier{ctx: ctx, conn: conn, into: "property_sets (revision_id, step_id, body)"}
	var body bytes.Buffer
	encoder := json.NewEncoder(&body)
	for set, err := range index.Sets {
		if body.Reset(); err == nil {
			err = encoder.Encode(set)
		}
		if err != nil {
			return err
		}
		c.key(revisionID, set.StepID)
		c.rows = appendCopyText(c.rows, bytes.TrimSpace(body.Bytes()))
		if err := c.endRow(); err != nil {
			return err
		}
	}
	return c.flush()
}

func (c *copier) key(revisionID, stepID int64) {
	c.rows = strconv.AppendInt(append(strconv.AppendInt(c.rows, revisionID, 10), '\t'), stepID, 10)
}
