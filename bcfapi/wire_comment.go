package bcfapi

import (
	"strings"

	"bcfhub/domain"
)

type commentInput30 struct {
	GUID          string `json:"guid,omitempty" doc:"The GUID that a new comment is to have."`
	Text          string `json:"comment,omitempty" doc:"Needed unless viewpoint_guid is set."`
	ViewpointGUID string `json:"viewpoint_guid,omitempty"`
}

type commentInput21 struct {
	commentInput30
	ReplyTo string `json:"reply_to_comment_guid,omitempty"`
}

// commentInput is a comment as one version's clients send it.
type commentInput interface {
	guid() string
	apply(*domain.Comment) error
}

func (in *commentInput30) guid() string { return in.GUID }

// apply keeps ReplyTo, which 3.0 cannot express.
func (in *commentInput30) apply(c *domain.Comment) error {
	if in.Text != c.Text && in.Text != "" && strings.TrimSpace(in.Text) == "" {
		return domain.Errorf(domain.Invalid, "The comment is blank. Write something, or send only a viewpoint_guid.")
	}
	c.Text, c.ViewpointGUID = in.Text, optionalGUID(in.ViewpointGUID)
	return nil
}

func (in *commentInput21) apply(c *domain.Comment) error {
	c.ReplyTo = optionalGUID(in.ReplyTo)
	return in.commentInput30.apply(c)
}

type comment30 struct {
	GUID          string                `json:"guid"`
	TopicGUID     string                `json:"topic_guid"`
	Date          timestamp             `json:"date"`
	Author        string                `json:"author"`
	Text          string                `json:"comment"`
	ViewpointGUID string                `json:"viewpoint_guid,omitempty"`
	Modified      timestamp             `json:"modified_date,omitzero"`
	ModifiedBy    string                `json:"modified_author,omitempty"`
	Authorization *commentAuthorization `json:"authorization,omitempty"`
}

type comment21 struct {
	comment30
	ReplyTo string `json:"reply_to_comment_guid,omitempty"`
}

func newComment30(topicGUID string, c *domain.Comment, auth *commentAuthorization) comment30 {
	return comment30{
		GUID: c.GUID, TopicGUID: topicGUID, Date: timestamp(c.Date), Author: c.Author, Text: c.Text,
		ViewpointGUID: c.ViewpointGUID, Modified: timestamp(c.Modified), ModifiedBy: c.ModifiedBy, Authorization: auth,
	}
}

func newComment21(topicGUID string, c *domain.Comment, auth *commentAuthorization) comment21 {
	return comment21{newComment30(topicGUID, c, auth), c.ReplyTo}
}
