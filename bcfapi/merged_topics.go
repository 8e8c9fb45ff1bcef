package bcfapi

import (
	"slices"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
)

// The Store leads a merged topic's GUID to the topic that holds it. These are the requests in
// which a tool that has not heard of the merge would still do harm.

// replaceInTopic is editTopic for a PUT that sends every field. named is the GUID in its body, if
// any. That or an ETag shows that the tool has read the topic as it is now.
func (r *request) replaceInTopic(named string, change func(*domain.Topic) error, view func(*domain.Topic) any) (any, error) {
	tag := strings.TrimSpace(r.c.Get(fiber.HeaderIfMatch))
	if tag != "" && tag != "*" || named != "" && domain.ByGUID(named) != r.topicRef() {
		return r.editTopic(change, view)
	}
	t, err := r.store.SyncTopic(r.ctx, r.actor, r.projectID, r.topicRef(), change)
	if err != nil {
		return nil, err
	}
	return view(t), nil
}

// postAgain serves a tool that misses its topic in the list and creates it anew. Unless that topic
// was merged, the refusal stands.
func (r *request) postAgain(guid string, change func(*domain.Topic) error, refusal error) (*domain.Topic, error) {
	t, err := r.store.SyncTopic(r.ctx, r.actor, r.projectID, domain.ByGUID(guid), func(t *domain.Topic) error {
		if t.GUID == guid {
			return refusal
		}
		return change(t)
	})
	if domain.CodeOf(err) == domain.NotFound {
		return nil, refusal
	}
	return t, err
}

// loggedComment returns the GUID by which the log knows the comment that the path names. It is
// another if the comment had to change its GUID in a merge.
func (r *request) loggedComment(t *domain.Topic) (string, error) {
	c, err := r.comment(t)
	if err != nil {
		return "", err
	}
	if r.topicRef().Names(t) {
		return c.GUID, nil
	}
	kept, err := r.store.Topic(r.ctx, r.actor, r.projectID, domain.ByGUID(t.GUID))
	if err != nil {
		return "", err
	}
	if i := slices.IndexFunc(t.Comments, func(other domain.Comment) bool { return other.GUID == c.GUID }); i < len(kept.Comments) {
		return kept.Comments[i].GUID, nil
	}
	return c.GUID, nil
}
