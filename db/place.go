package db

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// ancestorID gives the id of the place of a level that pl is in. It is known even if that place is missing.
var ancestorID = map[domain.PlaceType]string{
	domain.SpacePlace:    "CASE pl.type WHEN 'Component' THEN pl.parent END",
	domain.FloorPlace:    "CASE pl.type WHEN 'Space' THEN pl.parent ELSE space.parent END",
	domain.BuildingPlace: "CASE pl.type WHEN 'Floor' THEN pl.parent ELSE floor.parent END",
	domain.SitePlace:     "CASE pl.type WHEN 'Building' THEN pl.parent ELSE building.parent END",
}

// matchingPlaces selects from places as pl, joined to its space, floor and building. It ignores
// the query's project and page.
func matchingPlaces(idb bun.IDB, query domain.PlaceQuery) *bun.SelectQuery {
	q := idb.NewSelect().TableExpr("places AS pl")
	for _, t := range []domain.PlaceType{domain.SpacePlace, domain.FloorPlace, domain.BuildingPlace} {
		// LIMIT makes each a look-up by key, also before a large upload has been analysed.
		q.Join(fmt.Sprintf(`LEFT JOIN LATERAL (
			SELECT parent, point FROM places WHERE project_id = pl.project_id AND type = '%s' AND id = %s LIMIT 1
		) AS %s ON true`, t, ancestorID[t], strings.ToLower(string(t))))
	}
	if len(query.Types) > 0 {
		types := make([]string, len(query.Types))
		for i, t := range query.Types {
			types[i] = placeText(string(t))
		}
		q.Where("pl.type = ANY (?)", pgdialect.Array(types))
	}
	if query.ID != "" {
		q.Where("pl.id = ?", placeText(query.ID))
	}
	for _, t := range domain.PlaceLevels {
		if id, ok := query.Within[t]; ok && ancestorID[t] != "" {
			q.Where(ancestorID[t]+" = ?", placeText(id))
		}
	}
	if len(query.Tags) > 0 {
		q.Where("pl.tags @> ?::jsonb", domain.JSONText(placeTags(query.Tags)))
	}
	return q
}

// placeText replaces what PostgreSQL cannot hold.
func placeText(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\ufffd"), "\x00", "\ufffd")
}

func placeTags(tags []string) []string {
	clean := make([]string, len(tags))
	for i, tag := range tags {
		clean[i] = placeText(tag)
	}
	return clean
}

func scanPlaces(ctx context.Context, q *bun.SelectQuery) ([]domain.PlaceObject, error) {
	var rows []struct{ ProjectID, Content, Origin string }
	err := q.ColumnExpr("pl.project_id, pl.content, coalesce(building.point::text, 'null') AS origin").
		OrderExpr("pl.project_id, pl.type, pl.id").Scan(ctx, &rows)
	if err != nil {
		return nil, err
	}
	places := make([]domain.PlaceObject, len(rows))
	for i, row := range rows {
		places[i].ProjectID = row.ProjectID
		decoder := json.NewDecoder(strings.NewReader(row.Content))
		decoder.UseNumber()
		if err := decoder.Decode(&places[i]); err != nil {
			return nil, err
		}
		if err := json.Unmarshal([]byte(row.Origin), &places[i].Origin); err != nil {
			return nil, err
		}
	}
	return places, nil
}

// Places returns the places that match, by project, type and id.
func (s *Store) Places(ctx context.Context, actor domain.Actor, query domain.PlaceQuery) ([]domain.PlaceObject, error) {
	q := matchingPlaces(s.db, query).Offset(int64(query.Offset)).Limit(int64(query.Limit))
	if query.ProjectID == "" {
		return scanPlaces(ctx, q.Where("pl.project_id IN (SELECT id FROM (?) AS visible)", visibleProjects(s.db, actor)))
	}
	project, err := s.access(ctx, actor, query.ProjectID)
	if err != nil {
		return nil, err
	}
	return scanPlaces(ctx, q.Where("pl.project_id = ?", project.ID))
}

// Place returns the one place of a type and id. Without a project, it looks in all that the actor
// sees, and it is a Conflict if several have one.
func (s *Store) Place(ctx context.Context, actor domain.Actor, projectID string, t domain.PlaceType, id string) (*domain.PlaceObject, error) {
	found, err := s.Places(ctx, actor, domain.PlaceQuery{ProjectID: projectID, Types: []domain.PlaceType{t}, ID: id, Limit: 2})
	switch {
	case err != nil:
		return nil, err
	case len(found) == 0 || id == "":
		return nil, noPlace(t, id)
	case len(found) > 1:
		return nil, domain.Errorf(domain.Conflict, "Several of your projects have the %s %q, such as %s and %s. Name one with project_id.", t, id, found[0].ProjectID, found[1].ProjectID)
	}
	return &found[0], nil
}

func noPlace(t domain.PlaceType, id string) error {
	return domain.Errorf(domain.NotFound, "There is no %.40s %.80q.", placeText(string(t)), id)
}

// PlaceCounts tells how many places of each type a project has.
func (s *Store) PlaceCounts(ctx context.Context, actor domain.Actor, projectID string) (map[domain.PlaceType]int, error) {
	project, err := s.access(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	var rows []struct {
		Type  domain.PlaceType
		Count int
	}
	err = s.db.NewRaw("SELECT type, count(*) FROM places WHERE project_id = ? GROUP BY type", project.ID).Scan(ctx, &rows)
	counts := map[domain.PlaceType]int{}
	for _, row := range rows {
		counts[row.Type] = row.Count
	}
	return counts, err
}
