package web

import (
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

const clientsPath = "/admin/clients"

func init() {
	register(func(s *Server, r routes) {
		r.admin.Get(clientsPath, func(c *fiber.Ctx) error { return s.showClients(c, views.Clients{}) })
		r.admin.Post(clientsPath, s.addClient)
		r.admin.Post(clientsPath+"/remove", s.removeClient)
	})
}

func (s *Server) showClients(c *fiber.Ctx, page views.Clients) (err error) {
	if page.List, err = s.store.Clients(c.UserContext(), actor(c)); err != nil {
		return err
	}
	page.Policy = s.config.Tools
	return render(c, views.ClientsPage(page))
}

func (s *Server) addClient(c *fiber.Ctx) error {
	f := form(c)
	draft := domain.Client{
		ID: strings.TrimSpace(f.Get("client_id")), Name: f.Get("name"), RedirectURIs: strings.Fields(f.Get("redirect_uris")), Public: f.Has("public"),
	}
	given := strings.TrimSpace(f.Get("client_secret"))
	client, secret, err := s.store.AddClient(c.UserContext(), actor(c), draft, given)
	if problem := refusal(c, err); problem != "" {
		return s.showClients(c, views.Clients{Draft: draft, Problem: problem})
	} else if err != nil {
		return err
	}
	if secret == given {
		return redirect(c, clientsPath, client.Name+" is added.")
	}
	return s.showClients(c, views.Clients{Added: client, Secret: secret})
}

func (s *Server) removeClient(c *fiber.Ctx) error {
	if err := s.store.RemoveClient(c.UserContext(), actor(c), form(c).Get("id")); err != nil {
		return err
	}
	return redirect(c, clientsPath, "The client is removed, and signed out for everyone.")
}
