// Package mail writes the hub's mails and sends them by SMTP.
package mail

import (
	"context"
	"errors"
	"fmt"
	netmail "net/mail"
	"net/url"
	"strconv"
	"time"

	gomail "github.com/wneessen/go-mail"

	"bcfhub/domain"
)

// Server is an SMTP server, and the address to send from.
type Server struct {
	host    string
	options []gomail.Option
	from    *netmail.Address
}

// ParseServer reads a URL like smtp://user:password@host:587. The scheme smtp requires STARTTLS,
// smtps speaks TLS from the start, and smtp+plain uses none.
func ParseServer(rawURL, from string) (*Server, error) {
	// The parser's message would repeat the password.
	errURL := errors.New("--smtp-url must look like smtp://user:password@host:587 (or smtps://, or smtp+plain:// for no TLS), with special characters percent-encoded")
	u, err := url.Parse(rawURL)
	if err != nil || u.Hostname() == "" || u.RawQuery != "" || u.Fragment != "" || len(u.Path) > 1 {
		return nil, errURL
	}
	scheme, known := map[string]struct {
		port     int
		security gomail.Option
	}{
		"smtp":       {587, gomail.WithTLSPolicy(gomail.TLSMandatory)},
		"smtps":      {465, gomail.WithSSL()},
		"smtp+plain": {25, gomail.WithTLSPolicy(gomail.NoTLS)},
	}[u.Scheme]
	if !known {
		return nil, errURL
	}
	if u.Port() != "" {
		scheme.port, _ = strconv.Atoi(u.Port()) // NewClient checks its range
	}
	s := &Server{host: u.Hostname(), options: []gomail.Option{scheme.security, gomail.WithPort(scheme.port), gomail.WithTimeout(30 * time.Second)}}
	if password, _ := u.User.Password(); u.User != nil {
		s.options = append(s.options, gomail.WithSMTPAuth(gomail.SMTPAuthAutoDiscover), gomail.WithUsername(u.User.Username()), gomail.WithPassword(password))
	}
	if _, err := gomail.NewClient(s.host, s.options...); err != nil {
		return nil, errURL
	}
	if s.from, err = netmail.ParseAddress(from); err != nil {
		return nil, fmt.Errorf("--mail-from must be an address like \"BIM hub <hub@example.org>\"; it is %q", from)
	}
	return s, nil
}

// Check connects and signs in, and sends nothing.
func (s *Server) Check(ctx context.Context) error {
	client, err := gomail.NewClient(s.host, s.options...)
	if err == nil {
		err = client.DialWithContext(ctx)
	}
	if err != nil {
		return err
	}
	return client.Close()
}

// Sender sends the hub's mails through a Server. BaseURL starts their links.
type Sender struct {
	Server  *Server
	BaseURL string
}

func (s Sender) send(ctx context.Context, message *gomail.Msg) error {
	client, err := gomail.NewClient(s.Server.host, s.Server.options...)
	if err != nil {
		return err
	}
	if err := client.DialWithContext(ctx); err != nil {
		return err
	}
	// Once the server has taken the mail, a failure to part must not send it again.
	defer func() { _ = client.Close() }()
	if err = client.Send(message); message.IsDelivered() {
		return nil
	}
	// A refusal of the sender is the hub's own fault, which an admin can mend in time for a retry.
	if refusal, ok := errors.AsType[*gomail.SendError](err); ok && refusal.ErrorCode() >= 550 && refusal.Reason != gomail.ErrSMTPMailFrom {
		return domain.Errorf(domain.Invalid, "%v", err)
	}
	return err
}
