package bcfapi

import (
	"slices"

	"github.com/gofiber/fiber/v2"

	"bcfhub/db"
	"bcfhub/domain"
)

func init() {
	registerBCF(func(v *version) []route {
		const tag, list = "Comments", topicPath + "/comments"
		comment, auth := v.comment("", &domain.Comment{}, nil), []param{includeAuthorization}
		return []route{
			{
				method: "GET", path: list, id: "listComments", tag: tag, summary: "List a topic's comments", about: queryHelp("date", db.CommentQueryFields()),
				params: append(auth, odataParams...), reply: listOf{comment}, handle: listComments,
			},
			{method: "POST", path: list, id: "createComment", tag: tag, summary: "Add a comment", params: auth, body: v.commentInput(), reply: comment, status: fiber.StatusCreated, handle: postComment},
			{method: "GET", path: commentPath, id: "getComment", tag: tag, summary: "Get a comment", params: auth, reply: comment, handle: getComment},
			{method: "PUT", path: commentPath, id: "updateComment", tag: tag, summary: "Replace a comment", params: auth, body: v.commentInput(), reply: comment, ifMatch: true, handle: putComment},
			{method: "DELETE", path: commentPath, id: "deleteComment", tag: tag, summary: "Delete a comment", ifMatch: true, handle: deleteComment},
		}
	})
}

func (r *request) commentForm(c *domain.Comment, withAuthorization bool) any {
	if withAuthorization {
		return r.version.comment(r.topicRef().String(), c, authorizeComment(r.project.Access, c))
	}
	return r.version.comment(r.topicRef().String(), c, nil)
}

func (r *request) commentReply(c *domain.Comment) any {
	return r.commentForm(c, r.wantsAuthorization())
}

// comment finds the comment that the path names.
func (r *request) comment(t *domain.Topic) (*domain.Comment, error) {
	if c := t.Comment(r.param("comment_guid")); c != nil {
		return c, nil
	}
	return nil, domain.Errorf(domain.NotFound, "The topic has no comment %.60q. It may have been deleted.", r.param("comment_guid"))
}

// changeComment makes a change to a topic out of one to the comment that the path names.
func (r *request) changeComment(change func(*domain.Topic, *domain.Comment) error) func(*domain.Topic) error {
	return func(t *domain.Topic) error {
		c, err := r.comment(t)
		if err != nil {
			return err
		}
		if err := r.unchanged(r.commentForm(c, false), r.commentForm(c, true)); err != nil {
			return err
		}
		return change(t, c)
	}
}

func listComments(r *request) (any, error) {
	query, err := r.sortedQuery("date", db.CommentQueryFields())
	if err != nil {
		return nil, err
	}
	comments, err := r.store.Comments(r.ctx, r.actor, r.projectID, r.topicRef(), query)
	return each(comments, func(c domain.Comment) any { return r.commentReply(&c) }), err
}

func getComment(r *request) (any, error) {
	return r.readTopic(func(t *domain.Topic) (any, error) {
		c, err := r.comment(t)
		if err != nil {
			return nil, err
		}
		return r.commentReply(c), nil
	})
}

func postComment(r *request) (any, error) {
	in := r.version.commentInput()
	if err := r.decode(in); err != nil {
		return nil, err
	}
	draft := domain.Comment{GUID: desiredGUID(in.guid())}
	if err := in.apply(&draft); err != nil {
		return nil, err
	}
	c, err := r.store.AddComment(r.ctx, r.actor, r.projectID, r.topicRef(), draft)
	if err != nil {
		return nil, err
	}
	r.created(c.GUID)
	return r.commentReply(c), nil
}

func putComment(r *request) (any, error) {
	in := r.version.commentInput()
	if err := r.decode(in); err != nil {
		return nil, err
	}
	return r.editTopic(
		r.changeComment(func(_ *domain.Topic, c *domain.Comment) error { return in.apply(c) }),
		func(t *domain.Topic) any { return r.commentReply(t.Comment(r.param("comment_guid"))) })
}

func deleteComment(r *request) (any, error) {
	return r.editTopic(r.changeComment(func(t *domain.Topic, c *domain.Comment) error {
		guid := c.GUID
		t.Comments = slices.DeleteFunc(t.Comments, func(other domain.Comment) bool { return other.GUID == guid })
		return nil
	}), nil)
}
