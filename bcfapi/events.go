package bcfapi

import (
	"bcfhub/db"
	"bcfhub/domain"
)

func init() {
	topics := func(path, id, summary string) route {
		return route{
			method: "GET", path: path, id: id, tag: "Events", summary: summary, about: queryHelp("date", db.TopicEventQueryFields()),
			params: odataParams, reply: []topicEvent{}, handle: listTopicEvents,
		}
	}
	comments := func(path, id, summary string) route {
		return route{
			method: "GET", path: path, id: id, tag: "Events", summary: summary, about: queryHelp("date", db.CommentEventQueryFields()),
			params: odataParams, reply: []commentEvent{}, handle: listCommentEvents,
		}
	}
	registerBCF(func(*version) []route {
		return []route{
			topics(projectPath+"/topics/events", "listProjectTopicEvents", "List the changes to all topics"),
			topics(topicPath+"/events", "listTopicEvents", "List the changes to a topic"),
			comments(projectPath+"/topics/comments/events", "listProjectCommentEvents", "List the changes to all comments"),
			comments(commentPath+"/events", "listCommentEvents", "List the changes to a comment"),
		}
	})
}

type eventAction struct {
	Type  string  `json:"type"`
	Value *string `json:"value" nullable:"true"`
}

type topicEvent struct {
	TopicGUID string        `json:"topic_guid"`
	Date      timestamp     `json:"date"`
	Author    string        `json:"author"`
	Actions   []eventAction `json:"actions" doc:"Always one."`
	Events    []eventAction `json:"events" doc:"The same as actions."`
}

type commentEvent struct {
	CommentGUID string `json:"comment_guid"`
	topicEvent
}

func newTopicEvent(e db.BCFEvent) topicEvent {
	actions := []eventAction{{e.Type, e.Value}}
	return topicEvent{e.TopicGUID, timestamp(e.Date), e.Author, actions, actions}
}

// eventQuery narrows the client's query to the version's types of event, and to the topic and
// comment that the path names, which must exist.
func (r *request) eventQuery(fields map[string]domain.Kind) (domain.Query, error) {
	q, err := r.sortedQuery("date", fields)
	if err != nil {
		return q, err
	}
	q.Filter = domain.And(q.Filter, domain.Not(domain.In("type", r.version.unknownEvents...)))
	if r.param("topic_guid") == "" {
		return q, nil
	}
	t, err := r.store.Topic(r.ctx, r.actor, r.projectID, r.topicRef())
	if err != nil {
		return q, err
	}
	q.Filter = domain.And(q.Filter, domain.Compare("topic_guid", domain.OpEq, t.GUID))
	if r.param("comment_guid") == "" {
		return q, nil
	}
	guid, err := r.loggedComment(t)
	q.Filter = domain.And(q.Filter, domain.Compare("comment_guid", domain.OpEq, guid))
	return q, err
}

func listTopicEvents(r *request) (any, error) {
	query, err := r.eventQuery(db.TopicEventQueryFields())
	if err != nil {
		return nil, err
	}
	events, err := r.store.TopicEvents(r.ctx, r.actor, r.projectID, query)
	return each(events, newTopicEvent), err
}

func listCommentEvents(r *request) (any, error) {
	query, err := r.eventQuery(db.CommentEventQueryFields())
	if err != nil {
		return nil, err
	}
	events, err := r.store.CommentEvents(r.ctx, r.actor, r.projectID, query)
	return each(events, func(e db.BCFEvent) commentEvent { return commentEvent{e.CommentGUID, newTopicEvent(e)} }), err
}
