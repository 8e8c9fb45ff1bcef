package db

import (
	"context"
	"database/sql"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

const (
	// inboxLine is the same for the notifications that show as one line.
	inboxLine = "coalesce(nullif(n.bundle, ''), n.id::text)"
	// seesTopic holds if the user of notification n, as member m, may see topic t.
	seesTopic = `t.restricted_to = '{}' OR m.role = 'coordinator' OR (SELECT admin FROM users WHERE id = n.user_id)
		OR EXISTS (SELECT FROM team_members WHERE user_id = n.user_id AND team_id = ANY(t.restricted_to))`
	// mostCounted bounds the work of counting unread lines.
	mostCounted = 2000
	detailRunes = 300
)

// InboxKey is what Listen passes, in place of a project's id, when the user's inbox may have changed.
func InboxKey(userID string) string { return "inbox:" + userID }

func wakeInbox(ctx context.Context, idb bun.IDB, userID string) error {
	_, err := idb.ExecContext(ctx, "SELECT pg_notify('bcfhub_events', ?)", InboxKey(userID))
	return err
}

// visibleNotifications selects, as n, a user's notifications about the topics, as t, that they may
// see now. It is reader.live across projects.
func visibleNotifications(idb bun.IDB, userID string) *bun.SelectQuery {
	return idb.NewSelect().TableExpr("notifications AS n").
		Join("JOIN topics AS t ON t.id = n.topic_id AND t.deleted IS NULL").
		Join("JOIN members AS m ON m.project_id = n.project_id AND m.user_id = n.user_id").
		Where("n.user_id = nullif(?, '')::uuid", userID).
		Where(seesTopic)
}

// Inbox returns up to limit lines of the actor's inbox, newest first.
func (s *Store) Inbox(ctx context.Context, actor domain.Actor, filter domain.InboxFilter, limit int) ([]domain.Notification, error) {
	q := visibleNotifications(s.db, actor.User.ID).ColumnExpr("max(n.id) AS id, count(*) AS count, bool_or(n.unread) AS unread").
		OrderExpr("max(n.id) DESC").Limit(int64(limit))
	if filter.Bundle == "" {
		q.GroupExpr(inboxLine)
	} else {
		q.GroupExpr("n.id").Where("n.bundle = ?", storable(filter.Bundle))
	}
	if filter.Unread {
		q.Having("bool_or(n.unread)")
	}
	if filter.Before > 0 {
		q.Having("max(n.id) < ?", filter.Before)
	}
	var lines []domain.Notification
	if err := q.Scan(ctx, &lines); err != nil {
		return nil, err
	}
	ids, byID := make([]int64, len(lines)), map[int64]domain.Notification{}
	for i, line := range lines {
		ids[i], byID[line.ID] = line.ID, line
	}
	described, err := describeNotifications(ctx, s.db, actor.User.ID, ids)
	for i, n := range described {
		described[i].Count, described[i].Unread = byID[n.ID].Count, byID[n.ID].Unread
	}
	return described, err
}

// describeNotifications reads notifications in the order of ids, with their topics and comments as they are now.
func describeNotifications(ctx context.Context, idb bun.IDB, userID string, ids []int64) ([]domain.Notification, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	var rows []struct {
		domain.Notification
		Subject string
		Kind    domain.EventKind
		Changes []domain.Change `bun:"type:jsonb"`
	}
	err := visibleNotifications(idb, userID).
		ColumnExpr("n.id, n.reason, n.at, n.bundle, n.subject, n.project_id, p.name AS project_name, t.number AS topic_number, t.title, t.cover").
		ColumnExpr(`e.kind, coalesce(nullif(author.name, ''), author.email, nullif(c.author, ''), e.author) AS "by", c.guid AS comment_guid`).
		ColumnExpr("left(CASE WHEN e.kind LIKE 'comment.%' THEN c.text ELSE t.description END, 2000) AS detail").
		ColumnExpr("CASE WHEN n.reason = 'changed' THEN e.changes END AS changes").
		Join("JOIN projects AS p ON p.id = n.project_id").
		Join("LEFT JOIN events AS e ON e.project_id = n.project_id AND e.number = n.event").
		Join("LEFT JOIN comments AS c ON c.topic_id = t.id AND c.guid = n.subject").
		// A bundle is the act of whoever imported it, whoever wrote its comments.
		Join("LEFT JOIN users AS author ON author.email = CASE WHEN n.bundle = '' THEN lower(coalesce(c.author, e.author)) ELSE e.author END").
		Where("n.id = ANY(?)", pgdialect.Array(ids)).OrderExpr("array_position(?::bigint[], n.id)", pgdialect.Array(ids)).Scan(ctx, &rows)
	list := make([]domain.Notification, len(rows))
	for i, row := range rows {
		switch {
		case row.Reason == domain.ReasonDue || row.Reason == domain.ReasonOverdue:
			day, _ := time.Parse(time.DateOnly, row.Subject) // as remind wrote it
			row.Detail = "Due date: " + day.Format("Mon 2 Jan 2006")
		case row.Kind == domain.ViewpointCreated:
			row.Detail = "New viewpoint"
		case row.Kind == domain.ElementsChanged || row.Kind == domain.ElementsUnchanged:
			row.Detail = domain.Event{Changes: row.Changes}.RevisionNote().Words(row.Subject)
		case row.Kind == domain.CheckReopened:
			row.Detail = "Checked against the new model: not fixed"
		case row.Kind == domain.TopicRestored:
			row.Detail = "Restored"
		case row.Reason == domain.ReasonChanged:
			row.Detail = domain.DescribeChanges(row.Changes)
		}
		row.Detail = domain.Gist(row.Detail, detailRunes)
		list[i] = row.Notification
	}
	return list, err
}

// InboxState counts the actor's unread lines.
func (s *Store) InboxState(ctx context.Context, actor domain.Actor) (state domain.InboxState, err error) {
	if state.Unread, err = s.UnreadLines(ctx, actor, mostCounted); err != nil || state.Unread == 0 {
		return state, err
	}
	newest := visibleNotifications(s.db, actor.User.ID).Column("n.id").Where("n.unread").OrderExpr("n.id DESC").Limit(1)
	err = s.db.NewRaw("SELECT coalesce((?), 0)", newest).Scan(ctx, &state.Newest)
	return state, err
}

// UnreadLines is InboxState's Unread, counted no further than most. Every page asks, so it steps
// from bundle to bundle in the index, and looks for one visible topic in each.
func (s *Store) UnreadLines(ctx context.Context, actor domain.Actor, most int) (count int, err error) {
	err = s.scanPrepared(ctx, `
		WITH RECURSIVE lines (bundle) AS (
			SELECT '' UNION ALL
			SELECT (SELECT bundle FROM notifications WHERE user_id = $1 AND unread AND bundle > lines.bundle ORDER BY bundle LIMIT 1)
			FROM lines WHERE bundle IS NOT NULL
		)
		SELECT count(*) FROM (
			SELECT FROM lines, LATERAL (
				SELECT FROM notifications AS n WHERE n.user_id = $1 AND n.unread AND n.bundle = lines.bundle AND EXISTS (
					SELECT FROM topics AS t WHERE t.id = n.topic_id AND t.deleted IS NULL AND EXISTS (
						SELECT FROM members AS m WHERE m.project_id = n.project_id AND m.user_id = n.user_id AND (`+seesTopic+`) OFFSET 0
					) OFFSET 0
				) LIMIT CASE WHEN lines.bundle = '' THEN $2::bigint ELSE 1 END
			) AS shown LIMIT $2
		) AS counted`, []any{sql.NullString{String: actor.User.ID, Valid: actor.User.ID != ""}, most}, &count)
	return count, err
}

// WatchInbox is InboxState for a socket: it is Forbidden once the actor's session has ended.
func (s *Store) WatchInbox(ctx context.Context, actor domain.Actor) (domain.InboxState, error) {
	if err := s.checkSession(ctx, actor); err != nil {
		return domain.InboxState{}, err
	}
	return s.InboxState(ctx, actor)
}

// MarkRead marks one of the actor's notifications, or with a bundle all of that, as read or unread.
func (s *Store) MarkRead(ctx context.Context, actor domain.Actor, id int64, bundle string, read bool) error {
	return s.mark(ctx, actor, read, bun.SafeQuery("id = ? OR bundle = nullif(?, '')", id, storable(bundle)))
}

// MarkAllRead marks the actor's notifications as read, up to the newest that they were shown.
func (s *Store) MarkAllRead(ctx context.Context, actor domain.Actor, newest int64) error {
	return s.mark(ctx, actor, true, bun.SafeQuery("id <= ?", newest))
}

// MarkTopicRead marks the actor's notifications about a topic as read.
func (s *Store) MarkTopicRead(ctx context.Context, actor domain.Actor, projectID string, ref domain.TopicRef) error {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return err
	}
	id, err := r.topicID(ref)
	if err != nil {
		return err
	}
	return s.mark(ctx, actor, true, bun.SafeQuery("topic_id = ?", id))
}

func (s *Store) mark(ctx context.Context, actor domain.Actor, read bool, which any) error {
	_, err := s.db.ExecContext(ctx, `
		WITH marked AS (UPDATE notifications SET unread = NOT ?0 WHERE user_id = ?1 AND unread = ?0 AND (?2) RETURNING 1)
		SELECT pg_notify('bcfhub_events', ?3) FROM (SELECT FROM marked LIMIT 1) AS one`, read, actor.User.ID, which, InboxKey(actor.User.ID))
	return err
}
