package db_test

import (
	"testing"

	"bcfhub/domain"
)

func TestPinsNameTheState(t *testing.T) {
	s := newScene(t)
	waiting := domain.State{Name: "Waiting", Status: "Open", Category: domain.CategoryActive}
	wantCode(t, s.reform(t, func(p *domain.Project) (domain.Reform, error) {
		return p.SetWorkflow([]domain.StateEntry{{State: waiting}}, false)
	}), "")
	topic := domain.Topic{Title: "Duct", Viewpoints: []domain.Viewpoint{{Selection: []domain.Component{{IfcGUID: "0Duct00000000000000000"}}}}}
	topic.Enter(waiting)
	s.raise(t, topic)
	pins, _, err := s.Pins(t.Context(), s.viewer, s.project, domain.Expr{}, 1)
	wantCode(t, err, "")
	wantSame(t, "the pin", []any{pins[0].Status, pins[0].Category}, []any{"Waiting", domain.CategoryActive})
}
