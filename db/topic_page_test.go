package db_test

import (
	"fmt"
	"math"
	"testing"

	"bcfhub/domain"
)

func TestPagesOfAListAndOfASearch(t *testing.T) {
	s := newScene(t)
	for _, title := range []string{"duct e", "duct d", "duct c", "duct b", "duct a", "beam"} {
		s.raise(t, domain.Topic{Title: title})
	}
	filters := []domain.Expr{got(domain.Search("duct"))(t), domain.Compare("title", domain.OpContains, "duct")}
	for _, filter := range filters {
		for _, c := range []struct {
			page  int
			order []domain.Order
			want  string
		}{
			{1, nil, "[1 2]"}, {2, nil, "[3 4]"}, {3, nil, "[5]"}, {4, nil, "[5]"}, {math.MaxInt, nil, "[5]"}, {0, nil, "[1 2]"}, {-1, nil, "[1 2]"},
			{1, []domain.Order{{Field: "title"}}, "[5 4]"}, {2, []domain.Order{{Field: "priority", Desc: true}}, "[3 2]"},
		} {
			topics, total, err := s.TopicPage(t.Context(), s.viewer, s.project, domain.Query{Filter: filter, Order: c.order}, c.page, 2)
			var numbers []int64
			for _, topic := range topics {
				numbers = append(numbers, topic.Number)
			}
			if err != nil || total != 5 || fmt.Sprint(numbers) != c.want {
				t.Errorf("%+v, %+v: got %v of %d, %v", filter, c, numbers, total, err)
			}
		}
	}
	none := domain.Query{Filter: got(domain.Search("pipe"))(t)}
	if topics, total, err := s.TopicPage(t.Context(), s.viewer, s.project, none, 2, 2); err != nil || total != 0 || len(topics) != 0 {
		t.Errorf("a search without hits gives %v of %d, %v", topics, total, err)
	}
}
