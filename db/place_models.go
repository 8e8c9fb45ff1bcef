package db

import (
	"context"
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

func storeSurvey(ctx context.Context, tx bun.IDB, revisionID int64, survey *domain.Survey) error {
	if survey == nil {
		return nil
	}
	_, err := tx.ExecContext(ctx, "INSERT INTO surveys (revision_id, content) VALUES (?, ?)", revisionID, domain.JSONText(survey))
	return err
}

// appendWhereabouts adds the columns place and bounds to a row of a COPY.
func appendWhereabouts(row []byte, w domain.Whereabouts) []byte {
	row = append(appendCopyText(row, w.Place), "\t{"...)
	if b := w.Box; !b.Empty() {
		for _, metres := range [...]float64{b.Low.X, b.Low.Y, b.Low.Z, b.High.X, b.High.Y, b.High.Z} {
			row = append(strconv.AppendInt(row, int64(math.Round(metres*1000)), 10), ',')
		}
		row = row[:len(row)-1]
	}
	return append(row, '}')
}

// whereabouts finds elements by GlobalId, in the model that was revised last.
func (r *reader) whereabouts(globalIDs []string) (map[string]domain.Whereabouts, error) {
	if len(globalIDs) == 0 {
		return nil, nil
	}
	var rows []struct {
		GlobalID, Place string
		Bounds          []int64 `bun:",array"`
	}
	err := r.tx.NewRaw(`
		SELECT asked.global_id, e.place, e.bounds FROM unnest(?::text[]) AS asked (global_id), LATERAL (
			SELECT place, bounds FROM elements
			WHERE global_id = asked.global_id AND revision_id = ANY (ARRAY(SELECT latest FROM models WHERE project_id = ?))
			ORDER BY revision_id DESC LIMIT 1) e`, pgdialect.Array(globalIDs), r.project.ID).Scan(r.ctx, &rows)
	found := make(map[string]domain.Whereabouts, len(rows))
	for _, row := range rows {
		w := domain.Whereabouts{Place: row.Place, Box: domain.EmptyBox()}
		for mm := range slices.Chunk(row.Bounds, 3) {
			w.Box = w.Box.With(domain.Vector{X: float64(mm[0]) / 1000, Y: float64(mm[1]) / 1000, Z: float64(mm[2]) / 1000})
		}
		found[row.GlobalID] = w
	}
	return found, err
}

type placeKey = [2]string // type and id

func keyOf(p domain.PlaceObject) placeKey { return placeKey{string(p.Type), p.ID} }

// decodeAll runs a query of one column of JSON.
func decodeAll[T any](r *reader, query string) ([]*T, error) {
	var texts []string
	if err := r.tx.NewRaw(query, r.project.ID).Scan(r.ctx, &texts); err != nil {
		return nil, err
	}
	all := make([]*T, len(texts))
	for i, text := range texts {
		decoder := json.NewDecoder(strings.NewReader(text))
		decoder.UseNumber()
		if err := decoder.Decode(&all[i]); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// followModels brings the places up to the latest revisions of the models, and the topics up to both.
func (w *writer) followModels() error {
	surveys, err := decodeAll[domain.Survey](&w.reader, "SELECT s.content FROM models m JOIN surveys s ON s.revision_id = m.latest WHERE m.project_id = ? ORDER BY m.id")
	if err != nil {
		return err
	}
	earlier, err := decodeAll[domain.ModelledPlace](&w.reader, "SELECT content FROM modelled_places WHERE project_id = ?")
	if err != nil {
		return err
	}
	was := map[placeKey]*domain.ModelledPlace{}
	for _, p := range earlier {
		was[keyOf(p.PlaceObject)] = p
	}
	var changed []domain.ModelledPlace
	gone := maps.Clone(was)
	for _, p := range domain.ModelledPlaces(surveys, func(t domain.PlaceType, id string) bool { return was[placeKey{string(t), id}] != nil }) {
		if delete(gone, keyOf(p.PlaceObject)); domain.JSONText(p) != domain.JSONText(was[keyOf(p.PlaceObject)]) {
			changed = append(changed, p)
		}
	}
	for batch := range slices.Chunk(changed, placeBatch) {
		if err := w.putModelled(batch, was); err != nil {
			return err
		}
	}
	if err := w.dropModelled(gone); err != nil {
		return err
	}
	return w.locateAll()
}

func (w *writer) putModelled(batch []domain.ModelledPlace, was map[placeKey]*domain.ModelledPlace) error {
	type row struct {
		Type    domain.PlaceType `json:"type"`
		ID      string           `json:"id"`
		Aliases []string         `json:"aliases"`
		Content string           `json:"content"`
	}
	rows, given := make([]row, len(batch)), make([]domain.PlaceObject, len(batch))
	for i, p := range batch {
		rows[i], given[i] = row{p.Type, p.ID, append([]string{}, p.Aliases...), domain.JSONText(p)}, p.PlaceObject
	}
	stored, err := w.placesLike(given)
	if err != nil {
		return err
	}
	var places []domain.PlaceObject
	for _, now := range given {
		before := was[keyOf(now)]
		switch p, exists := stored[keyOf(now)]; {
		case exists && before != nil:
			places = append(places, p.Follow(before.PlaceObject, now))
		case exists:
			places = append(places, p.Follow(domain.PlaceObject{}, now))
		case before == nil: // or else a person has deleted it
			places = append(places, now)
		}
	}
	if _, err := w.storePlaces(places); err != nil {
		return err
	}
	_, err = w.tx.ExecContext(w.ctx, `
		INSERT INTO modelled_places (project_id, type, id, aliases, content)
		SELECT ?, r.* FROM json_to_recordset(?) AS r (type text, id text, aliases text[], content text)
		ON CONFLICT (project_id, type, id) DO UPDATE SET aliases = excluded.aliases, content = excluded.content`,
		w.project.ID, domain.JSONText(rows))
	return err
}

// dropModelled removes the places that the models no longer hold. One that a person has changed, or
// has put another in, stays.
func (w *writer) dropModelled(gone map[placeKey]*domain.ModelledPlace) error {
	if len(gone) == 0 {
		return nil
	}
	var places []domain.PlaceObject
	for _, p := range gone {
		places = append(places, p.PlaceObject)
	}
	stored, err := w.placesLike(places)
	if err != nil {
		return err
	}
	for _, step := range [][2]domain.PlaceType{
		{domain.ZonePlace}, {domain.SpacePlace, domain.ComponentPlace}, {domain.FloorPlace, domain.SpacePlace},
		{domain.BuildingPlace, domain.FloorPlace}, {domain.SitePlace, domain.BuildingPlace},
	} {
		var all, unedited []string
		for key, was := range gone {
			if was.Type != step[0] {
				continue
			}
			if all = append(all, was.ID); !stored[key].Edited(was.PlaceObject) {
				unedited = append(unedited, was.ID)
			}
		}
		// What stays keeps its record, so that it follows again if a model brings it back.
		if _, err := w.tx.ExecContext(w.ctx, `
			DELETE FROM places WHERE project_id = ?0 AND type = ?1 AND id = ANY (?3::text[])
				AND id NOT IN (SELECT parent FROM places WHERE project_id = ?0 AND type = ?2);
			DELETE FROM modelled_places m WHERE project_id = ?0 AND type = ?1 AND id = ANY (?4::text[])
				AND NOT EXISTS (SELECT FROM places WHERE project_id = ?0 AND type = ?1 AND id = m.id)`,
			w.project.ID, step[0], step[1], pgdialect.Array(unedited), pgdialect.Array(all)); err != nil {
			return err
		}
	}
	return nil
}

// SetBuildingPosition says where a building is, on earth and in the models.
func (s *Store) SetBuildingPosition(ctx context.Context, actor domain.Actor, projectID, buildingID string, position domain.BuildingPosition) error {
	return s.writePlaces(ctx, actor, projectID, func(w *writer) error {
		p, err := w.storedPlace(domain.BuildingPlace, buildingID)
		if err != nil {
			return err
		}
		if err := position.Apply(p); err != nil {
			return err
		}
		p.Modified = ""
		_, err = w.putPlaces([]domain.PlaceObject{*p})
		return err
	})
}
