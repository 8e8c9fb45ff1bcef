package bcfapi

import (
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
)

// deliveriesPerPage is the most entries of a webhook's log in one reply.
const deliveriesPerPage = 200

func init() {
	const tag, list = "Webhooks", "/api/v1" + projectPath + "/webhooks"
	const one = list + "/{webhook_id}"
	register(
		route{method: "GET", path: list, id: "listWebhooks", tag: tag, summary: "List the webhooks", params: pageParams, reply: []webhookOutput{}, handle: listWebhooks},
		route{
			method: "POST", path: list, id: "createWebhook", tag: tag, summary: "Add a webhook", about: "It gets the events that follow, but none about a restricted topic.",
			body: webhookInput{}, reply: webhookOutput{}, status: fiber.StatusCreated, handle: saveWebhook,
		},
		route{method: "PUT", path: one, id: "updateWebhook", tag: tag, summary: "Replace a webhook's settings", body: webhookInput{}, reply: webhookOutput{}, handle: saveWebhook},
		route{method: "DELETE", path: one, id: "deleteWebhook", tag: tag, summary: "Remove a webhook and its log", handle: deleteWebhook},
		route{method: "POST", path: one + "/ping", id: "pingWebhook", tag: tag, summary: "Send a test message", reply: deliveryOutput{}, status: fiber.StatusAccepted, handle: pingWebhook},
		route{
			method: "GET", path: one + "/deliveries", id: "listDeliveries", tag: tag, summary: "Read a webhook's log", about: "Newest first, at most 200 at a time.",
			params: pageParams, reply: []deliveryOutput{}, handle: listDeliveries,
		},
		route{
			method: "POST", path: one + "/deliveries/{delivery_id}/resend", id: "resendDelivery", tag: tag, summary: "Send a delivery again",
			reply: deliveryOutput{}, status: fiber.StatusAccepted, handle: resendDelivery,
		},
	)
}

type webhookInput struct {
	URL    string               `json:"url"`
	Format domain.WebhookFormat `json:"format" optional:"true" doc:"json (the default), slack or teams."`
	Events []domain.EventKind   `json:"events" doc:"Such as topic.created, topic.updated and comment.created."`
	Paused bool                 `json:"paused" optional:"true"`
}

type webhookOutput struct {
	ID string `json:"webhook_id"`
	webhookInput
	Secret string `json:"secret" doc:"Verifies the webhook-signature header, as Standard Webhooks specifies."`
}

type deliveryOutput struct {
	ID       string                   `json:"delivery_id" doc:"The webhook-id header."`
	Event    int64                    `json:"event"`
	Type     domain.EventKind         `json:"type"`
	State    domain.DeliveryState     `json:"state" doc:"pending, retrying, delivered, failed or withheld."`
	Attempts []domain.DeliveryAttempt `json:"attempts"`
	Created  time.Time                `json:"created"`
}

func newWebhookOutput(h domain.Webhook) webhookOutput {
	return webhookOutput{h.ID, webhookInput{h.URL, h.Format, h.Events, h.Paused}, h.Secret}
}

func newDeliveryOutput(d domain.Delivery) deliveryOutput {
	return deliveryOutput{d.ID, d.Event, d.Kind, d.State, d.Attempts, d.Created}
}

func listWebhooks(r *request) (any, error) {
	hooks, err := r.store.Webhooks(r.ctx, r.actor, r.projectID)
	if err != nil {
		return nil, err
	}
	return paged(r, each(hooks, newWebhookOutput))
}

func saveWebhook(r *request) (any, error) {
	var in webhookInput
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	saved, err := r.store.SaveWebhook(r.ctx, r.actor, r.projectID,
		domain.Webhook{ID: r.param("webhook_id"), URL: in.URL, Format: in.Format, Events: in.Events, Paused: in.Paused})
	return newWebhookOutput(saved), err
}

func deleteWebhook(r *request) (any, error) {
	return nil, r.store.DeleteWebhook(r.ctx, r.actor, r.projectID, r.param("webhook_id"))
}

func pingWebhook(r *request) (any, error) {
	delivery, err := r.store.PingWebhook(r.ctx, r.actor, r.projectID, r.param("webhook_id"))
	return newDeliveryOutput(delivery), err
}

func listDeliveries(r *request) (any, error) {
	page, err := r.page()
	if err != nil {
		return nil, err
	}
	limit := deliveriesPerPage
	if page.Top != nil {
		limit = min(limit, *page.Top)
	}
	log, err := r.store.Deliveries(r.ctx, r.actor, r.projectID, r.param("webhook_id"), page.Skip, deliveriesPerPage)
	return each(log[:min(limit, len(log))], newDeliveryOutput), err
}

func resendDelivery(r *request) (any, error) {
	delivery, err := r.store.Resend(r.ctx, r.actor, r.projectID, r.param("webhook_id"), r.param("delivery_id"))
	return newDeliveryOutput(delivery), err
}
