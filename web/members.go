package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/members", s.listMembers)
		r.project.Post("/members", s.setMember)
		r.project.Post("/members/remove", s.removeMember)
	})
}

func (s *Server) listMembers(c *fiber.Ctx) error {
	list, err := members(c)
	if err != nil {
		return err
	}
	return render(c, views.MembersPage(list))
}

func (s *Server) setMember(c *fiber.Ctx) error {
	if err := s.store.SetMember(c.UserContext(), actor(c), project(c).ID, form(c).Get("email"), domain.Role(form(c).Get("role"))); err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "members"), "The role was saved.")
}

func (s *Server) removeMember(c *fiber.Ctx) error {
	if err := s.store.RemoveMember(c.UserContext(), actor(c), project(c).ID, form(c).Get("email")); err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "members"), "The member was removed.")
}
