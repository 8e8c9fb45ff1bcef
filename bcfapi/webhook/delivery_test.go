package webhook

import (
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"bcfhub/db"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
)

var operator = domain.Operator()

// scene is a project with a webhook to a receiver.
type scene struct {
	*db.Store
	*receiver
	jobs    *db.Jobs
	project string
	hook    domain.Webhook
}

func got[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func newScene(t *testing.T, format domain.WebhookFormat, status int32, events ...domain.EventKind) scene {
	t.Parallel()
	s := scene{Store: dbtest.New(t), receiver: newReceiver(t, status)}
	s.jobs = s.Jobs(db.JobConfig{Post: NewPoster("https://hub.example.org", loopback).Post})
	s.project = got(s.CreateProject(t.Context(), operator, "Tower"))(t).ID
	s.raise(t, domain.Topic{Title: "From before"})
	s.hook = got(s.SaveWebhook(t.Context(), operator, s.project, domain.Webhook{URL: s.url, Format: format, Events: events}))(t)
	return s
}

func (s scene) raise(t *testing.T, topic domain.Topic) *domain.Topic {
	return got(s.CreateTopic(t.Context(), operator, s.project, &topic))(t)
}

// runUntil starts a node, and stops it when the log's states, newest first, are those wanted.
func (s scene) runUntil(t *testing.T, want ...domain.DeliveryState) []domain.Delivery {
	t.Helper()
	defer got(s.jobs.Start(t.Context()))(t)()
	for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(50 * time.Millisecond) {
		log := got(s.Deliveries(t.Context(), operator, s.project, s.hook.ID, 0, 100))(t)
		if slices.EqualFunc(log, want, func(d domain.Delivery, state domain.DeliveryState) bool { return d.State == state }) {
			return log
		}
		if time.Now().After(deadline) {
			t.Fatalf("the log is %+v, want %v", log, want)
		}
	}
}

func TestADeliverySurvivesFailureAndRestart(t *testing.T) {
	s := newScene(t, domain.WebhookJSON, http.StatusServiceUnavailable, domain.TopicCreated)
	topic := s.raise(t, domain.Topic{Title: "Duct", Comments: []domain.Comment{{Text: "Not asked for"}}})
	first := s.runUntil(t, domain.DeliveryRetrying)[0].Attempts[0]
	if wait := first.RetryAt.Sub(first.At); first.Status != http.StatusServiceUnavailable || wait < 5*time.Second || wait > 6*time.Second {
		t.Errorf("the first attempt is %+v", first)
	}
	s.status.Store(http.StatusOK)
	delivery := s.runUntil(t, domain.DeliveryDelivered)[0]
	got(s.Resend(t.Context(), operator, s.project, s.hook.ID, delivery.ID))(t)
	if attempts := s.runUntil(t, domain.DeliveryDelivered)[0].Attempts; len(attempts) != 3 || len(s.arrivals) != 3 {
		t.Fatalf("%d arrived of %+v", len(s.arrivals), attempts)
	}
	verifier := got(standard.NewWebhook(s.hook.Secret))(t)
	for range 3 {
		a := <-s.arrivals
		if err := verifier.Verify(a.body, a.header); err != nil || a.header.Get("webhook-id") != delivery.ID {
			t.Errorf("%v: %v", err, a.header)
		}
		if verifier.Verify(append(a.body, ' '), a.header) == nil {
			t.Error("the signature fits another body")
		}
		var payload envelope
		if err := json.Unmarshal(a.body, &payload); err != nil || payload.Type != domain.TopicCreated || payload.Data.Topic.GUID != topic.GUID {
			t.Errorf("%v: %s", err, a.body)
		}
	}
}

func TestRestrictedTopicsStayOut(t *testing.T) {
	s, ctx := newScene(t, domain.WebhookJSON, http.StatusOK, domain.TopicCreated), t.Context()
	legal := []string{got(s.SaveTeam(ctx, operator, s.project, domain.Roster{Name: "Legal"}))(t).ID}
	claim := s.raise(t, domain.Topic{Title: "Claim", Own: domain.Own{RestrictedTo: legal}})
	later := s.raise(t, domain.Topic{Title: "Claim, restricted later"})
	s.raise(t, domain.Topic{Title: "Duct", Related: []string{claim.GUID}})
	if err := s.jobs.CatchUp(ctx); err != nil {
		t.Fatal(err)
	}
	got(s.RestrictTopic(ctx, operator, s.project, domain.ByNumber(later.Number), legal))(t)
	s.runUntil(t, domain.DeliveryDelivered, domain.DeliveryWithheld)
	if body := string((<-s.arrivals).body); len(s.arrivals) > 0 || !strings.Contains(body, "Duct") || strings.Contains(body, claim.GUID) {
		t.Errorf("%d more than %s", len(s.arrivals), body)
	}
}

func TestAChatGetsOneMessageForABulkEdit(t *testing.T) {
	s := newScene(t, domain.WebhookSlack, http.StatusOK, domain.TopicUpdated)
	for range 4 {
		s.raise(t, domain.Topic{Title: "Duct"})
	}
	got(s.BulkEdit(t.Context(), operator, s.project, domain.Expr{}, domain.Bulk{AddLabels: []string{"MEP"}}))(t)
	s.runUntil(t, domain.DeliveryDelivered)
	if body := string((<-s.arrivals).body); !strings.Contains(body, "changed 5 topics") {
		t.Error(body)
	}
}

func TestGonePausesTheWebhook(t *testing.T) {
	s, ctx := newScene(t, domain.WebhookTeams, http.StatusGone, domain.TopicCreated), t.Context()
	got(s.PingWebhook(ctx, operator, s.project, s.hook.ID))(t)
	s.runUntil(t, domain.DeliveryFailed)
	if _, err := s.PingWebhook(ctx, operator, s.project, s.hook.ID); domain.CodeOf(err) != domain.Conflict {
		t.Errorf("a test of the paused webhook: %v", err)
	}
	s.raise(t, domain.Topic{Title: "While paused"})
	s.status.Store(http.StatusOK)
	got(s.SaveWebhook(ctx, operator, s.project, s.hook))(t)
	s.raise(t, domain.Topic{Title: "Resumed"})
	s.runUntil(t, domain.DeliveryDelivered, domain.DeliveryFailed)
}

func TestWebhooksAreCheckedAndForCoordinators(t *testing.T) {
	s, ctx := newScene(t, "", http.StatusOK, domain.TopicCreated), t.Context()
	for _, bad := range []domain.Webhook{
		{URL: "not a URL", Events: s.hook.Events}, {URL: "mailto:a@example.org", Events: s.hook.Events}, {URL: s.url + "\x00", Events: s.hook.Events},
		{URL: s.url}, {URL: s.url, Events: []domain.EventKind{"topic.made"}}, {URL: s.url, Events: s.hook.Events, Format: "xml"},
	} {
		if _, err := s.SaveWebhook(ctx, operator, s.project, bad); domain.CodeOf(err) != domain.Invalid {
			t.Errorf("%+v: got %v", bad, err)
		}
	}
	readOnly := operator
	readOnly.ReadOnly = true
	if _, err := s.Webhooks(ctx, readOnly, s.project); domain.CodeOf(err) != domain.Forbidden {
		t.Errorf("a read-only key reads the secrets: %v", err)
	}
	other := got(s.CreateProject(ctx, operator, "Other"))(t).ID
	if _, err := s.Deliveries(ctx, operator, other, s.hook.ID, 0, 1); domain.CodeOf(err) != domain.NotFound {
		t.Errorf("another project reaches the log: %v", err)
	}
}
