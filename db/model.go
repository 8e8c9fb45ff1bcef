package db

import (
	"context"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

type revisionRow struct {
	bun.BaseModel `bun:"table:model_revisions,alias:r"`

	ID        int64 `bun:",pk,autoincrement"`
	ModelID   int64 `bun:",nullzero"`
	Number    int   `bun:",nullzero"`
	Filename  string
	Hash      string
	Size      int64
	MediaType string
	Header    domain.ModelHeader `bun:"type:jsonb"`
	Elements  int
	Classes   []string `bun:",array"`
	Added     time.Time
	AddedBy   string
	Changes   *domain.ChangeCounts `bun:"type:jsonb,nullzero"`
	Printed   bool

	Name       string `bun:",scanonly"`
	Discipline string `bun:",scanonly"`
}

func (row revisionRow) revision() domain.Revision {
	return domain.Revision{
		ID: row.ID, ModelID: row.ModelID, Number: row.Number, Filename: row.Filename,
		Content:     domain.Blob{Hash: row.Hash, Size: row.Size, MediaType: row.MediaType},
		ModelHeader: row.Header, Elements: row.Elements, Added: row.Added.UTC(), AddedBy: row.AddedBy, Changes: row.Changes,
	}
}

// models returns the project's models, as m, with those of their revisions, as r, that match.
func (r *reader) models(where string, args ...any) ([]domain.Model, error) {
	var rows []revisionRow
	if err := r.tx.NewSelect().Model(&rows).ColumnExpr("r.*, m.name, m.discipline").
		Join("JOIN models AS m ON m.id = r.model_id").Where("m.project_id = ?", r.project.ID).Where(where, args...).
		OrderExpr("m.key, r.number DESC").Scan(r.ctx); err != nil {
		return nil, err
	}
	models := []domain.Model{}
	for i, row := range rows {
		if i == 0 || rows[i-1].ModelID != row.ModelID {
			models = append(models, domain.Model{ID: row.ModelID, Name: row.Name, Discipline: row.Discipline})
		}
		m := &models[len(models)-1]
		m.Revisions = append(m.Revisions, row.revision())
	}
	return models, nil
}

func (r *reader) model(where string, args ...any) (domain.Model, error) {
	models, err := r.models(where, args...)
	if err != nil {
		return domain.Model{}, err
	}
	if len(models) == 0 {
		return domain.Model{}, domain.Errorf(domain.NotFound, "This project has no such model. It may have been deleted.")
	}
	return models[0], nil
}

func (r *reader) modelRevision(id int64) (domain.Revision, error) {
	m, err := r.model("r.id = ?", id)
	if err != nil {
		return domain.Revision{}, err
	}
	return m.Revisions[0], nil
}

// Models lists a project's models by name.
func (s *Store) Models(ctx context.Context, actor domain.Actor, projectID string) ([]domain.Model, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	return r.models("true")
}

// Revision returns one revision of any of the project's models.
func (s *Store) Revision(ctx context.Context, actor domain.Actor, projectID string, revisionID int64) (domain.Revision, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return domain.Revision{}, err
	}
	return r.modelRevision(revisionID)
}

// TopicModels says which models a whole topic is about, and which that it names are absent.
func (s *Store) TopicModels(ctx context.Context, actor domain.Actor, projectID string, topic *domain.Topic) (domain.TopicModels, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return domain.TopicModels{}, err
	}
	models, err := r.models("true")
	if err != nil {
		return domain.TopicModels{}, err
	}
	var rows []struct {
		ID   int64
		Held []string `bun:",array"`
	}
	if named := topic.NamedElements(); len(named) > 0 && len(models) > 0 {
		// An element that no model has any more still belongs to those that had it.
		var revisions, latest []int64
		for _, m := range models {
			latest = append(latest, m.Latest().ID)
			for _, revision := range m.Revisions {
				revisions = append(revisions, revision.ID)
			}
		}
		if err := r.tx.NewRaw(`
			SELECT r.model_id AS id, array_agg(DISTINCT e.global_id) AS held FROM (
				SELECT global_id, revision_id, rank() OVER (PARTITION BY global_id ORDER BY revision_id <> ALL(?0::bigint[]))
				FROM elements WHERE revision_id = ANY(?1::bigint[]) AND global_id = ANY(?2::text[])
			) e JOIN model_revisions r ON r.id = e.revision_id WHERE e.rank = 1 GROUP BY r.model_id`,
			pgdialect.Array(latest), pgdialect.Array(revisions), pgdialect.Array(named)).Scan(ctx, &rows); err != nil {
			return domain.TopicModels{}, err
		}
	}
	holds := map[int64][]string{}
	for _, row := range rows {
		holds[row.ID] = row.Held
	}
	return domain.MatchModels(topic.Files, models, holds), nil
}
