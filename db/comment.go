package db

import (
	"context"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

type commentRow struct {
	bun.BaseModel `bun:"table:comments,alias:c"`
	childKey

	Position      int
	Date          time.Time `bun:",nullzero"`
	Author        string
	Text          string
	ViewpointGUID string `bun:"viewpoint_guid"`
	ReplyTo       string
	Modified      time.Time `bun:",nullzero"`
	ModifiedBy    string
	Details       string
}

type commentDetails struct {
	Status       string          `json:"status,omitempty"`
	VerbalStatus string          `json:"verbal_status,omitempty"`
	Unknown      *domain.Unknown `json:"unknown,omitempty"`
}

func newCommentRows(t *domain.Topic) []commentRow {
	rows := make([]commentRow, len(t.Comments))
	for i, c := range t.Comments {
		rows[i] = commentRow{
			childKey: childKey{t.ID, c.GUID}, Position: i, Date: c.Date, Author: c.Author, Text: c.Text,
			ViewpointGUID: c.ViewpointGUID, ReplyTo: c.ReplyTo, Modified: c.Modified, ModifiedBy: c.ModifiedBy,
			Details: jsonObject(commentDetails{c.Status, c.VerbalStatus, c.Unknown}),
		}
	}
	return rows
}

// scanComments runs q and hands each comment to each, with its topic's ID.
func (r *reader) scanComments(q *bun.SelectQuery, each func(int64, domain.Comment)) error {
	var rows []commentRow
	if err := q.Model(&rows).Scan(r.ctx); err != nil {
		return err
	}
	for _, row := range rows {
		var d commentDetails
		if err := readObject(row.Details, &d); err != nil {
			return err
		}
		each(row.TopicID, domain.Comment{
			GUID: row.GUID, Date: row.Date.UTC(), Author: row.Author, Text: row.Text, ViewpointGUID: row.ViewpointGUID,
			ReplyTo: row.ReplyTo, Modified: row.Modified.UTC(), ModifiedBy: row.ModifiedBy,
			Status: d.Status, VerbalStatus: d.VerbalStatus, Unknown: d.Unknown,
		})
	}
	return nil
}

func (r *reader) fillComments(ids []int64, topics map[int64]*domain.Topic) error {
	q := r.tx.NewSelect().Where("c.topic_id = ANY(?)", pgdialect.Array(ids)).OrderExpr("c.topic_id, c.position")
	return r.scanComments(q, func(id int64, c domain.Comment) { topics[id].Comments = append(topics[id].Comments, c) })
}

var commentFields = queryFields{
	"guid":                  {kind: domain.KindText, sql: "c.guid", guid: true},
	"date":                  {kind: domain.KindTime, sql: "c.date"},
	"author":                {kind: domain.KindText, sql: "c.author", caseless: true},
	"comment":               {kind: domain.KindText, sql: "c.text"},
	"viewpoint_guid":        {kind: domain.KindText, sql: "c.viewpoint_guid", guid: true},
	"reply_to_comment_guid": {kind: domain.KindText, sql: "c.reply_to", guid: true},
	"modified_date":         {kind: domain.KindTime, sql: "coalesce(c.modified, c.date)"},
	"modified_author":       {kind: domain.KindText, sql: "c.modified_by", caseless: true},
}

// CommentQueryFields names the fields that a query on comments may use.
func CommentQueryFields() map[string]domain.Kind { return commentFields.kinds() }

// Comments lists a topic's comments, in the order of their arrival unless the query says otherwise.
func (s *Store) Comments(ctx context.Context, actor domain.Actor, projectID string, ref domain.TopicRef, query domain.Query) ([]domain.Comment, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	id, path, err := r.locate(ref)
	if err != nil {
		return nil, err
	}
	var comments []domain.Comment
	q := r.query(r.tx.NewSelect().Where("c.topic_id = ?", id), commentFields, query, "c.position")
	err = r.scanComments(q, func(_ int64, c domain.Comment) { comments = append(comments, c) })
	return path.Down(&domain.Topic{Comments: comments}).Comments, err
}

// AddComment appends a comment, and returns it as stored.
func (s *Store) AddComment(ctx context.Context, actor domain.Actor, projectID string, ref domain.TopicRef, comment domain.Comment) (*domain.Comment, error) {
	topic, err := s.EditTopic(ctx, actor, projectID, ref, func(t *domain.Topic) error {
		t.Comments = append(t.Comments, comment)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return &topic.Comments[len(topic.Comments)-1], nil
}
