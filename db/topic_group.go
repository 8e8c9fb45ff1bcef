package db

import (
	"context"
	"slices"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

func init() {
	topicFields["element_count"] = queryField{kind: domain.KindNumber, internal: true, sql: "SELECT count(*) FROM topic_elements AS own WHERE own.topic_id = t.id"}
}

// GroupQuery chooses among the groups.
type GroupQuery struct {
	// Topic, if set, keeps the groups that it is in.
	Topic     *domain.Topic
	Skip, Top int
	// Topics is how many of each group's topics to load.
	Topics int
}

// Groups lists a page of the suggested groups, largest first, and counts them all. Of elements
// that have the very same topics, one stands for the others.
func (s *Store) Groups(ctx context.Context, actor domain.Actor, projectID string, q GroupQuery) (groups []domain.TopicGroup, total int, err error) {
	err = s.readTogether(ctx, actor, projectID, func(r *reader) error {
		var rows []struct {
			GlobalID string
			Numbers  []int64  `bun:",array"`
			People   []string `bun:",array"`
			Total    int
		}
		if err := r.tx.NewRaw(`
			SELECT *, count(*) OVER () AS total FROM (
				SELECT min(global_id) AS global_id, numbers, people FROM (?) AS shared GROUP BY numbers, people
			) AS groups ORDER BY cardinality(numbers) DESC, numbers LIMIT ? OFFSET ?`, r.sharedElements(q.Topic), q.Top, q.Skip).Scan(ctx, &rows); err != nil {
			return err
		}
		groups = make([]domain.TopicGroup, len(rows))
		elements := make([]*domain.Element, len(rows))
		var wanted []int64
		for i, row := range rows {
			groups[i] = domain.TopicGroup{Element: domain.Element{GlobalID: row.GlobalID}, Size: len(row.Numbers), Assignees: row.People}
			rows[i].Numbers = row.Numbers[:min(q.Topics, len(row.Numbers))]
			elements[i], wanted, total = &groups[i].Element, append(wanted, rows[i].Numbers...), row.Total
		}
		if len(wanted) > 0 {
			topics, err := r.scanTopics(r.live(r.selectTopics()).Where("t.number = ANY(?)", pgdialect.Array(wanted)).OrderExpr("t.number"))
			if err != nil {
				return err
			}
			for i, row := range rows {
				for _, number := range row.Numbers {
					at, _ := slices.BinarySearchFunc(topics, number, func(t *domain.Topic, n int64) int { return int(t.Number - n) })
					groups[i].Topics = append(groups[i].Topics, topics[at])
				}
			}
		}
		return r.nameElements(elements)
	})
	return groups, total, err
}

// sharedElements selects each element that has a group, with its topics' numbers and assignees. It
// looks topics and elements up by key, where a join would be quadratic until a large import is analysed.
func (r *reader) sharedElements(of *domain.Topic) *bun.SelectQuery {
	unsettled := func(among string) *bun.SelectQuery {
		return r.live(r.tx.NewSelect().TableExpr(among + " AS t")).Where("t.settled IS NULL").ColumnExpr("t.number, t.assigned_to")
	}
	q := r.tx.NewSelect().GroupExpr("global_id").Having("count(*) >= ?", domain.MinGroup).
		ColumnExpr("global_id, array_agg(t.number ORDER BY t.number) AS numbers, array_agg(DISTINCT t.assigned_to) AS people")
	if of == nil {
		topics := unsettled("topics").ColumnExpr("ARRAY(SELECT global_id FROM topic_elements WHERE topic_id = t.id LIMIT ?) AS ids", domain.MaxGroupElements+1)
		return q.TableExpr("(? OFFSET 0) AS t, unnest(t.ids) AS global_id", topics).Where("cardinality(t.ids) <= ?", domain.MaxGroupElements)
	}
	topic := unsettled("(SELECT * FROM topics WHERE id = x.topic_id OFFSET 0)").
		Where("NOT EXISTS (SELECT FROM topic_elements WHERE topic_id = t.id OFFSET ?)", domain.MaxGroupElements)
	return q.TableExpr("topic_elements AS x, LATERAL (? OFFSET 0) AS t", topic).
		Where("x.project_id = ? AND x.global_id = ANY(?::text[])", r.project.ID, pgdialect.Array(of.LinkedElements())).
		Having("bool_or(t.number = ?)", of.Number)
}

// Group returns the unsettled topics of an element, however few, and up to limit of them.
func (s *Store) Group(ctx context.Context, actor domain.Actor, projectID, globalID string, limit int) (*domain.TopicGroup, error) {
	group := &domain.TopicGroup{Element: domain.Element{GlobalID: globalID}}
	err := s.readTogether(ctx, actor, projectID, func(r *reader) (err error) {
		members := r.project.InGroup(globalID)
		if err := r.matching(members).
			ColumnExpr("count(*), array_agg(DISTINCT t.assigned_to)").Scan(ctx, &group.Size, pgdialect.Array(&group.Assignees)); err != nil {
			return err
		}
		if group.Topics, err = r.topics(domain.Query{Filter: members, Top: &limit}); err != nil {
			return err
		}
		return r.nameElements([]*domain.Element{&group.Element})
	})
	return group, err
}
