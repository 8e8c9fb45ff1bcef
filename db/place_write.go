package db

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

const (
	placeBatch       = 1000
	maxOrphansListed = 20
)

func (s *Store) writePlaces(ctx context.Context, actor domain.Actor, projectID string, fn func(*writer) error) error {
	return s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Editor, "change places"); err != nil {
			return err
		}
		if err := fn(w); err != nil || !w.plansChanged {
			return err
		}
		return w.locateAll()
	})
}

// ImportPlaces adds places, or replaces those of the same type and id: all of them or none.
func (s *Store) ImportPlaces(ctx context.Context, actor domain.Actor, projectID string, places []domain.PlaceObject) (report domain.PlaceReport, err error) {
	seen := map[placeKey]bool{}
	for _, p := range places {
		key := keyOf(p)
		if seen[key] {
			return report, domain.Errorf(domain.Invalid, "The %s %q is in two of the files. Send one of them at a time.", p.Type, p.ID)
		}
		seen[key] = true
	}
	err = s.writePlaces(ctx, actor, projectID, func(w *writer) (err error) {
		if report, err = w.putPlaces(places); err != nil {
			return err
		}
		report.Warnings, err = w.orphanWarnings()
		return err
	})
	return report, err
}

// CreatePlace adds one place. Without a project, it goes to its parent's, or else to the only one
// in which the actor may write.
func (s *Store) CreatePlace(ctx context.Context, actor domain.Actor, projectID string, p domain.PlaceObject) (stored *domain.PlaceObject, err error) {
	if projectID == "" {
		if projectID, err = s.projectFor(ctx, actor, p); err != nil {
			return nil, err
		}
	}
	err = s.writePlaces(ctx, actor, projectID, func(w *writer) error {
		report, err := w.putPlaces([]domain.PlaceObject{p})
		if err != nil {
			return err
		} else if report.Created == 0 {
			return domain.Errorf(domain.Conflict, "The project has the %s %q already. Change it with PUT, or choose another id.", p.Type, p.ID)
		}
		stored, err = w.storedPlace(p.Type, p.ID)
		return err
	})
	return stored, err
}

func (s *Store) projectFor(ctx context.Context, actor domain.Actor, p domain.PlaceObject) (string, error) {
	if parent, err := s.Place(ctx, actor, "", p.Type.Parent(), p.Parent); err == nil {
		return parent.ProjectID, nil
	} else if domain.CodeOf(err) != domain.NotFound {
		return "", err
	}
	projects, err := s.Projects(ctx, actor)
	if err != nil {
		return "", err
	}
	writable := slices.DeleteFunc(slices.Clone(projects), func(p *domain.Project) bool { return !p.Access.Has(domain.Editor) })
	switch {
	case len(writable) == 1:
		return writable[0].ID, nil
	case len(writable) > 1:
		return "", domain.Errorf(domain.Invalid, "You may write in several projects. Name the one for this %s with project_id.", p.Type)
	case len(projects) > 0:
		return "", projects[0].Access.Require(domain.Editor, "change places")
	}
	return "", domain.Errorf(domain.Forbidden, "You are in no project. Ask a coordinator to add you as an editor.")
}

// UpdatePlace replaces a place, if check accepts it as it is stored.
func (s *Store) UpdatePlace(ctx context.Context, actor domain.Actor, projectID string, p domain.PlaceObject, check func(*domain.PlaceObject) error) (stored *domain.PlaceObject, err error) {
	err = s.writePlaces(ctx, actor, projectID, func(w *writer) error {
		before, err := w.storedPlace(p.Type, p.ID)
		if err != nil {
			return err
		}
		if err := check(before); err != nil {
			return err
		}
		p.Created, p.Modified, p.Collection = before.Created, "", before.Collection
		if _, err := w.putPlaces([]domain.PlaceObject{p}); err != nil {
			return err
		}
		stored, err = w.storedPlace(p.Type, p.ID)
		return err
	})
	return stored, err
}

// DeletePlace removes a place, if check is nil or accepts it. One that has others in it is a
// Conflict, unless cascade removes those too.
func (s *Store) DeletePlace(ctx context.Context, actor domain.Actor, projectID string, t domain.PlaceType, id string, cascade bool, check func(*domain.PlaceObject) error) error {
	return s.writePlaces(ctx, actor, projectID, func(w *writer) error {
		p, err := w.storedPlace(t, id)
		if err == nil && check != nil {
			err = check(p)
		}
		if err != nil {
			return err
		}
		if ancestorID[t] != "" {
			inside := matchingPlaces(w.tx, domain.PlaceQuery{Within: map[domain.PlaceType]string{t: id}}).
				ColumnExpr("pl.project_id, pl.type, pl.id").Where("pl.project_id = ?", w.project.ID)
			result, err := w.tx.ExecContext(ctx, "DELETE FROM places WHERE (project_id, type, id) IN (?)", inside)
			if err != nil {
				return err
			}
			if n, _ := result.RowsAffected(); n > 0 && !cascade {
				return domain.Errorf(domain.Conflict, "The %s %q has places in it. Move them first, or add cascade=true to delete them too.", t, id)
			}
		}
		w.notePlace(t)
		w.log(domain.Event{Kind: domain.PlacesUpdated, Subject: fmt.Sprintf("The %s %q was deleted.", t, id)})
		_, err = w.tx.ExecContext(ctx, "DELETE FROM places WHERE project_id = ? AND type = ? AND id = ?", w.project.ID, t, id)
		return err
	})
}

func (r *reader) storedPlace(t domain.PlaceType, id string) (*domain.PlaceObject, error) {
	found, err := scanPlaces(r.ctx, matchingPlaces(r.tx, domain.PlaceQuery{Types: []domain.PlaceType{t}}).
		Where("pl.project_id = ? AND pl.id = ?", r.project.ID, placeText(id)))
	if err != nil || len(found) == 0 {
		return nil, cmp.Or(err, noPlace(t, id))
	}
	return &found[0], nil
}

type placeRow struct {
	Type    domain.PlaceType `json:"type"`
	ID      string           `json:"id"`
	Parent  string           `json:"parent"`
	Tags    []string         `json:"tags"`
	Point   domain.Position  `json:"point"`
	Content string           `json:"content"`
}

// putPlaces stores what a person or tool has sent, and logs it.
func (w *writer) putPlaces(places []domain.PlaceObject) (domain.PlaceReport, error) {
	report, err := w.storePlaces(places)
	if report.Created+report.Updated > 0 {
		w.log(domain.Event{Kind: domain.PlacesUpdated, Subject: report.Summary()})
	}
	return report, err
}

// storePlaces is the one way by which places are stored. Dates that are given are kept.
func (w *writer) storePlaces(places []domain.PlaceObject) (report domain.PlaceReport, err error) {
	for batch := range slices.Chunk(places, placeBatch) {
		stored, err := w.placesLike(batch)
		if err != nil {
			return report, err
		}
		var rows []placeRow
		for _, p := range batch {
			before, exists := stored[keyOf(p)]
			now, given := w.now.Format(time.RFC3339), p.Modified
			p.Created, p.Modified = cmp.Or(p.Created, before.Created, now), cmp.Or(given, before.Modified)
			if !exists {
				report.Created++
			} else if domain.JSONText(p) != domain.JSONText(before) {
				report.Updated++
			} else {
				report.Unchanged++
				continue
			}
			p.Modified = cmp.Or(given, now)
			w.notePlace(p.Type)
			row := placeRow{Type: p.Type, ID: p.ID, Parent: p.Parent, Tags: placeTags(p.Tags()), Content: domain.JSONText(p)}
			if p.Type == domain.BuildingPlace && p.Geometry != nil {
				row.Point = p.Geometry.Positions()[0]
			}
			rows = append(rows, row)
		}
		if rows == nil {
			continue
		}
		if _, err := w.tx.ExecContext(w.ctx, `
			INSERT INTO places (project_id, type, id, parent, tags, point, content)
			SELECT ?, r.* FROM json_to_recordset(?) AS r (type text, id text, parent text, tags jsonb, point jsonb, content text)
			ON CONFLICT (project_id, type, id) DO UPDATE
			SET parent = excluded.parent, tags = excluded.tags, point = excluded.point, content = excluded.content`,
			w.project.ID, domain.JSONText(rows)); err != nil {
			return report, err
		}
	}
	return report, nil
}

// placesLike returns the stored places that have the type and id of one of these.
func (r *reader) placesLike(places []domain.PlaceObject) (map[placeKey]domain.PlaceObject, error) {
	var types, ids []string
	for _, p := range places {
		types, ids = append(types, string(p.Type)), append(ids, p.ID)
	}
	found, err := scanPlaces(r.ctx, matchingPlaces(r.tx, domain.PlaceQuery{}).Where(
		"pl.project_id = ? AND (pl.type, pl.id) IN (SELECT * FROM unnest(?::text[], ?::text[]))", r.project.ID, pgdialect.Array(types), pgdialect.Array(ids)))
	byKey := map[placeKey]domain.PlaceObject{}
	for _, p := range found {
		byKey[keyOf(p)] = p
	}
	return byKey, err
}

// orphanWarnings names the parents that the project's places refer to and it lacks.
func (r *reader) orphanWarnings() (warnings []string, err error) {
	for _, t := range domain.PlaceLevels[1:] {
		var missing []string
		if err := r.tx.NewRaw(`
			SELECT parent FROM places WHERE project_id = ?0 AND type = ?1
			EXCEPT SELECT id FROM places WHERE project_id = ?0 AND type = ?2
			ORDER BY 1 LIMIT ?3`, r.project.ID, t, t.Parent(), maxOrphansListed).Scan(r.ctx, &missing); err != nil {
			return nil, err
		}
		for _, id := range missing {
			if id == "" {
				warnings = append(warnings, fmt.Sprintf("A %s has no %s.", t, t.Parent().Key()))
			} else {
				warnings = append(warnings, fmt.Sprintf("A %s is in the %s %q, which the project does not have yet.", t, t.Parent(), id))
			}
		}
	}
	return warnings, nil
}
