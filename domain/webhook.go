package domain

import (
	"net/url"
	"slices"
	"strings"
	"time"
)

// WebhookFormat is the shape of a webhook's payloads.
type WebhookFormat string

// The formats.
const (
	WebhookJSON  WebhookFormat = "json"
	WebhookSlack WebhookFormat = "slack"
	WebhookTeams WebhookFormat = "teams"
)

// The kinds of delivery that are not an event of the log.
const (
	// WebhookPing is the test message.
	WebhookPing EventKind = "webhook.ping"
	// WebhookBatch is one chat message for all the events of a Batch.
	WebhookBatch EventKind = "topics.changed"
)

// WebhookEvents are the kinds of event that a webhook can ask for.
var WebhookEvents = []EventKind{
	TopicCreated, TopicUpdated, TopicDeleted, TopicRestored, CommentCreated, CommentUpdated, CommentDeleted,
	ViewpointCreated, ViewpointUpdated, ViewpointDeleted, ProjectUpdated, MemberUpdated,
	ElementsChanged, ElementsUnchanged, CheckConfirmed, CheckReopened,
}

// Webhook posts a project's events to a URL.
type Webhook struct {
	ID     string
	URL    string
	Format WebhookFormat
	Events []EventKind
	// Secret signs the payloads. It has the form that Standard Webhooks gives it.
	Secret  string
	Paused  bool
	Created time.Time
	// Latest is the state of the newest delivery, if any.
	Latest DeliveryState
}

// Host is the part of the URL that is fit to show: a chat's URL is its password.
func (h Webhook) Host() string {
	u, err := url.Parse(h.URL)
	if err != nil {
		return ""
	}
	return u.Host
}

// Check tidies the settings and refuses those that cannot work.
func (h *Webhook) Check() error {
	h.URL = strings.TrimSpace(h.URL)
	if err := CheckText("The URL", h.URL, 2000); err != nil {
		return err
	}
	if u, err := url.Parse(h.URL); err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Hostname() == "" {
		return Errorf(Invalid, "%.100q is not a web address. Write it like https://example.org/hooks/bcf.", h.URL)
	}
	if h.Format == "" {
		h.Format = WebhookJSON
	}
	if !slices.Contains([]WebhookFormat{WebhookJSON, WebhookSlack, WebhookTeams}, h.Format) {
		return Errorf(Invalid, "There is no format %.100q. Choose json, slack or teams.", h.Format)
	}
	if len(h.Events) == 0 {
		return Errorf(Invalid, "Choose at least one event, such as %s.", TopicCreated)
	}
	for _, kind := range h.Events {
		if !slices.Contains(WebhookEvents, kind) {
			return Errorf(Invalid, "There is no event %.100q. Choose from %v.", kind, WebhookEvents)
		}
	}
	h.Events = slices.DeleteFunc(slices.Clone(WebhookEvents), func(kind EventKind) bool { return !slices.Contains(h.Events, kind) })
	return nil
}

// DeliveryState is how far a Delivery has come.
type DeliveryState string

// The states. A delivery is withheld if its topic was restricted, or its webhook paused, before it went out.
const (
	DeliveryPending   DeliveryState = "pending"
	DeliveryRetrying  DeliveryState = "retrying"
	DeliveryDelivered DeliveryState = "delivered"
	DeliveryFailed    DeliveryState = "failed"
	DeliveryWithheld  DeliveryState = "withheld"
)

// Delivery is one message to a webhook. Its ID stays the same through retries and resends.
type Delivery struct {
	ID       string
	Event    int64
	Kind     EventKind
	State    DeliveryState
	Attempts []DeliveryAttempt
	Created  time.Time
}

// DeliveryAttempt is the outcome of one request. Problem is empty if it succeeded.
type DeliveryAttempt struct {
	At      time.Time `json:"at"`
	Status  int       `json:"status,omitempty"`
	Problem string    `json:"problem,omitempty"`
	// RetryAt is when the next attempt is made, if one is.
	RetryAt time.Time `json:"retry_at,omitzero"`
}

// WebhookMessage is what a delivery tells.
type WebhookMessage struct {
	ID      string
	Webhook Webhook
	Project *Project
	Event   Event
	// Topic is as it is now. It is nil for an event about the project.
	Topic *Topic
	// Topics counts those of a WebhookBatch.
	Topics int
}
