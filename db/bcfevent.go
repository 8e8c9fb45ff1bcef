package db

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

// BCFEvent is a change to one field, as the BCF API's event services name it (3.0, sections 3.9
// and 3.10). An entry of the log gives one for each field that it changed.
type BCFEvent struct {
	TopicGUID   string `bun:"topic_guid"`
	CommentGUID string `bun:"comment_guid"`
	Date        time.Time
	Author      string
	Type        string
	Value       *string
}

// bcfActions spreads the log entry e into rows. It is done in SQL so that filters on the type, and
// paging, are exact. The lengths are the standard's.
const bcfActions = `CROSS JOIN LATERAL (
	SELECT 0::bigint AS step, 0::bigint AS part, replace(e.kind, '.', '_') AS type, NULL::text AS value
	WHERE e.kind IN ('topic.created', 'comment.created')
	UNION ALL
	SELECT c.step, a.* FROM ROWS FROM (jsonb_to_recordset(e.changes) AS (field text, "old" text, "new" text))
		WITH ORDINALITY AS c (field, was, became, step),
	LATERAL (
		SELECT 0::bigint, CASE WHEN c.became IS NULL THEN n.removed WHEN c.was IS NULL THEN n.added ELSE n.updated END,
			CASE WHEN c.field = 'stage' THEN coalesce(c.became, c.was) ELSE coalesce(left(c.became, n.most), c.became) END
		FROM (VALUES
			('title', 'title_updated', 'title_updated', 'title_updated', 128),
			('description', 'description_updated', 'description_updated', 'description_removed', 1024),
			('topic_status', 'status_updated', 'status_updated', 'status_updated', NULL),
			('topic_type', 'type_updated', 'type_updated', 'type_updated', NULL),
			('priority', 'priority_updated', 'priority_updated', 'priority_removed', NULL),
			('due_date', 'due_date_updated', 'due_date_updated', 'due_date_removed', NULL),
			('assigned_to', 'assigned_to_updated', 'assigned_to_updated', 'assigned_to_removed', NULL),
			('stage', 'stage_added', 'stage_updated', 'stage_removed', NULL),
			('comment', 'comment_text_updated', 'comment_text_updated', 'comment_text_updated', 1024),
			('viewpoint_guid', 'viewpoint_updated', 'viewpoint_updated', 'viewpoint_removed', NULL),
			('reply_to_comment_guid', 'reply_to_comment_updated', 'reply_to_comment_updated', 'reply_to_comment_removed', NULL)
		) AS n (field, added, updated, removed, most) WHERE n.field = c.field
		UNION ALL
		SELECT l.part, side.type, l.label
		FROM (VALUES ('label_added', c.became, c.was), ('label_removed', c.was, c.became)) AS side (type, here, there),
			jsonb_array_elements_text(CASE WHEN c.field = 'labels' THEN side.here END::jsonb) WITH ORDINALITY AS l (label, part)
		WHERE (CASE WHEN c.field = 'labels' THEN side.there END::jsonb @> to_jsonb(l.label)) IS NOT TRUE
	) AS a
) AS x`

var (
	topicEventFields = queryFields{
		"topic_guid": eventFields["topic_guid"], "author": eventFields["author"], "date": eventFields["date"],
		"type": {kind: domain.KindText, sql: "x.type"},
	}
	commentEventFields = queryFields{
		"topic_guid": eventFields["topic_guid"], "author": eventFields["author"], "date": eventFields["date"],
		"type": topicEventFields["type"], "comment_guid": eventFields["comment_guid"],
	}
)

// TopicEventQueryFields names the fields that a query on TopicEvents may use.
func TopicEventQueryFields() map[string]domain.Kind { return topicEventFields.kinds() }

// CommentEventQueryFields names the fields that a query on CommentEvents may use.
func CommentEventQueryFields() map[string]domain.Kind { return commentEventFields.kinds() }

// TopicEvents lists the changes to the fields of topics that are not deleted.
func (s *Store) TopicEvents(ctx context.Context, actor domain.Actor, projectID string, query domain.Query) ([]BCFEvent, error) {
	return s.bcfEvents(ctx, actor, projectID, topicEventFields, query, domain.TopicCreated, domain.TopicUpdated)
}

// CommentEvents lists the changes to the comments of topics that are not deleted.
func (s *Store) CommentEvents(ctx context.Context, actor domain.Actor, projectID string, query domain.Query) ([]BCFEvent, error) {
	return s.bcfEvents(ctx, actor, projectID, commentEventFields, query, domain.CommentCreated, domain.CommentUpdated)
}

func (s *Store) bcfEvents(ctx context.Context, actor domain.Actor, projectID string, fields queryFields, query domain.Query, kinds ...domain.EventKind) ([]BCFEvent, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	q := r.live(r.selectEvents()).Join(bcfActions).Where("e.kind IN (?)", bun.List(kinds)).
		ColumnExpr("t.guid AS topic_guid, e.subject AS comment_guid, e.at AS date, e.author, x.type, x.value")
	var events []BCFEvent
	err = r.query(q, fields, query, "(e.number, x.step, x.type, x.part)").Scan(ctx, &events)
	return events, err
}
