package db

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// topicsPerRead bounds the memory of an export.
const topicsPerRead = 200

// Export is a project's topics as they were at one moment, ready to be written.
type Export struct {
	domain.Exchange
	Project   *domain.Project
	Unknown   *domain.Unknown
	Documents []domain.Document

	store  *Store
	states []int64
}

// BeginExport logs an export, and stores the state of each topic that matches as a base for later
// merges. The file is then written from those states: it is consistent however long that takes,
// and a slow download holds no transaction. name makes the file's name of the project's.
func (s *Store) BeginExport(ctx context.Context, actor domain.Actor, projectID, version string, filter domain.Expr, name func(*domain.Project) string) (*Export, error) {
	x := &Export{store: s}
	err := s.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		if _, err := tx.ExecContext(ctx, "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"); err != nil {
			return err
		}
		row, err := findProject(ctx, visibleProjects(tx, actor), projectID)
		if err != nil {
			return err
		}
		x.Project = row.project(actor)
		x.Exchange = domain.Exchange{Export: true, Filename: name(x.Project), Version: version, Author: actor.User.Email, At: domain.Instant(time.Now())}
		return x.collect(&reader{ctx: ctx, tx: tx, actor: actor, project: x.Project}, filter)
	})
	if err != nil {
		return nil, err
	}
	return x, nil
}

func (x *Export) collect(r *reader, filter domain.Expr) error {
	var ids []int64
	if err := r.matching(filter).Column("id").OrderExpr("t.number").Scan(r.ctx, &ids); err != nil {
		return err
	}
	if err := r.logExchange(&x.Exchange); err != nil {
		return err
	}
	if err := r.audit("export.made", x.Filename, ""); err != nil {
		return err
	}
	referenced := map[string]bool{}
	for chunk := range slices.Chunk(ids, topicsPerRead) {
		topics, err := r.scanTopics(r.selectTopics().Where("t.id = ANY(?)", pgdialect.Array(chunk)).OrderExpr("t.number"))
		if err != nil {
			return err
		}
		if err := errors.Join(r.fill(topics), x.keepStates(r, chunk, topics)); err != nil {
			return err
		}
		for _, t := range topics {
			x.Counts.Hold(t)
			for _, ref := range t.DocumentRefs {
				referenced[ref.DocumentGUID] = true
			}
		}
	}
	documents, err := r.documents()
	if err != nil {
		return err
	}
	x.Documents = slices.DeleteFunc(documents, func(d domain.Document) bool { return !filter.MatchesAll() && !referenced[d.GUID] })

	// That of another version is passed on too, so that the report can name what it leaves out.
	var unknown []string
	if err := r.tx.NewRaw("SELECT body FROM project_unknowns WHERE project_id = ? ORDER BY version = ? DESC LIMIT 1",
		r.project.ID, x.Version).Scan(r.ctx, &unknown); err != nil || len(unknown) == 0 {
		return err
	}
	return json.Unmarshal([]byte(unknown[0]), &x.Unknown)
}

// keepStates stores the topics' states, unless they have left like this before.
func (x *Export) keepStates(r *reader, ids []int64, topics []*domain.Topic) error {
	var known []stateRow
	if err := r.tx.NewSelect().Model(&known).ColumnExpr("s.id, s.digest").
		Where("s.topic_id = ANY(?) AND s.export AND NOT s.undone AND s.version = ?", pgdialect.Array(ids), x.Version).Scan(r.ctx); err != nil {
		return err
	}
	stored := make(map[string]bool, len(known))
	for _, row := range known {
		stored[row.Digest] = true
	}
	digests := make([]string, len(topics))
	var rows, added []stateRow
	for i, t := range topics {
		if digests[i] = t.Digest(); !stored[digests[i]] {
			rows = append(rows, newStateRow(x.ID, t, domain.FileState{Out: true, At: x.At, Version: x.Version, Digest: digests[i]}, domain.JSONText(t)))
		}
	}
	if len(rows) > 0 {
		if _, err := r.tx.NewInsert().Model(&rows).Returning("id, digest").Exec(r.ctx, &added); err != nil {
			return err
		}
	}
	byDigest := make(map[string]int64, len(topics))
	for _, row := range slices.Concat(known, added) {
		byDigest[row.Digest] = row.ID
	}
	for _, digest := range digests {
		x.states = append(x.states, byDigest[digest])
	}
	return nil
}

// EachTopic passes the topics to write, by number.
func (x *Export) EachTopic(ctx context.Context, write func(*domain.Topic) error) error {
	for chunk := range slices.Chunk(x.states, topicsPerRead) {
		var bodies []string
		if err := x.store.db.NewRaw(`
			SELECT body FROM unnest(?::bigint[]) WITH ORDINALITY AS wanted (id, place) JOIN file_states USING (id) ORDER BY place`,
			pgdialect.Array(chunk)).Scan(ctx, &bodies); err != nil {
			return err
		}
		if len(bodies) != len(chunk) {
			return domain.Errorf(domain.Conflict, "The project was removed during the export.")
		}
		for _, body := range bodies {
			t := &domain.Topic{}
			if err := json.Unmarshal([]byte(body), t); err != nil {
				return err
			}
			if err := write(t); err != nil {
				return err
			}
		}
	}
	return nil
}

// Finish completes the log's entry with the file that was written, and its report.
func (x *Export) Finish(ctx context.Context, file domain.Blob, warnings []domain.Warning) error {
	x.File, x.Warnings, x.Counts.Warnings = file, warnings, len(warnings)
	_, err := x.store.db.ExecContext(ctx, "UPDATE exchanges SET hash = ?, size = ?, counts = ?, warnings = ? WHERE id = ?",
		file.Hash, file.Size, jsonObject(x.Counts), jsonList(warnings), x.ID)
	return err
}
