package db

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// Model returns one model with its revisions.
func (s *Store) Model(ctx context.Context, actor domain.Actor, projectID string, modelID int64) (domain.Model, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return domain.Model{}, err
	}
	return r.model("m.id = ?", modelID)
}

// Compare tells how two revisions of a model differ.
func (s *Store) Compare(ctx context.Context, actor domain.Actor, projectID string, modelID int64, query domain.ComparisonQuery) (c domain.Comparison, err error) {
	err = s.read(ctx, actor, projectID, func(r *reader) error {
		if c.Model, err = r.model("m.id = ?", modelID); err != nil {
			return err
		}
		if c.Before, c.After, err = query.Pick(c.Model); err != nil {
			return err
		}
		changes, err := r.differences(c.Before.ID, c.After.ID, nil)
		if err != nil {
			return err
		}
		c.Counts = domain.CountChanges(changes)
		if c.Changes, c.Total = query.Page(changes); query.Brief {
			return nil
		}
		return r.addPropertyChanges(c.Before.ID, c.After.ID, c.Changes)
	})
	return c, err
}

// addPropertyChanges looks up which properties differ, where the prints only say that some do.
func (r *reader) addPropertyChanges(beforeID, afterID int64, changes []domain.ElementChange) error {
	for page := range slices.Chunk(changes, rowsPerStatement) {
		var ids []string
		for _, c := range page {
			if c.Has(domain.PropertiesChanged) {
				ids = append(ids, c.GlobalID)
			}
		}
		if ids == nil {
			continue
		}
		before, err := r.setsOf(beforeID, ids)
		if err != nil {
			return err
		}
		after, err := r.setsOf(afterID, ids)
		if err != nil {
			return err
		}
		for i, c := range page {
			page[i].Values = append(c.Values,
				domain.CompareProperties(domain.MergePropertySets(before[c.GlobalID]), domain.MergePropertySets(after[c.GlobalID]))...)
		}
	}
	return nil
}

// setsOf returns the property sets of elements by GlobalId, the type's first.
func (r *reader) setsOf(revisionID int64, globalIDs []string) (map[string][]domain.PropertySet, error) {
	var rows []struct{ GlobalID, Body string }
	if err := r.tx.NewRaw(`
		SELECT e.global_id, (SELECT body FROM property_sets WHERE revision_id = ?0 AND step_id = own.id)
		FROM elements e, unnest(e.sets) WITH ORDINALITY AS own (id, place)
		WHERE e.revision_id = ?0 AND e.global_id = ANY(?1::text[]) ORDER BY e.step_id, own.place`,
		revisionID, pgdialect.Array(globalIDs)).Scan(r.ctx, &rows); err != nil {
		return nil, err
	}
	sets := map[string][]domain.PropertySet{}
	for _, row := range rows {
		var set domain.PropertySet
		if err := json.Unmarshal([]byte(row.Body), &set); err != nil {
			return nil, err
		}
		sets[row.GlobalID] = append(sets[row.GlobalID], set)
	}
	return sets, nil
}
