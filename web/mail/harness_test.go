package mail_test

import (
	"encoding/base64"
	"io"
	"mime"
	"mime/multipart"
	"net"
	netmail "net/mail"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/emersion/go-smtp"

	"bcfhub/db"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/web/mail"
)

// received is a mail as a mail program would read it.
type received struct {
	header netmail.Header
	// parts holds the decoded bodies by media type, and inline the Content-ID of the picture.
	parts  map[string]string
	inline string
}

func (r *received) subject() string {
	subject, _ := new(mime.WordDecoder).DecodeHeader(r.header.Get("Subject"))
	return subject
}

func (r *received) read(contentType string, body io.Reader) error {
	mediaType, params, err := mime.ParseMediaType(contentType)
	if err != nil {
		return err
	}
	if params["boundary"] == "" {
		text, err := io.ReadAll(body)
		r.parts[mediaType] = string(text)
		return err
	}
	for parts := multipart.NewReader(body, params["boundary"]); ; {
		part, err := parts.NextPart()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		var content io.Reader = part
		if id := part.Header.Get("Content-ID"); id != "" {
			r.inline, content = strings.Trim(id, "<>"), base64.NewDecoder(base64.StdEncoding, part)
		}
		if err := r.read(part.Header.Get("Content-Type"), content); err != nil {
			return err
		}
	}
}

// postOffice is a real SMTP server on loopback.
type postOffice struct {
	address string
	mails   chan *received
	// busy is how many more mails it turns away for now.
	busy atomic.Int32
}

func (*postOffice) Reset()                               {}
func (*postOffice) Logout() error                        { return nil }
func (*postOffice) Mail(string, *smtp.MailOptions) error { return nil }

func (p *postOffice) Rcpt(to string, _ *smtp.RcptOptions) error {
	if strings.HasPrefix(to, "nobody@") {
		return &smtp.SMTPError{Code: 550, Message: "No such mailbox"}
	}
	if p.busy.Add(-1) >= 0 {
		return &smtp.SMTPError{Code: 451, Message: "Try again later"}
	}
	return nil
}

func (p *postOffice) Data(data io.Reader) error {
	message, err := netmail.ReadMessage(data)
	if err != nil {
		return err
	}
	r := &received{header: message.Header, parts: map[string]string{}}
	if err := r.read(message.Header.Get("Content-Type"), message.Body); err != nil {
		return err
	}
	p.mails <- r
	return nil
}

func openPostOffice(t *testing.T) *postOffice {
	t.Helper()
	listener := got(net.Listen("tcp", "127.0.0.1:0"))(t)
	p := &postOffice{address: listener.Addr().String(), mails: make(chan *received, 1000)}
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return p, nil }))
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() { _ = server.Close() })
	return p
}

func (p *postOffice) sender(t *testing.T, scheme string) mail.Sender {
	t.Helper()
	return mail.Sender{Server: got(mail.ParseServer(scheme+"://"+p.address, "hub@example.org"))(t), BaseURL: "https://hub.example.org"}
}

// hub is a project whose coordinator acts, and whose engineer gets mail.
type hub struct {
	*db.Store
	*postOffice
	jobs                  *db.Jobs
	url, project          string
	coordinator, engineer domain.Actor
}

func newHub(t *testing.T) hub {
	t.Helper()
	t.Parallel()
	h := hub{url: dbtest.URL(t), postOffice: openPostOffice(t)}
	h.Store = dbtest.Open(t, h.url)
	h.jobs = h.Jobs(db.JobConfig{Mailer: h.sender(t, "smtp+plain")})
	h.project = got(h.CreateProject(t.Context(), domain.Operator(), "Tower"))(t).ID
	h.coordinator, h.engineer = h.join(t, "Coordinator"), h.join(t, "Engineer")
	must(t, h.SetMember(t.Context(), domain.Operator(), h.project, h.coordinator.User.Email, domain.Coordinator))
	return h
}

func (h hub) join(t *testing.T, name string) domain.Actor {
	t.Helper()
	user := got(h.CreateUser(t.Context(), domain.Operator(), name+"@example.org", name, "a password for tests", false))(t)
	must(t, h.SetMember(t.Context(), domain.Operator(), h.project, user.Email, domain.Editor))
	return domain.Actor{User: user, Source: domain.SourceWeb}
}

func (h hub) assign(t *testing.T, topic domain.Topic, to domain.Actor) {
	t.Helper()
	topic.AssignedTo = to.User.Email
	got(h.CreateTopic(t.Context(), h.coordinator, h.project, &topic))(t)
}

// drain runs two nodes until no mail is queued, and returns what was sent.
func (h hub) drain(t *testing.T) (mails []*received) {
	t.Helper()
	must(t, h.jobs.CatchUp(t.Context()))
	for range 2 {
		defer got(h.jobs.Start(t.Context()))(t)()
	}
	sql := dbtest.SQL(t, h.url)
	for deadline := time.Now().Add(2 * time.Minute); got(sql.NewSelect().Table("river_job").Where("queue = 'mail' AND finalized_at IS NULL").Exists(t.Context()))(t); {
		if time.Sleep(50 * time.Millisecond); time.Now().After(deadline) {
			t.Fatal("the mail queue does not empty")
		}
	}
	for len(h.mails) > 0 {
		mails = append(mails, <-h.mails)
	}
	return mails
}

// only is drain where one mail is due.
func (h hub) only(t *testing.T) *received {
	t.Helper()
	mails := h.drain(t)
	if len(mails) != 1 {
		t.Fatalf("got %d mails, want 1", len(mails))
	}
	return mails[0]
}

func got[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		must(t, err)
		return value
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

func (h hub) importArchive(t *testing.T, archive *domain.Archive) {
	t.Helper()
	got(h.Import(t.Context(), h.coordinator, h.project, db.Import{
		Files: []db.ImportFile{{Name: "clashes.bcf", Archive: archive}},
		Carry: func(_ string, t *domain.Topic) *domain.Topic { return t },
	}))(t)
}
