package webhook

import (
	"fmt"
	"net/url"
	"time"

	"bcfhub/domain"
)

// envelope is the payload structure that Standard Webhooks recommends.
type envelope struct {
	Type      domain.EventKind `json:"type"`
	Timestamp time.Time        `json:"timestamp"`
	Data      data             `json:"data"`
}

type data struct {
	Event   int64           `json:"event,omitempty"`
	Author  string          `json:"author,omitempty"`
	Source  domain.Source   `json:"source,omitempty"`
	Batch   string          `json:"batch,omitempty"`
	Subject string          `json:"subject,omitempty"`
	Changes []domain.Change `json:"changes,omitempty"`
	Project project         `json:"project"`
	Topic   *topic          `json:"topic,omitempty"`
}

type project struct {
	ID   string `json:"project_id"`
	Name string `json:"name"`
}

// topic has the BCF API's names for the fields that it shares with it.
type topic struct {
	GUID       string    `json:"guid"`
	Number     int64     `json:"number"`
	Title      string    `json:"title"`
	Status     string    `json:"topic_status,omitempty"`
	Type       string    `json:"topic_type,omitempty"`
	Priority   string    `json:"priority,omitempty"`
	AssignedTo string    `json:"assigned_to,omitempty"`
	Due        time.Time `json:"due_date,omitzero"`
	Labels     []string  `json:"labels,omitempty"`
	URL        string    `json:"url"`
}

func (p *Poster) payload(m domain.WebhookMessage) any {
	link := p.baseURL + "/projects/" + url.PathEscape(m.Project.ID) + "/topics"
	if m.Topic != nil {
		link += fmt.Sprintf("/%d", m.Topic.Number)
	}
	switch m.Webhook.Format {
	case domain.WebhookSlack:
		return newChatLine(m, link).slack()
	case domain.WebhookTeams:
		return newChatLine(m, link).teams()
	}
	e := m.Event
	d := data{
		Event: e.Number, Author: e.Author, Source: e.Source, Batch: e.Batch, Subject: e.Subject, Changes: e.Changes,
		Project: project{m.Project.ID, m.Project.Name},
	}
	if t := m.Topic; t != nil {
		d.Topic = &topic{t.GUID, t.Number, t.Title, t.Status, t.Type, t.Priority, t.AssignedTo, t.Due, t.Labels, link}
	}
	return envelope{Type: e.Kind, Timestamp: e.At.UTC(), Data: d}
}
