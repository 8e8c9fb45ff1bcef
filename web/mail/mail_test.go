package mail_test

import (
	"bytes"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"bcfhub/db/dbtest"
	"bcfhub/domain"
	"bcfhub/transport"
	"bcfhub/web"
	"bcfhub/web/mail"
)

func TestAMailHasTheSnapshotAndKeepsTextAsText(t *testing.T) {
	h, ctx := newHub(t), t.Context()
	var picture bytes.Buffer
	must(t, png.Encode(&picture, image.NewGray(image.Rect(0, 0, 60, 40))))
	h.assign(t, domain.Topic{
		Title: "Tür <b>&</b> =?utf-8?q?x?=", Description: "<script>go()</script>\n.\nend",
		Viewpoints: []domain.Viewpoint{{Snapshot: got(h.Blobs().Put(ctx, &picture))(t)}},
	}, h.engineer)
	m := h.only(t)
	if want := "[Tower] Coordinator assigned you: #1 Tür <b>&</b> = ?utf-8?q?x?="; m.subject() != want {
		t.Errorf("the subject is %q", m.subject())
	}
	link := "https://hub.example.org/projects/" + h.project + "/topics/1"
	wantText(t, m.header.Get("To"), "<engineer@example.org>")
	wantText(t, m.parts["text/plain"], "<script>go()</script> . end", link)
	wantText(t, m.parts["text/html"], "Tür &lt;b&gt;&amp;&lt;/b&gt;", "&lt;script&gt;", `href="`+link+`"`, `src="cid:`+m.inline+`"`)
	if size := got(jpeg.DecodeConfig(strings.NewReader(m.parts["image/jpeg"])))(t); size.Width != 60 {
		t.Errorf("the snapshot is %d wide", size.Width)
	}

	app := transport.NewApp(transport.Config{})
	pages := web.New(web.Config{Store: h.Store})
	pages.Mount(app)
	defer pages.Close()
	unsubscribe := strings.Trim(m.header.Get("List-Unsubscribe"), "<>")
	wantText(t, m.parts["text/plain"], unsubscribe)
	for _, step := range []struct {
		method, url string
		status      int
		then        domain.Pace
	}{{"GET", unsubscribe, 200, domain.PaceInstant}, {"POST", unsubscribe + "x", 404, domain.PaceInstant}, {"POST", unsubscribe, 200, domain.PaceOff}} {
		request := httptest.NewRequest(step.method, strings.TrimPrefix(step.url, "https://hub.example.org"), strings.NewReader(m.header.Get("List-Unsubscribe-Post")))
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		response := got(app.Test(request, -1))(t)
		must(t, response.Body.Close())
		if pace := got(h.MailSettings(ctx, h.engineer))(t).Pace; response.StatusCode != step.status || pace != step.then {
			t.Errorf("%+v: got %d, and the pace is %s", step, response.StatusCode, pace)
		}
	}
	wantText(t, m.header.Get("List-Unsubscribe-Post"), "List-Unsubscribe=One-Click")
	h.assign(t, domain.Topic{Title: "Later"}, h.engineer)
	if mails := h.drain(t); len(mails) > 0 {
		t.Errorf("%q came after unsubscribing", mails[0].subject())
	}
}

func TestFiveHundredTopicsMakeOneMailEach(t *testing.T) {
	h, ctx := newHub(t), t.Context()
	architect := h.join(t, "Architect")
	archive := &domain.Archive{Version: "3.0"}
	for i := range 500 {
		assignee := []domain.Actor{h.engineer, architect}[i%2].User.Email
		archive.Topics = append(archive.Topics, &domain.Topic{GUID: domain.NewGUID(), Title: fmt.Sprint("Clash ", i), Status: "Open", AssignedTo: assignee})
	}
	h.importArchive(t, archive)
	wantOneEach := func(headline string) {
		t.Helper()
		mails := h.drain(t)
		if len(mails) != 2 || mails[0].header.Get("To") == mails[1].header.Get("To") {
			t.Fatalf("got %d mails, want one for each of two people", len(mails))
		}
		wantText(t, mails[0].subject(), "[Tower] 250 new notifications")
		wantText(t, mails[0].parts["text/plain"], "See 230 more")
		lines := got(h.Inbox(ctx, architect, domain.InboxFilter{Unread: true}, 50))(t)
		if len(lines) != 1 || lines[0].Headline() != headline {
			t.Fatalf("the inbox has %+v", lines)
		}
		if opened := got(h.Inbox(ctx, architect, domain.InboxFilter{Bundle: lines[0].Bundle}, 1000))(t); len(opened) != 250 {
			t.Errorf("the line opens to %d", len(opened))
		}
		must(t, h.MarkRead(ctx, architect, lines[0].ID, lines[0].Bundle, true))
	}
	wantOneEach("Coordinator assigned you 250 topics")
	got(h.BulkEdit(ctx, h.coordinator, h.project, domain.Expr{}, domain.Bulk{Set: map[string]string{"priority": "High"}}))(t)
	wantOneEach("Coordinator changed 250 topics")
}

func TestADigestHoldsWhatMayStillBeSeen(t *testing.T) {
	h, ctx := newHub(t), t.Context()
	tokyo := got(time.LoadLocation("Asia/Tokyo"))(t)
	must(t, h.SetMailPace(ctx, h.engineer, domain.PaceDaily, tokyo))
	for _, title := range []string{"Duct", "Beam", "Claim", "Already read"} {
		h.assign(t, domain.Topic{Title: title}, h.engineer)
	}
	if mails := h.drain(t); len(mails) > 0 {
		t.Fatalf("%q came before the digest", mails[0].subject())
	}
	legal := got(h.SaveTeam(ctx, h.coordinator, h.project, domain.Roster{Name: "Legal"}))(t)
	got(h.RestrictTopic(ctx, h.coordinator, h.project, domain.ByNumber(3), []string{legal.ID}))(t)
	must(t, h.MarkTopicRead(ctx, h.engineer, h.project, domain.ByNumber(4)))
	morning := domain.NextDigest(time.Now(), tokyo)
	if morning.UTC().Hour() != 22 {
		t.Errorf("seven in Tokyo is not %s", morning.UTC())
	}
	must(t, h.jobs.Sweep(ctx, morning))
	must(t, h.jobs.Sweep(ctx, morning))
	m := h.only(t)
	wantText(t, m.subject()+m.parts["text/plain"], "Your daily digest: 2 notifications", "#1 Duct", "#2 Beam")
	if all := fmt.Sprint(m.parts); strings.Contains(all, "Claim") || strings.Contains(all, "Already") {
		t.Errorf("the digest tells too much:\n%s", m.parts["text/plain"])
	}
}

func TestALinkIsRetriedAndThenForgotten(t *testing.T) {
	h, ctx := newHub(t), t.Context()
	h.busy.Store(1)
	must(t, h.jobs.MailLink(ctx, "guest@example.org", "Join\r\nBcc: other@example.org", "You are <invited>.", "/invite?token=secret"))
	must(t, h.jobs.MailLink(ctx, "nobody@example.org", "Join", "Refused for good.", "/invite?token=secret"))
	m := h.only(t)
	if m.header.Get("Bcc") != "" || m.header.Get("List-Unsubscribe") != "" || m.subject() != "Join Bcc: other@example.org" {
		t.Errorf("the header is %v", m.header)
	}
	wantText(t, m.parts["text/html"], "You are &lt;invited&gt;.", `href="https://hub.example.org/invite?token=secret"`)
	var kept int
	must(t, dbtest.SQL(t, h.url).QueryRow("SELECT (SELECT count(*) FROM mail_outbox) + count(*) FROM river_job AS j WHERE j::text LIKE '%secret%'").Scan(&kept))
	if kept > 0 {
		t.Error("the link is still in the database")
	}
}

func TestMailIsNotSentInTheClearUnlessAsked(t *testing.T) {
	p := openPostOffice(t)
	if err := p.sender(t, "smtp").SendLink(t.Context(), domain.LinkMail{To: "guest@example.org"}); err == nil || len(p.mails) > 0 {
		t.Errorf("a server without STARTTLS got the mail: %v", err)
	}
}

func TestBadServerSettings(t *testing.T) {
	for _, url := range []string{"mail.example.org", "http://u:secret@mail.example.org", "smtp://u:secret@", "smtp://u:secret@mail.example.org:99999", "smtp://u:secret/@mail.example.org"} {
		if _, err := mail.ParseServer(url, "hub@example.org"); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s: got %v", url, err)
		}
	}
	_, err := mail.ParseServer("smtps://mail.example.org", "")
	wantText(t, fmt.Sprint(err), "--mail-from")
}
