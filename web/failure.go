package web

import (
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/transport"
	"bcfhub/views"
)

// fail answers with err: as a page to a browser that is navigating, and otherwise through the
// app's error handler as {"message"}, which the page script shows.
func fail(c *fiber.Ctx, err error) error {
	if errors.Is(err, errSignIn) && c.Method() == fiber.MethodGet && !scripted(c) && !strings.Contains(c.Get(fiber.HeaderAccept), "json") {
		return c.Redirect("/login?next="+url.QueryEscape(string(c.Request().URI().RequestURI())), fiber.StatusSeeOther)
	}
	if scripted(c) || !strings.Contains(c.Get(fiber.HeaderAccept), fiber.MIMETextHTML) {
		return err
	}
	status := transport.Status(err)
	if status >= fiber.StatusInternalServerError {
		transport.Log(c).Error("page failed", "error", err)
	}
	c.Status(status).Response().Header.Del(fiber.HeaderContentDisposition)
	return renderIn(c, newFrame(c), views.ErrorPage(http.StatusText(status), transport.Message(err)))
}
