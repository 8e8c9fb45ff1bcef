package web

import (
	"bytes"
	"html"
	"io"
	"log/slog"
	"mime/multipart"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"github.com/gofiber/fiber/v2"

	"bcfhub/db"
	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/transport"
)

// plainBrowser is a member who uses a project of three topics by links and forms alone.
type plainBrowser struct {
	t                  *testing.T
	app                *fiber.App
	store              *db.Store
	project            string
	cookie, token, url string
}

func newPlainBrowser(t *testing.T, role domain.Role) *plainBrowser {
	t.Parallel()
	quiet, op := slog.New(slog.DiscardHandler), domain.Operator()
	b := &plainBrowser{t: t, store: dbtest.New(t), app: transport.NewApp(transport.Config{Log: quiet})}
	pages := New(Config{Store: b.store, Log: quiet})
	pages.Mount(b.app)
	t.Cleanup(pages.Close)
	_, err := b.store.CreateUser(t.Context(), op, "member@example.org", "Member", "a long password", false)
	b.check(err)
	p, err := b.store.CreateProject(t.Context(), op, "Tower")
	b.check(err)
	b.project = p.ID
	b.check(b.store.SetMember(t.Context(), op, p.ID, "member@example.org", role))
	_, err = b.store.ReformProject(t.Context(), op, p.ID, func(p *domain.Project) (domain.Reform, error) {
		p.Name, p.Settings.Custom = "Depot", []domain.CustomField{{Key: "cost", Label: "Cost", Kind: domain.CustomNumber}}
		p.Settings.States = []domain.State{{Name: "Waiting", Category: domain.CategoryActive, Status: "In Progress"}}
		return domain.Reform{}, nil
	})
	b.check(err)
	for _, topic := range []domain.Topic{{Title: "Duct", AssignedTo: "member@example.org"}, {Title: "Beam"}, {Title: "Pipe"}} {
		topic.Status = "Open"
		_, err := b.store.CreateTopic(t.Context(), op, p.ID, &topic)
		b.check(err)
	}
	page := b.send("POST", "/login", fiber.MIMEApplicationForm, "email=member@example.org&password=a+long+password", 200)
	b.token = regexp.MustCompile(`name="csrf" value="([^"]+)"`).FindStringSubmatch(page)[1]
	return b
}

func (b *plainBrowser) check(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

// send follows redirects, and returns the page at the end.
func (b *plainBrowser) send(method, path, mediaType, body string, want int) string {
	b.t.Helper()
	if b.url = path; !strings.HasPrefix(path, "/") {
		b.url = "/projects/" + b.project + "/" + path
	}
	request := httptest.NewRequest(method, b.url, strings.NewReader(body))
	request.Header.Set("Content-Type", mediaType)
	request.Header.Set("Accept", fiber.MIMETextHTML)
	request.Header.Set("Cookie", b.cookie)
	response, err := b.app.Test(request, -1)
	b.check(err)
	defer func() { _ = response.Body.Close() }()
	if b.cookie == "" {
		b.cookie, _, _ = strings.Cut(response.Header.Get("Set-Cookie"), ";")
	}
	if to := response.Header.Get("Location"); to != "" {
		return b.send("GET", to, "", "", want)
	}
	page, err := io.ReadAll(response.Body)
	if b.check(err); response.StatusCode != want {
		b.t.Fatalf("%s %s gives %d, want %d: %.3000s", method, path, response.StatusCode, want, wordsOf(string(page)))
	}
	return string(page)
}

func (b *plainBrowser) get(path string) string {
	b.t.Helper()
	return b.send("GET", path, "", "", 200)
}

func (b *plainBrowser) post(path, fields string, want int) string {
	b.t.Helper()
	return b.send("POST", path, fiber.MIMEApplicationForm, "csrf="+b.token+"&"+fields, want)
}

func (b *plainBrowser) reads(page string, phrases ...string) {
	b.t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(wordsOf(page), phrase) {
			b.t.Errorf("%s does not read %q: %s", b.url, phrase, wordsOf(page))
		}
	}
}

func (b *plainBrowser) lists(page, want string) {
	b.t.Helper()
	numbers := ""
	for _, match := range regexp.MustCompile(`id="topic-(\d+)"`).FindAllStringSubmatch(page, -1) {
		numbers += match[1]
	}
	if numbers != want {
		b.t.Errorf("%s lists %q, want %q", b.url, numbers, want)
	}
}

func wordsOf(page string) string {
	return strings.Join(strings.Fields(html.UnescapeString(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(page, " "))), " ")
}

func TestListsWorkByPlainForms(t *testing.T) {
	b := newPlainBrowser(t, domain.Coordinator)
	page := b.post("topics/bulk?layout=board", "topic=1&topic=2&set.state=Waiting&set.priority=&set.assigned_to=+&set.custom.cost=5", 200)
	b.reads(page, "Waiting 2", "Open 1")
	undo := html.UnescapeString(regexp.MustCompile(`action="([^"]+/undo[^"]*)"`).FindStringSubmatch(page)[1])
	b.lists(b.get("topics?assignee=&custom.cost.from=5&col=custom.cost&col=storey&group=model"), "12")
	b.lists(b.get("topics?layout=gallery&sort=title"), "213")
	b.lists(b.get("topics?layout=split&status=Waiting&sort=-number"), "21")
	b.reads(b.post(undo, "", 200), "Open 3")
	b.reads(b.get("/work"), "Depot 1", "Duct")

	b.post("topics/bulk", "delete=1", 400)
	b.lists(b.post("topics/bulk?assignee=", "all=on&topic=1&delete=1", 200), "")
	b.lists(b.get("topics/bin"), "23")
	b.lists(b.post("topics/bin", "topic=3", 200), "2")
	pipe, err := b.store.Topic(t.Context(), domain.Operator(), b.project, domain.ByNumber(3))
	b.check(err)
	// A zip file names each entry twice.
	if zip := b.post("topics/bulk", "topic=3&format=bcf-3.0", 200); strings.Count(zip, "/markup.bcf") != 2 || !strings.Contains(zip, pipe.GUID+"/markup.bcf") {
		t.Error("the export does not hold just the selected topic")
	}
	b.reads(b.post("topics/views?q=pipe&due.from=&page=2", "name=Pipes&shared=on", 200), "Shared: Pipes")
	if !strings.HasSuffix(b.url, "topics?q=pipe") {
		t.Errorf("the view is at %s", b.url)
	}
	for _, query := range []string{"category=x", "created.from=yesterday", "custom.cost.to=NaN", "group=x", "sort=x", "topic=x", "q=%00"} {
		b.send("GET", "topics?"+query, "", "", 400)
	}
}

func TestTopicsAreEditedByPlainForms(t *testing.T) {
	b := newPlainBrowser(t, domain.Editor)
	unset := "&seen=" + domain.Fingerprint("")
	b.reads(b.post("topics/2/fields/topic_status", "value=Waiting&seen="+domain.Fingerprint("Open"), 200), "Member changed status from Open to Waiting ·")
	b.reads(b.post("topics/2/fields/co_assignees", "co_assignee=member@example.org"+unset, 200), "added Member to the co-assignees")
	b.reads(b.post("topics/2/fields/custom.cost", "value=12.5"+unset, 200), "set cost to 12.5")
	b.reads(b.post("topics/2/fields/custom.cost", "value=13"+unset, 409), "Theirs 12.5 Yours 13")
	b.post("topics/3/fields/custom.cost", "value=dear"+unset, 400)
	b.post("topics/2/related", "other=%233", 200)
	b.reads(b.get("topics/3"), "#2 Beam")
	b.post("topics/3/related", "other=3", 400)
	b.post("topics/3/related", "other=2&remove=1", 200)
	if page := b.get("topics/2"); strings.Contains(page, "Pipe") {
		t.Error("the relation is still on the other topic")
	}
	b.post("topics", "title=Stair&topic_status=Waiting&custom.cost=7&new_labels=a,b", 200)
	b.lists(b.get("topics?status=Waiting&custom.cost.to=7&label=b"), "4")
	b.post("topics", "title=Stair&description=Too+steep", 200)
	b.post("topics/4/comments", "text=Too+narrow", 200)
	b.reads(b.get("topics"), "#4 Stair Too narrow", "#5 Stair Too steep")
}

func TestResponderRepliesWithAFile(t *testing.T) {
	b := newPlainBrowser(t, domain.Responder)
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for _, field := range [][2]string{{"csrf", b.token}, {"text", "Moved\r\nit"}, {"state", "Resolved"}} {
		b.check(form.WriteField(field[0], field[1]))
	}
	file, err := form.CreateFormFile("file", `C:\plans\notes.txt`)
	b.check(err)
	_, err = io.WriteString(file, "200 mm lower")
	b.check(err)
	b.check(form.Close())

	b.send("POST", "topics/2/comments", form.FormDataContentType(), body.String(), 403)
	b.send("POST", "topics/1/comments", form.FormDataContentType(), body.String()[:body.Len()-70], 400)
	if documents, err := b.store.Documents(t.Context(), domain.Operator(), b.project); err != nil || len(documents) != 0 {
		t.Errorf("refused replies left %v, %v", documents, err)
	}
	page := b.send("POST", "topics/1/comments", form.FormDataContentType(), body.String(), 200)
	b.reads(page, "Moved it notes.txt", "changed status from Open to Resolved")
	if text := b.get(regexp.MustCompile(`href="([^"]+/documents/[^"]+)"`).FindStringSubmatch(page)[1]); text != "200 mm lower" {
		t.Errorf("the file reads %q", text)
	}
	b.post("topics/1/comments", "text=+", 400)
}

func TestOnlyPeopleGoByTheirNames(t *testing.T) {
	b := newPlainBrowser(t, domain.Editor)
	b.post("topics/bulk", "topic=1&add_label=member@example.org", 200)
	b.reads(b.get("topics/1"), "Co-assignees Member Save", "Labels member@example.org member@example.org Save")
	b.reads(b.get("dashboard?by=label"), "Open by assignee None 2 Member 1", "Open by label None 2 member@example.org 1")
}
