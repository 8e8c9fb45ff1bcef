package db

import (
	"context"
	"encoding/json"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

const elementColumns = "e.global_id, e.step_id, e.class, e.name, e.long_name, e.tag, e.type_name, e.storey, e.whole, e.elevation"

// elements returns those of a revision's elements, as e, that match. The caller has checked that
// the revision is the project's.
func (r *reader) elements(revisionID int64, where string, args ...any) ([]domain.Element, error) {
	elements := []domain.Element{}
	err := r.tx.NewSelect().TableExpr("elements AS e").ColumnExpr(elementColumns).
		Where("e.revision_id = ?", revisionID).Where(where, args...).OrderExpr("e.step_id").Scan(r.ctx, &elements)
	return elements, err
}

// Elements lists a revision's elements in the order of the file, without their Sets.
func (s *Store) Elements(ctx context.Context, actor domain.Actor, projectID string, revisionID int64) (elements []domain.Element, err error) {
	err = s.read(ctx, actor, projectID, func(r *reader) error {
		if _, err := r.modelRevision(revisionID); err != nil {
			return err
		}
		elements, err = r.elements(revisionID, "true")
		return err
	})
	return elements, err
}

// Element returns one element of a revision. With revisionID 0 it looks in the latest revision of
// every model, and takes the newest that has the element.
func (s *Store) Element(ctx context.Context, actor domain.Actor, projectID string, revisionID int64, globalID string) (detail *domain.ElementDetail, err error) {
	err = s.read(ctx, actor, projectID, func(r *reader) error {
		if detail, err = r.element(revisionID, globalID); err != nil {
			return err
		}
		revisionID := detail.Revision.ID
		if detail.PropertySets, err = r.propertySets(revisionID, detail.Sets); err != nil {
			return err
		}
		if detail.Parts, err = r.elements(revisionID, "e.whole = ? AND e.whole <> ''", globalID); err != nil {
			return err
		}
		wholes, err := r.elements(revisionID, "e.global_id = ?", detail.Whole)
		if err != nil {
			return err
		}
		if len(wholes) > 0 {
			detail.PartOf = &wholes[0]
		}
		detail.Topics, err = r.scanTopics(r.live(r.selectTopics()).OrderExpr("t.number").
			Where("t.id IN (SELECT topic_id FROM topic_elements WHERE project_id = ? AND global_id = ?)", r.project.ID, globalID))
		return err
	})
	return detail, err
}

func (r *reader) element(revisionID int64, globalID string) (*domain.ElementDetail, error) {
	var rows []struct {
		domain.Element
		RevisionID int64
		SetIDs     []int64 `bun:"set_ids,array"`
	}
	var revisions any = bun.SafeQuery("SELECT latest FROM models WHERE project_id = ?", r.project.ID)
	if revisionID != 0 {
		revisions = revisionID
	}
	if domain.CheckText("A GlobalId", globalID, domain.MaxValue) == nil {
		if err := r.tx.NewRaw(`
			SELECT `+elementColumns+`, e.revision_id, e.sets AS set_ids FROM elements e
			WHERE e.global_id = ? AND e.revision_id IN (?) ORDER BY e.revision_id + 0 DESC, e.step_id LIMIT 1`,
			globalID, revisions).Scan(r.ctx, &rows); err != nil {
			return nil, err
		}
	}
	var models []domain.Model
	if len(rows) > 0 {
		var err error
		if models, err = r.models("r.id = ?", rows[0].RevisionID); err != nil {
			return nil, err
		}
	}
	if len(models) == 0 {
		return nil, domain.Errorf(domain.NotFound, "No model of this project has an element %q. Add the model that holds it; letter case counts in a GlobalId.", globalID)
	}
	rows[0].Sets = rows[0].SetIDs
	return &domain.ElementDetail{Element: rows[0].Element, ModelName: models[0].Name, Revision: models[0].Revisions[0]}, nil
}

func (r *reader) propertySets(revisionID int64, ids []int64) ([]domain.PropertySet, error) {
	var bodies []string
	if err := r.tx.NewRaw(`
		SELECT body FROM property_sets WHERE revision_id = ?0 AND step_id = ANY(?1::bigint[])
		ORDER BY array_position(?1::bigint[], step_id)`, revisionID, pgdialect.Array(ids)).Scan(r.ctx, &bodies); err != nil {
		return nil, err
	}
	sets := make([]domain.PropertySet, len(bodies))
	for i, body := range bodies {
		if err := json.Unmarshal([]byte(body), &sets[i]); err != nil {
			return nil, err
		}
	}
	return domain.MergePropertySets(sets), nil
}
