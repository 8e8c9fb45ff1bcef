package webhook

import (
	"fmt"
	"strings"

	"bcfhub/domain"
)

type object = map[string]any

// chatLine is an event in words. All but link is users' text.
type chatLine struct{ title, act, detail, link string }

var acts = map[domain.EventKind]string{
	domain.TopicCreated: "raised a topic", domain.TopicUpdated: "changed a topic",
	domain.TopicDeleted: "deleted a topic", domain.TopicRestored: "restored a topic",
	domain.CommentCreated: "commented", domain.CommentUpdated: "edited a comment", domain.CommentDeleted: "deleted a comment",
	domain.ViewpointCreated: "added a viewpoint", domain.ViewpointUpdated: "changed a viewpoint", domain.ViewpointDeleted: "deleted a viewpoint",
	domain.ProjectUpdated: "changed the settings", domain.MemberUpdated: "changed a membership",
	domain.ElementsChanged: "added a model revision", domain.ElementsUnchanged: "added a model revision",
	domain.CheckConfirmed: "confirmed a fix", domain.CheckReopened: "found a topic not fixed",
}

func newChatLine(m domain.WebhookMessage, link string) chatLine {
	e := m.Event
	line := chatLine{title: m.Project.Name, act: e.Author + " " + acts[e.Kind], link: link}
	switch e.Kind {
	case domain.WebhookPing:
		line.act = "This is a test message from bcfhub."
	case domain.WebhookBatch:
		line.act = fmt.Sprintf("%s imported or changed %d topics at once", e.Author, m.Topics)
	case domain.TopicCreated:
		line.detail = m.Topic.Description
	case domain.TopicUpdated:
		line.detail = domain.DescribeChanges(e.Changes)
	case domain.ElementsChanged, domain.ElementsUnchanged:
		line.detail = e.RevisionNote().Words(e.Subject)
	case domain.MemberUpdated:
		line.detail = e.Subject
	case domain.CommentCreated, domain.CommentUpdated:
		for _, change := range e.Changes {
			if change.Field == "comment" {
				line.detail = change.New
			}
		}
	}
	if m.Topic != nil {
		line.title, line.act = fmt.Sprintf("#%d %s", m.Topic.Number, m.Topic.Title), line.act+" in "+m.Project.Name
	}
	line.title, line.act, line.detail = domain.Gist(line.title, 200), domain.Gist(line.act, 400), domain.Gist(line.detail, 500)
	return line
}

// slackEscaper covers the three characters with which Slack's text makes links and mentions.
var slackEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")

// slack puts users' text in rich text elements, in which Slack reads no markup.
func (l chatLine) slack() object {
	elements := []object{
		{"type": "link", "url": l.link, "text": l.title, "style": object{"bold": true}},
		{"type": "text", "text": "\n" + l.act},
	}
	sections := []object{{"type": "rich_text_section", "elements": elements}}
	if l.detail != "" {
		sections = append(sections, object{"type": "rich_text_quote", "elements": []object{{"type": "text", "text": l.detail}}})
	}
	return object{
		"text": slackEscaper.Replace(l.title + ": " + l.act), "mrkdwn": false, "unfurl_links": false,
		"blocks": []object{{"type": "rich_text", "elements": sections}},
	}
}

// teams is an Adaptive Card. A TextRun, unlike a TextBlock, reads no Markdown.
func (l chatLine) teams() object {
	var body []object
	for _, run := range []object{{"text": l.title, "weight": "Bolder"}, {"text": l.act, "isSubtle": true}, {"text": l.detail}} {
		if run["text"] != "" {
			// Double braces would call a date function.
			run["type"], run["text"] = "TextRun", strings.ReplaceAll(fmt.Sprint(run["text"]), "{{", "{\u200b{\u200b")
			body = append(body, object{"type": "RichTextBlock", "inlines": []object{run}})
		}
	}
	return object{"type": "message", "attachments": []object{{
		"contentType": "application/vnd.microsoft.card.adaptive",
		"content": object{
			"type": "AdaptiveCard", "version": "1.4", "body": body,
			"actions": []object{{"type": "Action.OpenUrl", "title": "Open in bcfhub", "url": l.link}},
		},
	}}}
}
