package db

import (
	"strconv"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// findRepeats notes in each file which of its new topics repeat an earlier one.
func (p *importPlan) findRepeats(r *reader) error {
	var fresh []domain.Sighting
	var keys []int64
	from := map[*domain.Topic]*filePlan{}
	for i, file := range p.files {
		for _, step := range file.steps {
			if step.hidden || step.before != nil && (step.before.Deleted.IsZero() || !step.after.Deleted.IsZero()) {
				continue
			}
			sets := step.after.ElementSets()
			for _, set := range sets {
				keys = append(keys, set.Key)
			}
			fresh, from[step.after] = append(fresh, domain.Sighting{Topic: step.after, Sets: sets, File: strconv.Itoa(i)}), file
		}
	}
	if len(keys) == 0 {
		return nil
	}
	known, err := r.sightings(bun.SafeQuery("SELECT DISTINCT unnest(?::bigint[])", pgdialect.Array(keys)))
	for _, repeat := range r.project.FindRepeats(append(known, fresh...)) {
		if file := from[repeat.Topic]; file != nil {
			file.repeats = append(file.repeats, repeat)
		}
	}
	return err
}
