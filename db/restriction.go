package db

import (
	"encoding/json"
	"slices"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// The read scope hides a restricted topic itself. This file hides what else would give it away:
// the references to it, and its documents.

func init() { saveSteps = append(saveSteps, (*writer).saveDocumentUses) }

// hidden selects, as t, the topics that do not exist for the actor.
func (r *reader) hidden() *bun.SelectQuery {
	q := r.tx.NewSelect().TableExpr("topics AS t").Where("t.project_id = ? AND t.restricted_to <> '{}'", r.project.ID)
	if r.project.Access.SeesAll() {
		return q.Where("false")
	}
	var teams []string
	for _, team := range r.project.Access.Teams {
		teams = append(teams, team.ID)
	}
	return q.Where("(t.restricted_to && ?::text[]) IS NOT TRUE", pgdialect.Array(teams))
}

// hiddenAmong tells which of the GUIDs are those of hidden topics.
func (r *reader) hiddenAmong(guids []string) (map[string]bool, error) {
	if len(guids) == 0 || r.project.Access.SeesAll() {
		return nil, nil
	}
	var found []string
	err := r.hidden().Column("t.guid").Where("t.guid = ANY(?::text[])", pgdialect.Array(guids)).Scan(r.ctx, &found)
	hidden := make(map[string]bool, len(found))
	for _, guid := range found {
		hidden[guid] = true
	}
	return hidden, err
}

// hideRelated takes the hidden topics out of each topic's Related.
func (r *reader) hideRelated(topics []*domain.Topic) error {
	var guids []string
	for _, t := range topics {
		guids = append(guids, t.Related...)
	}
	hidden, err := r.hiddenAmong(guids)
	if len(hidden) > 0 {
		for _, t := range topics {
			t.Related = nilIfEmpty(slices.DeleteFunc(t.Related, func(guid string) bool { return hidden[guid] }))
		}
	}
	return err
}

// hiddenRelations returns, by topic ID, what hideRelated took out of topics that are about to be saved.
func (w *writer) hiddenRelations(puts []put) (map[int64][]string, error) {
	var ids []int64
	for _, p := range puts {
		if p.before != nil {
			ids = append(ids, p.after.ID)
		}
	}
	if len(ids) == 0 || w.project.Access.SeesAll() {
		return nil, nil
	}
	var rows []struct {
		ID   int64
		GUID string `bun:"guid"`
	}
	err := w.hidden().ColumnExpr("saved.id, t.guid").
		Join("JOIN (topics AS saved CROSS JOIN json_array_elements_text(saved.details -> 'related') AS related (guid)) ON related.guid = t.guid").
		Where("saved.id = ANY(?)", pgdialect.Array(ids)).OrderExpr("t.number").Scan(w.ctx, &rows)
	relations := map[int64][]string{}
	for _, row := range rows {
		relations[row.ID] = append(relations[row.ID], row.GUID)
	}
	return relations, err
}

// withRelations returns the topic as it is to be stored.
func withRelations(t *domain.Topic, hidden []string) *domain.Topic {
	if len(hidden) == 0 {
		return t
	}
	t = t.Clone()
	t.Related = append(slices.DeleteFunc(t.Related, func(guid string) bool { return slices.Contains(hidden, guid) }), hidden...)
	return t
}

// hideRelatedInEvents does for the history what hideRelated does for the present.
func (r *reader) hideRelatedInEvents(events []domain.Event) error {
	lists := map[*string][]string{}
	var guids []string
	for _, e := range events {
		for i, change := range e.Changes {
			if change.Field != "related_topics" {
				continue
			}
			for _, value := range []*string{&e.Changes[i].Old, &e.Changes[i].New} {
				var list []string
				_ = json.Unmarshal([]byte(*value), &list) // "" is the empty list
				lists[value], guids = list, append(guids, list...)
			}
		}
	}
	hidden, err := r.hiddenAmong(guids)
	if len(hidden) > 0 {
		for value, list := range lists {
			*value = domain.JSONText(slices.DeleteFunc(list, func(guid string) bool { return hidden[guid] }))
		}
	}
	return err
}

// hiddenDocuments selects the GUIDs of the documents that only hidden topics have referred to.
func (r *reader) hiddenDocuments() *bun.SelectQuery {
	shared := r.scope(r.tx.NewSelect().TableExpr("topic_documents AS other").Join("JOIN topics AS t ON t.id = other.topic_id")).
		ColumnExpr("1").Where("other.project_id = used.project_id AND other.guid = used.guid")
	return r.hidden().Join("JOIN topic_documents AS used ON used.topic_id = t.id").ColumnExpr("used.guid").Where("NOT EXISTS (?)", shared)
}

func (w *writer) saveDocumentUses(puts []put) error {
	var ids []int64
	var guids []string
	for _, p := range puts {
		for _, ref := range p.after.DocumentRefs {
			if ref.DocumentGUID != "" && (p.before == nil || !slices.Contains(p.before.DocumentRefs, ref)) {
				ids, guids = append(ids, p.after.ID), append(guids, ref.DocumentGUID)
			}
		}
	}
	return w.noteDocumentUses(ids, guids)
}

// noteDocumentUses passes over hidden documents, or naming one in a file would be enough to read it.
func (w *writer) noteDocumentUses(ids []int64, guids []string) error {
	if len(ids) == 0 {
		return nil
	}
	_, err := w.tx.ExecContext(w.ctx, `
		INSERT INTO topic_documents (project_id, guid, topic_id)
		SELECT ?, * FROM unnest(?::text[], ?::bigint[]) AS ref (guid, topic_id) WHERE ref.guid NOT IN (?) ON CONFLICT DO NOTHING`,
		w.project.ID, pgdialect.Array(guids), pgdialect.Array(ids), w.hiddenDocuments())
	return err
}
