package db

import (
	"github.com/uptrace/bun"

	"bcfhub/domain"
)

func init() {
	topicFields["search"] = queryField{kind: domain.KindText, sql: "x.text", table: "topic_search", folded: true}
	topicFields["global_id"] = queryField{kind: domain.KindText, sql: "x.global_id", table: "topic_elements"}
	// Files put several people in the one field, and a comma may part two or stand within one name.
	topicFields["assignees"] = queryField{
		kind: domain.KindList, caseless: true,
		sql: `SELECT btrim(unnest(string_to_array(translate(t.assigned_to, ';', ','), ',') || string_to_array(t.assigned_to, ';')
			|| t.assigned_to || t.co_assignees))`,
	}
	topicFields["assignees_text"] = queryField{kind: domain.KindText, internal: true, caseless: true, sql: "t.assigned_to || array_to_string(t.co_assignees, ',')"}
	topicFields["excerpt"] = queryField{kind: domain.KindText, internal: true, sql: `left(coalesce(nullif(t.description, ''),
		(SELECT c.text FROM comments AS c WHERE c.topic_id = t.id AND c.text <> '' ORDER BY c.position LIMIT 1), ''), 140)`}
	saveSteps = append(saveSteps, (*writer).saveSearch)
}

type searchRow struct {
	bun.BaseModel `bun:"table:topic_search"`

	TopicID   int64 `bun:",pk"`
	ProjectID string
	Text      string
}

func (w *writer) saveSearch(puts []put) error {
	var rows []searchRow
	for _, p := range puts {
		if text := p.after.SearchText(); p.before == nil || p.before.SearchText() != text {
			rows = append(rows, searchRow{TopicID: p.after.ID, ProjectID: w.project.ID, Text: text})
		}
	}
	return insertRows(w, rows, unlessAllNew(puts, "topic_id"))
}
