package db

import (
	"context"

	"github.com/uptrace/bun/dialect/pgdialect"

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
	err = s.scanPrepared(ctx, `
		SELECT ARRAY(SELECT name FROM models WHERE project_id = $1 ORDER BY key),
			ARRAY(SELECT storey FROM elements WHERE revision_id = ANY(ARRAY(SELECT latest FROM models WHERE project_id = $1))
				AND class = 'IfcBuildingStorey' GROUP BY storey ORDER BY min(elevation), storey),
			ARRAY(SELECT DISTINCT unnest(classes) FROM model_revisions WHERE id = ANY(ARRAY(SELECT latest FROM models WHERE project_id = $1)) ORDER BY 1)`,
		[]any{r.project.ID}, pgdialect.Array(&choices.Models), pgdialect.Array(&choices.Storeys), pgdialect.Array(&choices.Classes))
	return domain.ElementChoices{Models: nilIfEmpty(choices.Models), Storeys: nilIfEmpty(choices.Storeys), Classes: nilIfEmpty(choices.Classes)}, err
}
