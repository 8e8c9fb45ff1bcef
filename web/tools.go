package web

import (
	"cmp"
	"strconv"
	"time"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
	"bcfhub/views"
)

const toolsPath = "/account/tools"

func init() {
	register(func(s *Server, r routes) {
		r.user.Get(toolsPath, func(c *fiber.Ctx) error { return s.showTools(c, views.Tools{Days: "90"}) })
		r.user.Post(toolsPath, s.createKey)
		r.user.Post(toolsPath+"/revoke", s.revokeKey)
		r.user.Post(toolsPath+"/disconnect", s.disconnectTool)
		r.project.Get("/connect", func(c *fiber.Ctx) error {
			return render(c, views.ConnectPage(transport.BaseURL(c), s.config.Tools))
		})
	})
}

func (s *Server) showTools(c *fiber.Ctx, page views.Tools) (err error) {
	ctx := c.UserContext()
	if page.Keys, err = s.store.Keys(ctx, actor(c)); err != nil {
		return err
	}
	if page.Connections, err = s.store.Connections(ctx, actor(c)); err != nil {
		return err
	}
	if page.Projects, err = s.store.Projects(ctx, actor(c)); err != nil {
		return err
	}
	page.BaseURL = transport.BaseURL(c)
	return render(c, views.ToolsPage(page))
}

// createKey answers with the page itself, since a redirect would have to carry the secret.
func (s *Server) createKey(c *fiber.Ctx) error {
	f := form(c)
	key := domain.Key{Name: f.Get("name"), ProjectID: f.Get("project"), ReadOnly: f.Get("access") == "read"}
	days, err := strconv.ParseUint(cmp.Or(f.Get("days"), "0"), 10, 16)
	if err != nil {
		return domain.Errorf(domain.Invalid, "Choose the key's lifetime from the list.")
	}
	if days > 0 {
		key.Expires = time.Now().AddDate(0, 0, int(days))
	}
	secret, err := s.store.CreateKey(c.UserContext(), actor(c), key)
	if problem := refusal(c, err); problem != "" {
		return s.showTools(c, views.Tools{Draft: key, Days: f.Get("days"), Problem: problem})
	} else if err != nil {
		return err
	}
	return s.showTools(c, views.Tools{Secret: secret, Days: "90"})
}

func (s *Server) revokeKey(c *fiber.Ctx) error {
	if err := s.store.RevokeKey(c.UserContext(), actor(c), form(c).Get("id")); err != nil {
		return err
	}
	return redirect(c, toolsPath, "The key is revoked.")
}

func (s *Server) disconnectTool(c *fiber.Ctx) error {
	if err := s.store.Disconnect(c.UserContext(), actor(c), form(c).Get("id")); err != nil {
		return err
	}
	return redirect(c, toolsPath, "The tool is disconnected.")
}
