package bcfapi

import (
	"slices"

	"bcfhub/domain"
)

func init() {
	registerBCF(func(*version) []route {
		const tag, path = "Related topics", topicPath + "/related_topics"
		return []route{
			{method: "GET", path: path, id: "listRelatedTopics", tag: tag, summary: "List related topics", params: pageParams, reply: []relatedTopic{}, handle: listRelatedTopics},
			{
				method: "PUT", path: path, id: "updateRelatedTopics", tag: tag, summary: "Replace the related topics", about: "They need not exist yet.",
				body: []relatedTopic{}, reply: []relatedTopic{}, ifMatch: true, handle: putRelatedTopics,
			},
		}
	})
}

type relatedTopic struct {
	GUID string `json:"related_topic_guid"`
}

func newRelatedTopics(t *domain.Topic) []relatedTopic {
	return each(t.Related, func(guid string) relatedTopic { return relatedTopic{guid} })
}

func listRelatedTopics(r *request) (any, error) {
	return r.readTopic(func(t *domain.Topic) (any, error) { return paged(r, newRelatedTopics(t)) })
}

func putRelatedTopics(r *request) (any, error) {
	var in []relatedTopic
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	if slices.Contains(in, relatedTopic{}) {
		return nil, domain.Errorf(domain.Invalid, "Each entry needs a related_topic_guid.")
	}
	return r.replaceInTopic("", func(t *domain.Topic) error {
		err := r.unchanged(newRelatedTopics(t))
		t.Related = each(in, func(related relatedTopic) string { return related.GUID })
		return err
	}, func(t *domain.Topic) any { return newRelatedTopics(t) })
}
