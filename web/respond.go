package web

import (
	"net/url"
	"strings"
	"time"
	_ "time/tzdata" // the reader's zone must resolve on a host without zone files

	"github.com/a-h/templ"
	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/static"
	"bcfhub/transport"
	"bcfhub/views"
)

const (
	flashCookie = "bcfhub_flash"
	themeCookie = "bcfhub_theme"
	zoneCookie  = "bcfhub_zone" // set by the page script
)

// maxFlash is in bytes. Escaped, each may take three of the 4 kB that a cookie holds.
const maxFlash = 1000

// render answers with a page or a fragment, in the status already set.
func render(c *fiber.Ctx, view templ.Component) error {
	f := newFrame(c)
	if f.Project != nil {
		list, err := members(c)
		if err != nil {
			return err
		}
		f.Names = make(map[string]string, len(list))
		for _, m := range list {
			f.Names[m.User.Email] = m.User.Name
			for _, tied := range f.Project.NamesOf(m.User.Email)[1:] {
				f.Names[tied] = m.User.DisplayName()
			}
		}
	}
	return renderIn(c, f, view)
}

func renderIn(c *fiber.Ctx, f *views.Frame, view templ.Component) error {
	c.Set(fiber.HeaderContentType, fiber.MIMETextHTMLCharsetUTF8)
	c.Set(fiber.HeaderCacheControl, "private, no-store")
	c.Response().ResetBody()
	return view.Render(views.WithFrame(c.UserContext(), f), c)
}

func newFrame(c *fiber.Ctx) *views.Frame {
	r := state(c)
	f := &views.Frame{
		Project: r.project, Path: c.Path(), Theme: c.Cookies(themeCookie), Zone: zone(c), Now: time.Now(),
		Asset: static.URL, HasBundle: static.HasBundle(), Request: transport.RequestID(c),
	}
	if r.session != nil {
		f.User, f.CSRF = &r.session.User, r.session.CSRF
		// A script that asks keeps the count up to date by socket.
		if !scripted(c) {
			f.Unread = func() int { return unreadCount(c) }
		}
	}
	if flash := c.Cookies(flashCookie); flash != "" && !scripted(c) {
		f.Flash, _ = url.QueryUnescape(flash)
		clearCookie(c, flashCookie)
	}
	return f
}

// zone is the reader's time zone, or UTC.
func zone(c *fiber.Ctx) *time.Location { return domain.ZoneNamed(c.Cookies(zoneCookie)) }

// scripted tells whether HTMX or the page script sent the request.
func scripted(c *fiber.Ctx) bool { return c.Get("HX-Request") != "" }

// redirect ends a POST by going to another page, which shows flash if it is not empty.
func redirect(c *fiber.Ctx, to, flash string) error {
	if len(flash) > maxFlash {
		flash = strings.ToValidUTF8(flash[:maxFlash], "") + "…"
	}
	if flash != "" {
		setCookie(c, flashCookie, url.QueryEscape(flash), time.Now().Add(time.Minute))
	}
	if scripted(c) {
		c.Set("HX-Redirect", to)
		return c.SendStatus(fiber.StatusNoContent)
	}
	return c.Redirect(to, fiber.StatusSeeOther)
}

// saved ends a POST whose result shows on the page that sent it. A plain form goes back to that
// page; with hx-post the page script resets the form and brings the page up to date.
func saved(c *fiber.Ctx, page string) error {
	if scripted(c) {
		c.Set("HX-Trigger", "hub:saved")
		return c.SendStatus(fiber.StatusNoContent)
	}
	return c.Redirect(page, fiber.StatusSeeOther)
}

// refusal sets the status for an error that the user can mend in the form, and returns its
// message. For any other error it returns "".
func refusal(c *fiber.Ctx, err error) string {
	switch domain.CodeOf(err) {
	case domain.Invalid, domain.Conflict, domain.Unauthorized, domain.RateLimited:
		c.Status(transport.Status(err))
		return transport.Message(err)
	}
	return ""
}

// localPath returns path if it stays on this hub, and otherwise the projects page.
func localPath(path string) string {
	if !strings.HasPrefix(path, "/") || strings.HasPrefix(path, "//") || strings.ContainsAny(path, "\\\t\r\n") {
		return "/projects"
	}
	return path
}
