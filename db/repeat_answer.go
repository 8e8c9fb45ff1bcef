package db

import (
	"context"
	"slices"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// worktable holds the topics that one request changes, each of which may be changed several times
// and is then stored once.
type worktable struct {
	before []*domain.Topic
	after  map[domain.TopicRef]*domain.Topic
}

// lay loads topics onto a worktable, deleted ones too.
func (w *writer) lay(refs []domain.TopicRef, ids ...int64) (*worktable, error) {
	var guids []string
	var numbers []int64
	for _, ref := range refs {
		if guid, number := ref.Parts(); domain.CheckText("", guid, domain.MaxValue) == nil {
			guids, numbers = append(guids, guid), append(numbers, number)
		}
	}
	topics, err := w.scanTopics(w.scope(w.selectTopics()).OrderExpr("t.number").
		Where("t.guid = ANY(?::text[]) OR t.number = ANY(?::bigint[]) OR t.id = ANY(?::bigint[])", pgdialect.Array(guids), pgdialect.Array(numbers), pgdialect.Array(ids)))
	if err != nil {
		return nil, err
	}
	if err := w.fill(topics); err != nil {
		return nil, err
	}
	table := &worktable{before: topics, after: map[domain.TopicRef]*domain.Topic{}}
	for _, t := range topics {
		after := t.Clone()
		table.after[domain.ByGUID(t.GUID)], table.after[domain.ByNumber(t.Number)] = after, after
	}
	return table, nil
}

func (table *worktable) live(ref domain.TopicRef) (*domain.Topic, error) {
	if t := table.after[ref]; t != nil && t.Deleted.IsZero() {
		return t, nil
	}
	return nil, errNoTopic(ref)
}

// each hands save every topic as it was and as it is now.
func (table *worktable) each(save func(before, after *domain.Topic) error) error {
	for _, before := range table.before {
		if err := save(before, table.after[domain.ByNumber(before.Number)]); err != nil {
			return err
		}
	}
	return nil
}

func (w *writer) mayAnswer(count int, action string) error {
	if err := w.project.Access.Require(domain.Editor, action); err != nil {
		return err
	}
	switch {
	case count == 0:
		return domain.Errorf(domain.Invalid, "No topic is named. Name at least one.")
	case count > domain.MaxRepeatAnswers:
		return domain.Errorf(domain.TooLarge, "One request can %s, up to %d of them. Send fewer.", action, domain.MaxRepeatAnswers)
	}
	return nil
}

func refsOf(pairs []domain.RepeatPair) (refs []domain.TopicRef) {
	for _, pair := range pairs {
		refs = append(refs, pair.Topic, pair.Earlier)
	}
	return refs
}

// LinkRepeats relates the topics of each pair to each other, which ends the offer. It is all or nothing.
func (s *Store) LinkRepeats(ctx context.Context, actor domain.Actor, projectID string, pairs []domain.RepeatPair) error {
	return s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.mayAnswer(len(pairs), "link topics"); err != nil {
			return err
		}
		table, err := w.lay(refsOf(pairs))
		if err != nil {
			return err
		}
		for _, pair := range pairs {
			later, err := table.live(pair.Topic)
			if err != nil {
				return err
			}
			earlier, err := table.live(pair.Earlier)
			if err != nil {
				return err
			}
			if later == earlier {
				return domain.Errorf(domain.Invalid, "A topic cannot be linked to itself. Name another.")
			}
			later.Related, earlier.Related = append(later.Related, earlier.GUID), append(earlier.Related, later.GUID)
		}
		w.batch = domain.NewGUID()
		return table.each(w.edit)
	})
}

// DismissRepeats declares topics to be no repeats, or with dismissed false has them offered again.
func (s *Store) DismissRepeats(ctx context.Context, actor domain.Actor, projectID string, refs []domain.TopicRef, dismissed bool) error {
	return s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.mayAnswer(len(refs), "dismiss repeats"); err != nil {
			return err
		}
		table, err := w.lay(refs)
		if err != nil {
			return err
		}
		var ids, changed []int64
		for _, ref := range refs {
			t, err := table.live(ref)
			if err != nil {
				return err
			}
			ids = append(ids, t.ID)
		}
		kind, statement := domain.RepeatRecalled, "DELETE FROM dismissed_repeats WHERE topic_id = ANY(?) RETURNING topic_id"
		if dismissed {
			kind, statement = domain.RepeatDismissed, "INSERT INTO dismissed_repeats SELECT unnest(?::bigint[]) ON CONFLICT DO NOTHING RETURNING topic_id"
		}
		if err := w.tx.NewRaw(statement, pgdialect.Array(ids)).Scan(ctx, &changed); err != nil {
			return err
		}
		for _, t := range table.before {
			if slices.Contains(changed, t.ID) {
				w.logAbout(t, domain.Event{Kind: kind})
			}
		}
		return nil
	})
}

// DismissedRepeats lists a page of the topics that were declared no repeats, latest first, and counts them all.
func (s *Store) DismissedRepeats(ctx context.Context, actor domain.Actor, projectID string, skip, top int) (topics []*domain.Topic, total int, err error) {
	err = s.read(ctx, actor, projectID, func(r *reader) error {
		dismissed := func() *bun.SelectQuery {
			return r.live(r.selectTopics()).Where("t.id IN (SELECT topic_id FROM dismissed_repeats)")
		}
		if err := dismissed().ColumnExpr("count(*)").Scan(ctx, &total); err != nil {
			return err
		}
		topics, err = r.scanTopics(r.query(dismissed().OrderExpr("t.number DESC"), topicFields, domain.Query{Skip: skip, Top: &top}, "t.id"))
		return err
	})
	return topics, total, err
}
