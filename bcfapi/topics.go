package bcfapi

import (
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
)

func init() {
	registerBCF(func(v *version) []route {
		const tag, list = "Topics", projectPath + "/topics"
		topic, auth := v.topic(&domain.Topic{}, nil), []param{includeAuthorization}
		return []route{
			{
				method: "GET", path: list, id: "listTopics", tag: tag, summary: "List topics", about: topicQueryHelp("creation_date"),
				params: append(auth, odataParams...), reply: listOf{topic}, handle: listTopics,
			},
			{method: "POST", path: list, id: "createTopic", tag: tag, summary: "Create a topic", params: auth, body: topicInput{}, reply: topic, status: fiber.StatusCreated, handle: postTopic},
			{method: "GET", path: topicPath, id: "getTopic", tag: tag, summary: "Get a topic", params: auth, reply: topic, handle: getTopic},
			{
				method: "PUT", path: topicPath, id: "updateTopic", tag: tag, summary: "Replace a topic's fields", about: "A field that is left out is cleared.",
				params: auth, body: topicFields{}, reply: topic, ifMatch: true, handle: putTopic,
			},
			{method: "DELETE", path: topicPath, id: "deleteTopic", tag: tag, summary: "Delete a topic", ifMatch: true, handle: deleteTopic},
		}
	})
}

func (r *request) topicReply(t *domain.Topic) any {
	if r.wantsAuthorization() {
		return r.version.topic(t, authorizeTopic(r.project, t))
	}
	return r.version.topic(t, nil)
}

// topicForms are the replies whose ETag stands for the topic as it is.
func (r *request) topicForms(t *domain.Topic) []any {
	return []any{r.version.topic(t, nil), r.version.topic(t, authorizeTopic(r.project, t))}
}

// readTopic answers with a view of the whole topic that the path names.
func (r *request) readTopic(view func(*domain.Topic) (any, error)) (any, error) {
	t, err := r.store.Topic(r.ctx, r.actor, r.projectID, r.topicRef())
	if err != nil {
		return nil, err
	}
	return view(t)
}

// editTopic changes the topic that the path names, and answers with a view, if any, of the result.
func (r *request) editTopic(change func(*domain.Topic) error, view func(*domain.Topic) any) (any, error) {
	t, err := r.store.EditTopic(r.ctx, r.actor, r.projectID, r.topicRef(), change)
	if err != nil || view == nil {
		return nil, err
	}
	return view(t), nil
}

func listTopics(r *request) (any, error) {
	query, err := r.topicQuery()
	if err != nil {
		return nil, err
	}
	if len(query.Order) == 0 {
		query.Order = []domain.Order{{Field: "creation_date"}}
	}
	topics, err := r.store.Topics(r.ctx, r.actor, r.projectID, query)
	return each(topics, r.topicReply), err
}

func getTopic(r *request) (any, error) {
	return r.readTopic(func(t *domain.Topic) (any, error) { return r.topicReply(t), nil })
}

func postTopic(r *request) (any, error) {
	var in topicInput
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	draft := &domain.Topic{GUID: desiredGUID(in.GUID)}
	if err := in.apply(draft); err != nil {
		return nil, err
	}
	t, err := r.store.CreateTopic(r.ctx, r.actor, r.projectID, draft)
	if domain.CodeOf(err) == domain.Conflict {
		t, err = r.postAgain(draft.GUID, in.apply, err)
	}
	if err != nil {
		return nil, err
	}
	r.created(t.GUID)
	return r.topicReply(t), nil
}

func putTopic(r *request) (any, error) {
	var in topicInput
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	return r.replaceInTopic(optionalGUID(in.GUID), func(t *domain.Topic) error {
		if err := r.unchanged(r.topicForms(t)...); err != nil {
			return err
		}
		return in.apply(t)
	}, r.topicReply)
}

func deleteTopic(r *request) (any, error) {
	return r.editTopic(func(t *domain.Topic) error {
		t.Deleted = domain.Instant(time.Now())
		return r.unchanged(r.topicForms(t)...)
	}, nil)
}
