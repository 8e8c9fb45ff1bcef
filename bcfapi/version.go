package bcfapi

import "bcfhub/domain"

// version is what sets one release of the BCF API apart. The handlers are the same for all.
type version struct {
	id string
	// strictViewpoints applies the rules that 3.0 added.
	strictViewpoints bool
	// unknownEvents are the types of event that only the other version defines.
	unknownEvents []string

	topic        func(*domain.Topic, *topicAuthorization) any
	comment      func(topicGUID string, c *domain.Comment, auth *commentAuthorization) any
	commentInput func() commentInput
	viewpoint    func(*domain.Viewpoint, *viewpointAuthorization) any
}

var versions = []*version{{
	id: "3.0", strictViewpoints: true, unknownEvents: []string{"reply_to_comment_updated", "reply_to_comment_removed"},
	topic:        func(t *domain.Topic, a *topicAuthorization) any { return newTopic30(t, a) },
	comment:      func(topic string, c *domain.Comment, a *commentAuthorization) any { return newComment30(topic, c, a) },
	commentInput: func() commentInput { return &commentInput30{} },
	viewpoint:    func(v *domain.Viewpoint, a *viewpointAuthorization) any { return newViewpoint30(v, a) },
}, {
	id: "2.1", unknownEvents: []string{"stage_added", "stage_updated", "stage_removed"},
	topic:        func(t *domain.Topic, a *topicAuthorization) any { return newTopic21(t, a) },
	comment:      func(topic string, c *domain.Comment, a *commentAuthorization) any { return newComment21(topic, c, a) },
	commentInput: func() commentInput { return &commentInput21{} },
	viewpoint:    func(v *domain.Viewpoint, _ *viewpointAuthorization) any { return newViewpoint21(v) },
}}
