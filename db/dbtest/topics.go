package dbtest

import (
	"testing"

	"bcfhub/db"
	"bcfhub/domain"
)

// WholeTopics returns the topics that the actor sees, by number, with their comments and viewpoints.
func WholeTopics(t testing.TB, store *db.Store, actor domain.Actor, projectID string) []*domain.Topic {
	t.Helper()
	topics, err := store.Topics(t.Context(), actor, projectID, domain.Query{})
	must(t, err)
	for i, listed := range topics {
		topics[i], err = store.Topic(t.Context(), actor, projectID, domain.ByNumber(listed.Number))
		must(t, err)
	}
	return topics
}
