package db

import (
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// topicFields are what topics, as t, can be filtered and sorted by. Other files add theirs in init.
var topicFields = queryFields{
	"guid":               {kind: domain.KindText, sql: "t.guid", guid: true},
	"number":             {kind: domain.KindNumber, sql: "t.number"},
	"server_assigned_id": {kind: domain.KindText, sql: "t.number::text", sortsAs: "number"},
	"title":              {kind: domain.KindText, sql: "t.title"},
	"description":        {kind: domain.KindText, sql: "t.description"},
	"topic_type":         {kind: domain.KindText, sql: "t.type"},
	"topic_status":       {kind: domain.KindText, sql: "t.status", head: "left(t.status, 200)"},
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
	"state":              {kind: domain.KindText, sql: stateName, head: "left(" + stateName + ", 200)"},
	"discipline":         {kind: domain.KindText, sql: "t.discipline"},
	"co_assignees":       {kind: domain.KindList, sql: "SELECT unnest(t.co_assignees)", caseless: true},
	"restricted_to":      {kind: domain.KindList, sql: "SELECT unnest(t.restricted_to)", guid: true},
	"status_rank":        rank(stateName, func(p *domain.Project) []string { return p.StateNames() }),
	"priority_rank":      rank("t.priority", func(p *domain.Project) []string { return p.Extensions.Priorities }),
}

// stateName is domain.Topic.StateName.
const stateName = "coalesce(nullif(t.state, ''), t.status)"

// customQueryField reads a custom field, whose values CheckValues has kept to its kind.
func customQueryField(custom domain.CustomField) queryField {
	f := queryField{kind: domain.KindText, sql: "coalesce(t.custom ->> ?, '')", args: func(*domain.Project) []any { return []any{custom.Key} }}
	switch custom.Kind {
	case domain.CustomNumber:
		f.kind, f.sql = domain.KindNumber, "(t.custom ->> ?)::numeric"
	case domain.CustomDate:
		f.kind, f.sql = domain.KindTime, "(t.custom ->> ?)::timestamp AT TIME ZONE 'UTC'"
	}
	return f
}

// rank is a value's place in one of the project's lists.
func rank(column string, list func(*domain.Project) []string) queryField {
	return queryField{
		kind: domain.KindNumber, sql: "array_position(?::text[], " + column + ")",
		args: func(p *domain.Project) []any { return []any{pgdialect.Array(list(p))} },
	}
}

// TopicQueryFields names the fields that a query on topics may use.
func TopicQueryFields() map[string]domain.Kind { return topicFields.kinds() }
