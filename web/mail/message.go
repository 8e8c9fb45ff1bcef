package mail

import (
	"bytes"
	"cmp"
	"context"
	"embed"
	"fmt"
	html "html/template"
	netmail "net/mail"
	"net/url"
	"strings"
	text "text/template"

	gomail "github.com/wneessen/go-mail"

	"bcfhub/domain"
	"bcfhub/views"
)

// The pages' templ components are of no use here: mail needs the inline styles that they must not have.
var (
	//go:embed letter.html letter.txt
	templates  embed.FS
	htmlLetter = html.Must(html.ParseFS(templates, "letter.html"))
	textLetter = text.Must(text.ParseFS(templates, "letter.txt"))
)

// letter is what both forms of a mail say.
type letter struct {
	Subject, Text         string
	Items                 []item
	Action, Link          string
	Settings, Unsubscribe string
	pictures              map[string][]byte
}

type item struct {
	Headline, Project, Title, Detail, Link string
	// Picture is the name of an inline part.
	Picture string
}

// SendLink sends an invitation, or a link to set a password or confirm an address.
func (s Sender) SendLink(ctx context.Context, m domain.LinkMail) error {
	return s.post(ctx, netmail.Address{Address: m.To}, letter{Subject: m.Subject, Text: m.Text, Action: "Open the link", Link: s.BaseURL + m.Path})
}

// SendNews sends one person's notifications as one mail.
func (s Sender) SendNews(ctx context.Context, m domain.NewsMail) error {
	l := letter{
		Subject: newsSubject(m), Action: "Open your inbox", Link: s.BaseURL + "/inbox", pictures: map[string][]byte{},
		Settings: s.BaseURL + "/account/notifications", Unsubscribe: s.BaseURL + "/unsubscribe?token=" + url.QueryEscape(m.Token),
	}
	for _, n := range m.Items {
		it := item{
			Headline: domain.Gist(n.Headline(), 200), Project: domain.Gist(n.ProjectName, 200), Title: topicTitle(n),
			Detail: n.Detail, Link: s.BaseURL + views.NotificationURL(n),
		}
		if picture := m.Pictures[n.Cover]; picture != nil {
			// A topic that comes up twice shows its snapshot once.
			if name := "snapshot-" + n.Cover[:12] + ".jpg"; l.pictures[name] == nil {
				it.Picture, l.pictures[name] = name, picture
			}
		}
		l.Items = append(l.Items, it)
	}
	switch more := m.Total - len(m.Items); {
	case more > 0:
		l.Action = fmt.Sprintf("See %d more in your inbox", more)
	case len(l.Items) == 1:
		l.Action, l.Link = "Open the topic", l.Items[0].Link
	}
	return s.post(ctx, netmail.Address{Name: domain.Gist(m.To.Name, 60), Address: m.To.Email}, l)
}

func topicTitle(n domain.Notification) string {
	return fmt.Sprintf("#%d %s", n.TopicNumber, domain.Gist(n.Title, 200))
}

func newsSubject(m domain.NewsMail) string {
	first := m.Items[0]
	switch {
	case m.Digest && m.Total == 1:
		return "Your daily digest: 1 notification"
	case m.Digest:
		return fmt.Sprintf("Your daily digest: %d notifications", m.Total)
	case m.Total == 1:
		return fmt.Sprintf("[%s] %s: %s", first.ProjectName, first.Headline(), topicTitle(first))
	}
	for _, n := range m.Items {
		if n.ProjectID != first.ProjectID {
			return fmt.Sprintf("%d new notifications", m.Total)
		}
	}
	return fmt.Sprintf("[%s] %d new notifications", first.ProjectName, m.Total)
}

func (s Sender) post(ctx context.Context, to netmail.Address, l letter) error {
	// A mail program would decode an encoded word that a user typed.
	l.Subject = strings.ReplaceAll(domain.Gist(l.Subject, 200), "=?", "= ?")
	from := *s.Server.from
	from.Name = cmp.Or(from.Name, "bcfhub")
	message := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	message.FromMailAddress(&from)
	message.AddToMailAddress(&to)
	message.Subject(l.Subject)
	message.SetMessageIDWithValue(domain.NewGUID() + from.Address[strings.LastIndex(from.Address, "@"):])
	message.SetGenHeader("Auto-Submitted", "auto-generated") // RFC 3834: no out-of-office replies
	if l.Unsubscribe != "" {
		message.SetGenHeaderPreformatted(gomail.HeaderListUnsubscribe, "<"+l.Unsubscribe+">")
		message.SetListUnsubscribePost()
	}
	if err := message.SetBodyTextTemplate(textLetter, l); err != nil {
		return err
	}
	if err := message.AddAlternativeHTMLTemplate(htmlLetter, l); err != nil {
		return err
	}
	for name, picture := range l.pictures {
		message.EmbedReadSeeker(name, bytes.NewReader(picture), gomail.WithFileContentType("image/jpeg"))
	}
	return s.send(ctx, message)
}
