package db

import (
	"cmp"
	"encoding/json"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

type stateRow struct {
	bun.BaseModel `bun:"table:file_states,alias:s"`

	ID         int64 `bun:",scanonly"`
	TopicID    int64
	ExchangeID int64
	Export     bool
	Revision   int64
	At         time.Time
	Version    string
	FromHub    bool
	Digest     string
	Body       string
}

func newStateRow(exchangeID int64, of *domain.Topic, s domain.FileState, body string) stateRow {
	return stateRow{
		TopicID: of.ID, ExchangeID: exchangeID, Export: s.Out, Revision: of.Revision,
		At: s.At, Version: s.Version, FromHub: s.FromHub, Digest: s.Digest, Body: body,
	}
}

// topicPast is what a merge needs to know of a topic besides its present state.
type topicPast struct {
	states []domain.FileState
	events []domain.Event
	// settled tells, by key, whether a conflict was settled for the file.
	settled map[string]bool
}

// pasts loads the past of each topic, by ID.
func (r *reader) pasts(topics map[string]*domain.Topic) (map[int64]*topicPast, error) {
	pasts := make(map[int64]*topicPast, len(topics))
	var list []int64
	for _, t := range topics {
		pasts[t.ID], list = &topicPast{settled: map[string]bool{}}, append(list, t.ID)
	}
	if len(list) == 0 {
		return pasts, nil
	}
	ids := pgdialect.Array(list)

	// An entering file has its values mapped, such as a priority that has been renamed since. The
	// states must be too, or the new name would pass for an edit in the file.
	_, mapping, err := r.mapping(nil)
	if err != nil {
		return nil, err
	}
	var states []stateRow
	if err := r.tx.NewSelect().Model(&states).Where("s.topic_id = ANY(?) AND NOT s.undone", ids).OrderExpr("s.id").Scan(r.ctx); err != nil {
		return nil, err
	}
	for _, row := range states {
		state := domain.FileState{Out: row.Export, At: row.At.UTC(), Version: row.Version, FromHub: row.FromHub, Digest: row.Digest}
		if err := json.Unmarshal([]byte(row.Body), &state.Topic); err != nil {
			return nil, err
		}
		state.Topic = mapping.Apply(state.Topic)
		pasts[row.TopicID].states = append(pasts[row.TopicID].states, state)
	}

	// Of what imports did, a merge needs only the deletions: their states tell the rest.
	var events []eventRow
	if err := r.tx.NewSelect().Model(&events).Where("e.topic_id = ANY(?)", ids).
		Where("e.source <> ? OR e.kind LIKE '%.deleted'", domain.SourceImport).OrderExpr("e.number").Scan(r.ctx); err != nil {
		return nil, err
	}
	for _, row := range events {
		e := domain.Event{Kind: row.Kind, Subject: row.Subject, At: row.At.UTC(), Source: row.Source}
		if err := json.Unmarshal([]byte(row.Changes), &e.Changes); err != nil {
			return nil, err
		}
		e.Changes = withoutRenames(e.Changes, mapping)
		pasts[row.TopicID].events = append(pasts[row.TopicID].events, e)
	}

	var settled []conflictRow
	if err := r.tx.NewSelect().Model(&settled).Column("topic_id", "key", "for_file").
		Where("c.topic_id = ANY(?) AND c.for_file IS NOT NULL", ids).OrderExpr("c.id").Scan(r.ctx); err != nil {
		return nil, err
	}
	for _, row := range settled {
		pasts[row.TopicID].settled[row.Key] = *row.ForFile
	}
	return pasts, nil
}

// withoutRenames gives changes the values' present names. What was only a renaming is nobody's edit.
func withoutRenames(changes []domain.Change, mapping domain.Mapping) []domain.Change {
	kinds := map[string]domain.ValueKind{"topic_status": domain.StatusValue, "topic_type": domain.TypeValue, "priority": domain.PriorityValue}
	var edits []domain.Change
	for _, c := range changes {
		for _, value := range []*string{&c.Old, &c.New} {
			*value = cmp.Or(mapping[domain.ForeignValue{Kind: kinds[c.Field], Value: *value}], *value)
		}
		if c.Old != c.New {
			edits = append(edits, c)
		}
	}
	return edits
}
