package views

import (
	"strings"
	"testing"
	"time"

	"github.com/a-h/templ"

	"bcfhub/domain"
)

func TestACopiedCellIsTheCellItself(t *testing.T) {
	now := time.Date(2030, 6, 1, 12, 0, 0, 0, time.UTC)
	project := &domain.Project{ID: "p", Extensions: domain.DefaultExtensions()}
	ctx := WithFrame(t.Context(), &Frame{Project: project, Zone: time.UTC, Now: now})
	html := func(c templ.Component) string {
		var text strings.Builder
		if err := c.Render(ctx, &text); err != nil {
			t.Fatal(err)
		}
		return text.String()
	}
	list := TopicList{Values: map[string]map[int64]string{"floor": {1: "Roof", 2: "Cellar"}}}
	late := now.AddDate(0, 0, -3)
	for i, topic := range []*domain.Topic{
		{}, {Status: "Open", Due: late}, {Status: "Closed", Due: late}, {Status: "Open", Own: domain.Own{State: "Waiting"}}, {Priority: "High"},
		{Type: "Clash"}, {Stage: "Design"}, {AssignedTo: "a"}, {AssignedTo: "a", Own: domain.Own{CoAssignees: []string{"b"}}},
		{CreatedBy: "c"}, {Created: late}, {Record: domain.Record{Changed: now}}, {Own: domain.Own{Discipline: "Fire"}},
	} {
		topic.Number = int64(i)
		for _, column := range project.Columns() {
			own := tableCell(list, topic, column)
			if copied := html(repeated(piece{column.Param, cellValue(ctx, list, topic, column)}, own)); copied != html(own) {
				t.Errorf("topic %d, %s: got %s, want %s", i, column.Param, copied, html(own))
			}
		}
	}
}
