package db

import (
	"context"
	"strconv"

	"bcfhub/domain"
)

// The most of each that a topic's page shows.
const (
	mostTopicRepeats = 3
	mostTopicMerges  = 50
	mostTopicGroups  = 3
)

// TopicKin tells which topics repeat, are merged into or share an element with one that the actor
// has read from the project. Most topics have none, which one statement finds out.
func (s *Store) TopicKin(ctx context.Context, actor domain.Actor, project *domain.Project, t *domain.Topic) (kin domain.Kin, err error) {
	var repeated, merged, grouped bool
	if err := s.scanPrepared(ctx, `
		SELECT EXISTS (SELECT FROM topic_sets AS own JOIN topic_sets AS other USING (project_id, key) WHERE own.topic_id = $1 AND other.topic_id <> $1),
			EXISTS (SELECT FROM merges WHERE into_id = $1),
			$2 AND EXISTS (SELECT FROM topic_elements AS own WHERE own.topic_id = $1 AND EXISTS (
				SELECT FROM topic_elements AS other WHERE other.project_id = own.project_id AND other.global_id = own.global_id OFFSET `+strconv.Itoa(domain.MinGroup-1)+`))`,
		[]any{t.ID, t.Settled.IsZero() && len(t.LinkedElements()) <= domain.MaxGroupElements}, &repeated, &merged, &grouped); err != nil {
		return kin, err
	}
	if repeated {
		var all []domain.Repeat
		if kin.Repeats, all, err = s.Repeats(ctx, actor, project.ID, RepeatQuery{Topic: t, Top: mostTopicRepeats}); err != nil {
			return kin, err
		}
		kin.MoreRepeats = len(all) - len(kin.Repeats)
	}
	if merged {
		if kin.Merged, _, err = s.MergedTopics(ctx, actor, project.ID, t, 0, mostTopicMerges); err != nil {
			return kin, err
		}
	}
	if grouped {
		kin.Groups, _, err = s.Groups(ctx, actor, project.ID, GroupQuery{Topic: t, Top: mostTopicGroups})
	}
	return kin, err
}
