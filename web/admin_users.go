package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.admin.Get("/admin/users", func(c *fiber.Ctx) error { return s.showUsers(c, "", "") })
		r.admin.Post("/admin/users", s.createUser)
		r.admin.Post("/admin/users/change", s.changeAccount)
		r.admin.Post("/admin/users/link", s.issueReset)
	})
}

func (s *Server) showUsers(c *fiber.Ctx, link, linkFor string) error {
	accounts, err := s.store.Accounts(c.UserContext(), actor(c))
	if err != nil {
		return err
	}
	return render(c, views.UsersPage(accounts, link, linkFor))
}

func (s *Server) createUser(c *fiber.Ctx) error {
	f := form(c)
	user, err := s.store.CreateUser(c.UserContext(), actor(c), f.Get("email"), f.Get("name"), f.Get("password"), f.Has("admin"))
	if err != nil {
		return err
	}
	return redirect(c, "/admin/users", user.Email+" can now sign in.")
}

func (s *Server) changeAccount(c *fiber.Ctx) error {
	if err := s.store.ChangeAccount(c.UserContext(), actor(c), form(c).Get("email"), domain.AccountChange(form(c).Get("change"))); err != nil {
		return err
	}
	return redirect(c, "/admin/users", "The account was changed.")
}

func (s *Server) issueReset(c *fiber.Ctx) error {
	token, err := s.store.IssueReset(c.UserContext(), actor(c), form(c).Get("email"))
	if err != nil {
		return err
	}
	return s.showUsers(c, transport.BaseURL(c)+resetPath+"?token="+token, form(c).Get("email"))
}
