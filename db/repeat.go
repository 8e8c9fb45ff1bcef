package db

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// mostNamed is how many of a repeat's elements are looked up in the models.
const mostNamed = 10

func init() { saveSteps = append(saveSteps, (*writer).saveSets) }

func (w *writer) saveSets(puts []put) error {
	var stale, ids, keys, cameras []int64
	var defining []bool
	for _, p := range puts {
		sets := p.after.ElementSets()
		if p.before != nil {
			if slices.EqualFunc(p.before.ElementSets(), sets, func(a, b domain.ElementSet) bool {
				return a.Key == b.Key && a.Defining == b.Defining && a.Camera == b.Camera
			}) {
				continue
			}
			stale = append(stale, p.after.ID)
		}
		for _, set := range sets {
			ids, keys, defining, cameras = append(ids, p.after.ID), append(keys, set.Key), append(defining, set.Defining), append(cameras, set.Camera)
		}
	}
	if len(stale) > 0 {
		if _, err := w.tx.ExecContext(w.ctx, "DELETE FROM topic_sets WHERE topic_id = ANY(?)", pgdialect.Array(stale)); err != nil {
			return err
		}
	}
	if len(ids) == 0 {
		return nil
	}
	_, err := w.tx.ExecContext(w.ctx, `
		INSERT INTO topic_sets (project_id, topic_id, key, defining, camera, position)
		SELECT ?, * FROM unnest(?::bigint[], ?::bigint[], ?::boolean[], ?::bigint[]) WITH ORDINALITY`,
		w.project.ID, pgdialect.Array(ids), pgdialect.Array(keys), pgdialect.Array(defining), pgdialect.Array(cameras))
	return err
}

// sightings returns, oldest first, the live topics that have a set whose key the query selects, once.
func (r *reader) sightings(keys any) ([]domain.Sighting, error) {
	var rows []struct {
		Number, Key, Camera           int64
		GUID                          string `bun:"guid"`
		Title, State, Status, Related string
		RestrictedTo                  []string `bun:",array"`
		File                          string
		Defining, Dismissed           bool
	}
	// OFFSET 0 fixes the order of the joins. Until a large import is analysed, the planner's own can be quadratic.
	if err := r.live(r.tx.NewSelect().TableExpr(`(?) AS wanted (key),
		LATERAL (SELECT * FROM topic_sets WHERE project_id = ? AND key = wanted.key OFFSET 0) AS s,
		LATERAL (SELECT * FROM topics WHERE id = s.topic_id OFFSET 0) AS t`, keys, r.project.ID)).
		ColumnExpr("t.number, t.guid, t.title, t.state, t.status, t.restricted_to, t.details ->> 'related' AS related, s.key, s.camera, s.defining").
		ColumnExpr("(SELECT e.batch FROM events AS e WHERE e.topic_id = t.id ORDER BY e.topic_id, e.number LIMIT 1) AS file").
		ColumnExpr("EXISTS (SELECT FROM dismissed_repeats AS d WHERE d.topic_id = t.id) AS dismissed").
		OrderExpr("t.number, s.position").Scan(r.ctx, &rows); err != nil {
		return nil, err
	}
	var sightings []domain.Sighting
	for i, row := range rows {
		if i == 0 || rows[i-1].Number != row.Number {
			t := &domain.Topic{GUID: row.GUID, Number: row.Number, Title: row.Title, Status: row.Status, Own: domain.Own{State: row.State, RestrictedTo: row.RestrictedTo}}
			if t.ProjectID = r.project.ID; row.Related != "" {
				if err := json.Unmarshal([]byte(row.Related), &t.Related); err != nil {
					return nil, err
				}
			}
			sightings = append(sightings, domain.Sighting{Topic: t, File: row.File, Dismissed: row.Dismissed})
		}
		last := &sightings[len(sightings)-1]
		last.Sets = append(last.Sets, domain.ElementSet{Key: row.Key, Defining: row.Defining, Camera: row.Camera})
	}
	return sightings, nil
}

// RepeatQuery chooses among the offers.
type RepeatQuery struct {
	// Topic, if set, keeps those in which it is the later or the earlier topic.
	Topic *domain.Topic
	// Import, if not 0, keeps those for the topics that this import created.
	Import int64
	// Only the page from Skip, of up to Top offers, gets whole topics and their elements.
	Skip, Top int
}

// Repeats lists the offers to merge or link, the most pressing first. page is a part of all.
func (s *Store) Repeats(ctx context.Context, actor domain.Actor, projectID string, q RepeatQuery) (page, all []domain.Repeat, err error) {
	err = s.readTogether(ctx, actor, projectID, func(r *reader) error {
		if all, err = r.repeats(q); err != nil {
			return err
		}
		page = all[min(q.Skip, len(all)):]
		page = page[:min(q.Top, len(page))]
		return r.fillRepeats(page)
	})
	return page, all, err
}

func (r *reader) repeats(q RepeatQuery) ([]domain.Repeat, error) {
	keys := bun.SafeQuery("SELECT key FROM topic_sets WHERE project_id = ? GROUP BY key HAVING count(*) > 1", r.project.ID)
	if q.Topic != nil {
		keys = bun.SafeQuery("SELECT key FROM topic_sets WHERE topic_id = ?", q.Topic.ID)
	}
	sightings, err := r.sightings(keys)
	if err != nil {
		return nil, err
	}
	imported := map[int64]bool{}
	for _, s := range sightings {
		if q.Import != 0 && s.File == importBatch(q.Import) {
			imported[s.Topic.Number] = true
		}
	}
	repeats := slices.DeleteFunc(r.project.FindRepeats(sightings), func(repeat domain.Repeat) bool {
		return q.Import != 0 && !imported[repeat.Topic.Number] ||
			q.Topic != nil && repeat.Topic.Number != q.Topic.Number && repeat.Earlier.Number != q.Topic.Number
	})
	// A topic's own offer comes before those of the topics that repeat it.
	if i := slices.IndexFunc(repeats, func(repeat domain.Repeat) bool { return q.Topic != nil && repeat.Topic.Number == q.Topic.Number }); i > 0 {
		repeats = slices.Concat(repeats[i:i+1], repeats[:i], repeats[i+1:])
	}
	return repeats, nil
}

func (r *reader) fillRepeats(repeats []domain.Repeat) error {
	if len(repeats) == 0 {
		return nil
	}
	var guids []string
	for _, repeat := range repeats {
		guids = append(guids, repeat.Topic.GUID, repeat.Earlier.GUID)
	}
	topics, err := r.byGUID(guids)
	if err != nil {
		return err
	}
	var elements []*domain.Element
	for i := range repeats {
		repeat := &repeats[i]
		repeat.Topic, repeat.Earlier = topics[repeat.Topic.GUID], topics[repeat.Earlier.GUID]
		for _, set := range repeat.Topic.ElementSets() {
			if set.Key != repeat.Key {
				continue
			}
			repeat.Count, repeat.Elements = len(set.IDs), make([]domain.Element, min(len(set.IDs), mostNamed))
			for j := range repeat.Elements {
				repeat.Elements[j].GlobalID = set.IDs[j]
				elements = append(elements, &repeat.Elements[j])
			}
		}
	}
	return r.nameElements(elements)
}

// nameElements fills in what the latest models say of elements that have only their GlobalID.
func (r *reader) nameElements(elements []*domain.Element) error {
	if len(elements) == 0 {
		return nil
	}
	ids := make([]string, len(elements))
	for i, e := range elements {
		ids[i] = e.GlobalID
	}
	var found []domain.Element
	if err := r.tx.NewRaw(`
		SELECT e.global_id, e.class, e.name, e.storey FROM elements AS e JOIN models AS m ON m.latest = e.revision_id
		WHERE m.project_id = ? AND e.global_id = ANY(?::text[]) ORDER BY e.revision_id`, r.project.ID, pgdialect.Array(ids)).Scan(r.ctx, &found); err != nil {
		return err
	}
	known := map[string]domain.Element{}
	for _, e := range found {
		known[e.GlobalID] = e
	}
	for _, e := range elements {
		if named, ok := known[e.GlobalID]; ok {
			*e = named
		}
	}
	return nil
}
