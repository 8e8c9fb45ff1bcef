package db

import (
	"maps"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

type mappingRow struct {
	bun.BaseModel `bun:"table:value_mappings,alias:v"`

	ProjectID string
	Kind      domain.ValueKind
	Value     string
	Target    string
}

// mapping returns the project's values, and its remembered mapping with chosen on top.
func (r *reader) mapping(chosen domain.Mapping) (domain.Vocabulary, domain.Mapping, error) {
	var members []string
	if err := r.tx.NewRaw("SELECT u.email FROM members AS m JOIN users AS u ON u.id = m.user_id WHERE m.project_id = ? ORDER BY 1",
		r.project.ID).Scan(r.ctx, &members); err != nil {
		return nil, nil, err
	}
	vocabulary := domain.NewVocabulary(r.project.Extensions, members)
	for from, to := range chosen {
		if to != "" && !vocabulary.Has(domain.ForeignValue{Kind: from.Kind, Value: to}) {
			return nil, nil, domain.Errorf(domain.Invalid, "%q cannot be mapped to %q: the project has no such %s. Choose one of its own.", from.Value, to, from.Kind)
		}
		if err := domain.CheckText("A mapped value", from.Value, domain.MaxText); err != nil {
			return nil, nil, err
		}
	}
	var rows []mappingRow
	if err := r.tx.NewSelect().Model(&rows).Where("v.project_id = ?", r.project.ID).Scan(r.ctx); err != nil {
		return nil, nil, err
	}
	mapping := domain.Mapping{}
	for _, row := range rows {
		mapping[domain.ForeignValue{Kind: row.Kind, Value: row.Value}] = row.Target
	}
	maps.Copy(mapping, chosen)
	return vocabulary, mapping.Within(vocabulary), nil
}

// remember stores a mapping, and forgets the values that it keeps as they are.
func (w *writer) remember(chosen domain.Mapping) error {
	if len(chosen) == 0 {
		return nil
	}
	var kinds, values []string
	var rows []mappingRow
	for from, to := range chosen {
		kinds, values = append(kinds, string(from.Kind)), append(values, from.Value)
		if to != "" {
			rows = append(rows, mappingRow{ProjectID: w.project.ID, Kind: from.Kind, Value: from.Value, Target: to})
		}
	}
	if _, err := w.tx.ExecContext(w.ctx,
		"DELETE FROM value_mappings WHERE project_id = ? AND (kind, value) IN (SELECT * FROM unnest(?::text[], ?::text[]))",
		w.project.ID, pgdialect.Array(kinds), pgdialect.Array(values)); err != nil {
		return err
	}
	return insertRows(w, rows, "")
}
