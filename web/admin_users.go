package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.admin.Get("/admin/users", s.listUsers)
		r.admin.Post("/admin/users", s.createUser)
	})
}

func (s *Server) listUsers(c *fiber.Ctx) error {
	users, err := s.store.Users(c.UserContext(), actor(c))
	if err != nil {
		return err
	}
	return render(c, views.UsersPage(users))
}

func (s *Server) createUser(c *fiber.Ctx) error {
	f := form(c)
	user, err := s.store.CreateUser(c.UserContext(), actor(c), f.Get("email"), f.Get("name"), f.Get("password"), f.Has("admin"))
	if err != nil {
		return err
	}
	return redirect(c, "/admin/users", user.Email+" can now sign in.")
}
