package web

import (
	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/members", func(c *fiber.Ctx) error { return s.showMembers(c, views.Membership{}) })
		r.project.Post("/members", s.setMember)
		r.project.Post("/members/remove", s.removeMember)
		r.project.Get("/members/outside", s.listOutsidePeople)
		r.project.Post("/members/outside", s.tiePerson)
	})
}

func (s *Server) showMembers(c *fiber.Ctx, page views.Membership) (err error) {
	ctx, p := c.UserContext(), project(c)
	if page.Members, err = members(c); err != nil {
		return err
	}
	if page.Teams, err = s.store.Teams(ctx, actor(c), p.ID); err != nil {
		return err
	}
	if p.Access.Has(domain.Coordinator) {
		if page.Invitations, err = s.store.Invitations(ctx, actor(c), p.ID); err != nil {
			return err
		}
	}
	page.CanMail = s.canMail()
	return render(c, views.MembersPage(page))
}

func (s *Server) setMember(c *fiber.Ctx) error {
	if err := s.store.SetMember(c.UserContext(), actor(c), project(c).ID, form(c).Get("email"), domain.Role(form(c).Get("role"))); err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "members"), "The role was saved.")
}

func (s *Server) removeMember(c *fiber.Ctx) error {
	email := form(c).Get("email")
	if err := s.store.RemoveMember(c.UserContext(), actor(c), project(c).ID, email); err != nil {
		return err
	}
	if email == actor(c).User.Email {
		return redirect(c, "/projects", "You have left the project.")
	}
	return redirect(c, views.ProjectURL(project(c).ID, "members"), "The member was removed.")
}

func (s *Server) listOutsidePeople(c *fiber.Ctx) error {
	people, err := s.store.OutsidePeople(c.UserContext(), actor(c), project(c).ID)
	if err != nil {
		return err
	}
	list, err := members(c)
	if err != nil {
		return err
	}
	return render(c, views.OutsidePeoplePage(people, list))
}

func (s *Server) tiePerson(c *fiber.Ctx) error {
	if err := s.store.TiePerson(c.UserContext(), actor(c), project(c).ID, form(c).Get("name"), form(c).Get("email")); err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "members", "outside"), "Saved.")
}
