package db

import (
	"context"

	"bcfhub/domain"
)

// linkedElements joins topic_elements, as l, to the elements of each model's latest revision. The
// link is made when it is read, so it does not matter whether topic or model came first.
const linkedElements = `topic_elements l
	JOIN elements e ON e.global_id = l.global_id
	JOIN models m ON m.latest = e.revision_id AND m.project_id = l.project_id`

func init() {
	for name, column := range map[string]string{"model": "m.name", "storey": "e.storey", "ifc_class": "e.class"} {
		topicFields[name] = queryField{
			kind: domain.KindList, caseless: name != "storey", sql: "x.entry",
			table: "(SELECT l.project_id, l.topic_id, " + column + " AS entry FROM " + linkedElements + " WHERE " + column + " <> '')",
		}
	}
	topicFields["element"] = queryField{kind: domain.KindList, sql: "x.global_id", table: "topic_elements"}
}

// ElementChoices returns what the topic filter's fields model, storey and ifc_class can be.
func (s *Store) ElementChoices(ctx context.Context, actor domain.Actor, projectID string) (domain.ElementChoices, error) {
	var choices domain.ElementChoices
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return choices, err
	}
	err = r.tx.NewRaw("SELECT name FROM models WHERE project_id = ? ORDER BY key", r.project.ID).Scan(ctx, &choices.Models)
	if err != nil || len(choices.Models) == 0 {
		return choices, err
	}
	if err := r.tx.NewRaw(`
		SELECT e.storey FROM models m JOIN elements e ON e.revision_id = m.latest
		WHERE m.project_id = ? AND e.class = 'IfcBuildingStorey' GROUP BY e.storey ORDER BY min(e.elevation), e.storey`,
		r.project.ID).Scan(ctx, &choices.Storeys); err != nil {
		return choices, err
	}
	err = r.tx.NewRaw(`
		SELECT DISTINCT unnest(r.classes) FROM models m JOIN model_revisions r ON r.id = m.latest
		WHERE m.project_id = ? ORDER BY 1`, r.project.ID).Scan(ctx, &choices.Classes)
	return choices, err
}
