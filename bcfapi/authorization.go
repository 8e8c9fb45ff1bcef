package bcfapi

import (
	"slices"

	"bcfhub/domain"
)

// What these objects offer is asked of domain.Access, whose answers the Store enforces.

type projectAuthorization struct {
	Actions []string `json:"project_actions"`
}

type topicAuthorization struct {
	Actions  []string `json:"topic_actions"`
	Statuses []string `json:"topic_status" doc:"The statuses that the caller may give the topic."`
}

type commentAuthorization struct {
	Actions []string `json:"comment_actions"`
}

type viewpointAuthorization struct {
	Actions []string `json:"viewpoint_actions"`
}

type action struct {
	name    string
	allowed bool
}

func allowed(actions ...action) []string {
	names := []string{}
	for _, a := range actions {
		if a.allowed {
			names = append(names, a.name)
		}
	}
	return names
}

func authorizeProject(a domain.Access) *projectAuthorization {
	return &projectAuthorization{allowed(
		action{"update", a.Has(domain.Coordinator)},
		action{"createTopic", mayCause(a, nil, domain.TopicCreated)},
		action{"createDocument", a.Has(domain.Editor)},
	)}
}

func mayCause(a domain.Access, t *domain.Topic, kind domain.EventKind) bool {
	return a.Check(t, domain.Event{Kind: kind}) == nil
}

func authorizeTopic(p *domain.Project, t *domain.Topic) *topicAuthorization {
	a, statuses := p.Access, []string{}
	for _, status := range p.Extensions.Statuses {
		moved := domain.Topic{Status: status, Own: t.Own}
		if p.SettleState(&moved); a.CanMove(t) && p.CheckMove(t, &moved) == nil {
			statuses = append(statuses, status)
		}
	}
	if t.Status != "" && !slices.Contains(statuses, t.Status) {
		statuses = append(statuses, t.Status)
	}
	return &topicAuthorization{Statuses: statuses, Actions: allowed(
		action{"update", a.CanMove(t)},
		action{"updateBimSnippet", a.CanSet(t, "bim_snippet")},
		action{"updateRelatedTopics", a.CanSet(t, "related_topics")},
		action{"updateDocumentReferences", a.CanSet(t, "document_references")},
		action{"updateFiles", a.CanSet(t, "files")},
		action{"createComment", mayCause(a, t, domain.CommentCreated)},
		action{"createViewpoint", mayCause(a, t, domain.ViewpointCreated)},
		action{"delete", mayCause(a, t, domain.TopicDeleted)},
	)}
}

func authorizeComment(a domain.Access, c *domain.Comment) *commentAuthorization {
	return &commentAuthorization{allowed(action{"update", a.CanEditComment(c)}, action{"delete", a.CanEditComment(c)})}
}

func authorizeViewpoint(a domain.Access, v *domain.Viewpoint) *viewpointAuthorization {
	return &viewpointAuthorization{allowed(action{"delete", a.CanDeleteViewpoint(v)})}
}
