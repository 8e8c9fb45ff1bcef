package db_test

import (
	"slices"
	"testing"

	"bcfhub/db"
	"bcfhub/domain"
)

// hook adds a webhook. No job runs, so its deliveries are queued and never sent.
func (s scene) hook(t *testing.T, format domain.WebhookFormat, events ...domain.EventKind) string {
	t.Helper()
	return got(s.SaveWebhook(t.Context(), s.coordinator, s.project, domain.Webhook{URL: "https://hooks.example/bcf", Format: format, Events: events}))(t).ID
}

// queued lists the kinds of a webhook's deliveries, oldest first.
func (s scene) queued(t *testing.T, hook string) (kinds []domain.EventKind) {
	t.Helper()
	wantCode(t, s.Jobs(db.JobConfig{}).CatchUp(t.Context()), "")
	for _, d := range slices.Backward(got(s.Deliveries(t.Context(), s.coordinator, s.project, hook, 0, 50))(t)) {
		kinds = append(kinds, d.Kind)
	}
	return kinds
}

func TestRenamingATeamIsOneMessageInAChat(t *testing.T) {
	s := newScene(t)
	team := s.team(t, "MEP")
	for range 3 {
		s.raise(t, domain.Topic{Title: "Duct", AssignedTo: team.Name})
	}
	hook := s.hook(t, domain.WebhookSlack, domain.TopicUpdated)
	team.Name = "Services"
	got(s.SaveTeam(t.Context(), s.coordinator, s.project, team))(t)
	wantSame(t, "deliveries", s.queued(t, hook), []domain.EventKind{domain.WebhookBatch})
}
