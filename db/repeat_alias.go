package db

import (
	"context"
	"slices"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// A merged topic's GUID and number lead to the topic that holds it now.

func init() { saveSteps = append(saveSteps, (*writer).guardMerged) }

// alias is the merges from a merged topic to the one that holds it now.
type alias []*mergeRow

func (a alias) path() domain.MergePath {
	path := make(domain.MergePath, len(a))
	for i, row := range a {
		path[i] = row.merger
	}
	return path
}

func (a alias) keptGUID() string { return a[len(a)-1].IntoGUID }

// aliases follows the merges that q selects to their ends, and returns them by the merged topic's GUID.
func (r *reader) aliases(q *bun.SelectQuery) (map[string]alias, error) {
	first, err := r.scanMerges(q)
	if err != nil {
		return nil, err
	}
	byTopic := map[int64]*mergeRow{}
	for rows := first; len(rows) > 0; {
		for _, row := range rows {
			byTopic[row.TopicID] = row
		}
		var next []int64
		for _, row := range rows {
			if byTopic[row.IntoID] == nil {
				next = append(next, row.IntoID)
			}
		}
		if rows, err = r.scanMerges(r.selectMerges().Where("m.topic_id = ANY(?::bigint[])", pgdialect.Array(next))); err != nil {
			return nil, err
		}
	}
	aliases := map[string]alias{}
	for _, start := range first {
		// The bound is for a read outside a transaction, which may see a merge and its reverse.
		for row := start; row != nil && len(aliases[start.GUID]) < len(byTopic); row = byTopic[row.IntoID] {
			aliases[start.GUID] = append(aliases[start.GUID], row)
		}
	}
	return aliases, nil
}

// aliasOf is NotFound unless ref names a merged topic.
func (r *reader) aliasOf(ref domain.TopicRef) (alias, error) {
	aliases, err := r.aliases(r.filter(r.selectMerges(), topicFields, ref.Filter()))
	if err != nil {
		return nil, err
	}
	for _, a := range aliases {
		return a, nil
	}
	return nil, errNoTopic(ref)
}

// keptTopic loads the live topic that holds the merged one which ref names.
func (r *reader) keptTopic(ref domain.TopicRef) (*domain.Topic, error) {
	a, err := r.aliasOf(ref)
	if err != nil {
		return nil, err
	}
	topics, err := r.byGUID([]string{a.keptGUID()})
	if err != nil {
		return nil, err
	}
	if kept := topics[a.keptGUID()]; kept != nil && kept.Deleted.IsZero() {
		return kept, nil
	}
	return nil, errNoTopic(ref)
}

// keptID is keptTopic's ID, with the path that gives the merged topic's names for its parts.
func (r *reader) keptID(ref domain.TopicRef) (int64, domain.MergePath, error) {
	a, err := r.aliasOf(ref)
	if err != nil {
		return 0, nil, err
	}
	id := a[len(a)-1].IntoID
	if live, err := r.live(r.selectTopics()).Where("t.id = ?", id).Exists(r.ctx); err != nil {
		return 0, nil, err
	} else if !live {
		return 0, nil, errNoTopic(ref)
	}
	return id, a.path(), nil
}

// asKnownBy gives a topic's parts the GUIDs that a tool expects which asks for it by ref.
func (r *reader) asKnownBy(ref domain.TopicRef, t *domain.Topic) (*domain.Topic, error) {
	if ref.Names(t) {
		return t, nil
	}
	a, err := r.aliasOf(ref)
	return a.path().Down(t), err
}

// editThrough is EditTopic for a ref that names a topic which is merged into kept.
func (w *writer) editThrough(ref domain.TopicRef, kept *domain.Topic, whole bool, change func(*domain.Topic) error) (*domain.Topic, error) {
	a, err := w.aliasOf(ref)
	if err != nil {
		return nil, err
	}
	topics, err := w.load(a[0].GUID)
	if err != nil {
		return nil, err
	}
	merged := topics[a[0].GUID]
	missed, err := w.reader.events(domain.Query{Filter: domain.And(
		domain.Compare("topic_number", domain.OpEq, merged.Number), domain.Compare("kind", domain.OpEq, string(domain.TopicUpdated)),
		domain.Or(domain.Compare("author", domain.OpNe, w.actor.User.Email), domain.Compare("source", domain.OpNe, string(w.actor.Source))),
	)})
	if err != nil {
		return nil, err
	}
	landing, err := a.path().Edit(merged, kept, whole, missed, func(t *domain.Topic) error {
		if err := change(t); err != nil || t.Deleted.IsZero() {
			return err
		}
		return w.project.Access.Check(kept, domain.Event{Kind: domain.TopicDeleted})
	})
	if err != nil {
		return nil, err
	}
	if landing.Merged != merged {
		for _, e := range domain.Diff(merged, landing.Merged) {
			if err := w.project.Access.Check(kept, e); err != nil {
				return nil, err
			}
			if err := landing.Merged.CheckEvent(e); err != nil {
				return nil, err
			}
			landing.Merged.Stamp(e, w.actor.User.Email, w.now)
		}
		w.putQuietly(merged, landing.Merged)
	}
	if err := w.edit(kept, landing.Kept); err != nil {
		return nil, err
	}
	return landing.Reply(), w.saveMergers(a)
}

// putQuietly stores a change to a merged topic. It makes no event, since nobody sees that topic.
func (w *writer) putQuietly(before, after *domain.Topic) {
	after.Number, after.Record, after.RestrictedTo = before.Number, before.Record, before.RestrictedTo
	w.project.SettleState(after)
	w.puts = append(w.puts, put{before, after})
}

// saveMergers stores those of the merges that have brought more since they were read.
func (w *writer) saveMergers(rows []*mergeRow) error {
	var ids []int64
	var bodies []string
	for _, row := range rows {
		if body := domain.JSONText(row.merger); body != row.Body {
			row.Body, ids, bodies = body, append(ids, row.ID), append(bodies, body)
		}
	}
	if len(ids) == 0 {
		return nil
	}
	_, err := w.tx.ExecContext(w.ctx, `
		UPDATE merges AS m SET body = sent.body::json FROM unnest(?::bigint[], ?::text[]) AS sent (id, body) WHERE m.id = sent.id`,
		pgdialect.Array(ids), pgdialect.Array(bodies))
	return err
}

// guardMerged keeps a merged topic from being restored beside the one that holds its thread, and
// gives it each new restriction of that one.
func (w *writer) guardMerged(puts []put) error {
	var restored []*domain.Topic
	var restricted []int64
	for _, p := range puts {
		if p.before != nil && p.after.Deleted.IsZero() {
			restored = append(restored, p.before)
		}
		if p.before != nil && !slices.Equal(p.before.RestrictedTo, p.after.RestrictedTo) {
			restricted = append(restricted, p.after.ID)
		}
	}
	if rows, err := w.mergesOf(restored); err != nil {
		return err
	} else if len(rows) > 0 {
		return domain.Errorf(domain.Conflict, "#%d was merged into another topic. To bring it back, undo the merge.", rows[0].Number)
	}
	for len(restricted) > 0 {
		var rows []struct {
			ID       int64
			Was, Now []string `bun:",array"`
		}
		if err := w.tx.NewRaw(`
			UPDATE topics AS t SET restricted_to = kept.restricted_to FROM merges AS m, topics AS kept, topics AS old
			WHERE m.into_id = ANY(?) AND t.id = m.topic_id AND kept.id = m.into_id AND old.id = t.id
			RETURNING t.id, old.restricted_to AS was, t.restricted_to AS now`, pgdialect.Array(restricted)).Scan(w.ctx, &rows); err != nil {
			return err
		}
		restricted = nil
		var followed []put
		for _, row := range rows {
			restricted = append(restricted, row.ID)
			followed = append(followed, put{
				before: &domain.Topic{Own: domain.Own{RestrictedTo: row.Was}},
				after:  &domain.Topic{Own: domain.Own{RestrictedTo: row.Now}, Record: domain.Record{ID: row.ID}},
			})
		}
		if err := w.saveSight(followed); err != nil {
			return err
		}
	}
	return nil
}

// mergedAmong returns, for those of the GUIDs that are merged topics', that of the topic which holds each.
func (r *reader) mergedAmong(guids []string) (map[string]string, error) {
	if len(guids) == 0 {
		return nil, nil
	}
	aliases, err := r.aliases(r.selectMerges().Where("t.guid = ANY(?::text[])", pgdialect.Array(guids)))
	kept := make(map[string]string, len(aliases))
	for guid, a := range aliases {
		kept[guid] = a.keptGUID()
	}
	return kept, err
}

// MergedInto returns, for those of the GUIDs that are merged topics', that of the topic which holds each.
func (s *Store) MergedInto(ctx context.Context, actor domain.Actor, projectID string, guids []string) (map[string]string, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	return r.mergedAmong(guids)
}
