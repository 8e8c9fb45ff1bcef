package db

import (
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// topicFields are what topics, as t, can be filtered and sorted by. Other files add theirs in init.
var topicFields = queryFields{
	"guid":               {kind: domain.KindText, sql: "t.guid", guid: true},
	"number":             {kind: domain.KindNumber, sql: "t.number"},
	"server_assigned_id": {kind: domain.KindText, sql: "t.number::text"},
	"title":              {kind: domain.KindText, sql: "t.title"},
	"description":        {kind: domain.KindText, sql: "t.description"},
	"topic_type":         {kind: domain.KindText, sql: "t.type"},
	"topic_status":       {kind: domain.KindText, sql: "t.status"},
	"priority":           {kind: domain.KindText, sql: "t.priority"},
	"stage":              {kind: domain.KindText, sql: "t.stage"},
	"assigned_to":        {kind: domain.KindText, sql: "t.assigned_to", caseless: true},
	"due_date":           {kind: domain.KindTime, sql: "t.due"},
	"index":              {kind: domain.KindNumber, sql: "t.index"},
	"labels":             {kind: domain.KindList, sql: "SELECT unnest(t.labels)"},
	"creation_date":      {kind: domain.KindTime, sql: "t.created"},
	"creation_author":    {kind: domain.KindText, sql: "t.created_by", caseless: true},
	"modified_date":      {kind: domain.KindTime, sql: "coalesce(t.changed, t.created)"},
	"modified_author":    {kind: domain.KindText, sql: "t.changed_by", caseless: true},
	"revision":           {kind: domain.KindNumber, sql: "t.revision"},
	"status_rank":        rank("t.status", func(e domain.Extensions) []string { return e.Statuses }),
	"priority_rank":      rank("t.priority", func(e domain.Extensions) []string { return e.Priorities }),
}

// rank is a value's place in one of the project's lists.
func rank(column string, list func(domain.Extensions) []string) queryField {
	return queryField{
		kind: domain.KindNumber, sql: "array_position(?::text[], " + column + ")",
		args: func(p *domain.Project) []any { return []any{pgdialect.Array(list(p.Extensions))} },
	}
}

// TopicQueryFields names the fields that a query on topics may use.
func TopicQueryFields() map[string]domain.Kind { return topicFields.kinds() }
