package db

import (
	"context"
	"encoding/json"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

type eventRow struct {
	bun.BaseModel `bun:"table:events,alias:e"`

	ProjectID   string
	Number      int64
	Kind        domain.EventKind
	TopicID     int64 `bun:",nullzero"`
	Subject     string
	Changes     string
	At          time.Time
	Author      string
	Source      domain.Source
	Via         string
	Batch       string
	TopicGUID   string `bun:"topic_guid,scanonly"`
	TopicNumber int64  `bun:",scanonly"`
}

func newEventRow(projectID string, e pendingEvent) eventRow {
	row := eventRow{
		ProjectID: projectID, Number: e.Number, Kind: e.Kind, Subject: e.Subject, Changes: "[]",
		At: e.At, Author: e.Author, Source: e.Source, Via: e.Via, Batch: e.Batch,
	}
	if len(e.Changes) > 0 {
		row.Changes = domain.JSONText(e.Changes)
	}
	if e.topic != nil {
		row.TopicID = e.topic.ID
	}
	return row
}

var eventFields = queryFields{
	"number":       {kind: domain.KindNumber, sql: "e.number"},
	"kind":         {kind: domain.KindText, sql: "e.kind"},
	"topic_guid":   {kind: domain.KindText, sql: "t.guid", guid: true},
	"topic_number": {kind: domain.KindNumber, sql: "t.number"},
	"comment_guid": {kind: domain.KindText, sql: "e.subject", guid: true},
	"author":       {kind: domain.KindText, sql: "e.author", caseless: true},
	"date":         {kind: domain.KindTime, sql: "e.at"},
	"source":       {kind: domain.KindText, sql: "e.source"},
	"batch":        {kind: domain.KindText, sql: "e.batch"},
}

// selectEvents starts a query on the events that the actor may see, as e, with their topics as t.
func (r *reader) selectEvents() *bun.SelectQuery {
	q := r.tx.NewSelect().Model((*eventRow)(nil))
	if !r.project.Access.SeesAll() {
		q.Where("e.kind <> ? OR e.subject NOT IN (?)", domain.DocumentCreated, r.hiddenDocuments())
	}
	return r.unrestricted(q).
		Join("LEFT JOIN topics AS t ON t.id = e.topic_id AND t.project_id = e.project_id").
		Where("e.project_id = ?", r.project.ID)
}

func (r *reader) events(query domain.Query) ([]domain.Event, error) {
	return r.scanEvents(r.query(r.selectEvents(), eventFields, query, "e.number"))
}

func (r *reader) scanEvents(q *bun.SelectQuery) ([]domain.Event, error) {
	var rows []eventRow
	if err := q.ColumnExpr("e.*, t.guid AS topic_guid, t.number AS topic_number").Scan(r.ctx, &rows); err != nil {
		return nil, err
	}
	return r.asEvents(rows)
}

func (r *reader) asEvents(rows []eventRow) ([]domain.Event, error) {
	events := make([]domain.Event, len(rows))
	for i, row := range rows {
		events[i] = domain.Event{
			Number: row.Number, Kind: row.Kind, TopicGUID: row.TopicGUID, TopicNumber: row.TopicNumber, Subject: row.Subject,
			At: row.At.UTC(), Author: row.Author, Source: row.Source, Via: row.Via, Batch: row.Batch,
		}
		if err := json.Unmarshal([]byte(row.Changes), &events[i].Changes); err != nil {
			return nil, err
		}
	}
	return events, r.hideRelatedInEvents(events)
}

// Events reads a project's log, oldest first unless the query says otherwise.
func (s *Store) Events(ctx context.Context, actor domain.Actor, projectID string, query domain.Query) ([]domain.Event, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	return r.events(query)
}

// TopicLog reads the history of a topic that the actor has read, oldest first.
func (s *Store) TopicLog(ctx context.Context, actor domain.Actor, t *domain.Topic) ([]domain.Event, error) {
	r, err := s.reader(ctx, actor, t.ProjectID)
	if err != nil {
		return nil, err
	}
	var rows []eventRow
	if err := r.tx.NewSelect().Model(&rows).Where("e.topic_id = ?", t.ID).OrderExpr("e.number").Scan(ctx); err != nil {
		return nil, err
	}
	for i := range rows {
		rows[i].TopicGUID, rows[i].TopicNumber = t.GUID, t.Number
	}
	return r.asEvents(rows)
}

// Changed sums up a stretch of a project's log.
type Changed struct {
	// Event is the number of the newest event.
	Event int64 `json:"event"`
	// Topics are the numbers of the topics touched, up to maxChangedTopics of them.
	Topics []int64 `json:"topics"`
	// Project says that something other than the listed topics changed too.
	Project bool `json:"project"`
}

const maxChangedTopics = 200

// ChangedBetween tells what has changed after one event, up to and with another. If the actor may
// see none of it, Event is after. It is Forbidden once the actor's session has ended.
func (s *Store) ChangedBetween(ctx context.Context, actor domain.Actor, projectID string, after, until int64) (Changed, error) {
	if err := s.checkSession(ctx, actor); err != nil {
		return Changed{}, err
	}
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return Changed{}, err
	}
	changed := Changed{Event: min(r.project.LastEvent, until), Topics: []int64{}}
	if after >= changed.Event {
		return changed, nil
	}
	var numbers []int64
	if err := r.selectEvents().ColumnExpr("DISTINCT coalesce(t.number, 0)").
		Where("e.number > ? AND e.number <= ?", after, changed.Event).Limit(maxChangedTopics+1).Scan(ctx, &numbers); err != nil {
		return Changed{}, err
	}
	for i, number := range numbers {
		if number == 0 || i == maxChangedTopics {
			changed.Project = true
		} else {
			changed.Topics = append(changed.Topics, number)
		}
	}
	if !changed.Project && !r.project.Access.SeesAll() {
		if changed.Project, err = r.sightChanges(after).Where("NOT s.sees AND s.event <= ?", changed.Event).Exists(ctx); err != nil {
			return Changed{}, err
		}
	}
	if !changed.Project && len(changed.Topics) == 0 {
		changed.Event = after
	}
	return changed, nil
}
