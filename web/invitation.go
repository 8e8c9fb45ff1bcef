package web

import (
	"fmt"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
	"bcfhub/views"
)

const invitePath = "/invite"

func init() {
	register(func(s *Server, r routes) {
		r.project.Post("/members/invite", s.invite)
		r.project.Post("/members/withdraw", s.withdrawInvitation)
		r.public.Get(invitePath, func(c *fiber.Ctx) error { return s.showInvitation(c, views.Invited{Token: c.Query("token")}) })
		r.public.Post(invitePath, s.joinByInvitation)
		r.user.Post(invitePath+"/accept", s.acceptInvitation)
	})
}

// invite shows a link that is not mailed on the page itself, since a redirect would have to carry the secret.
func (s *Server) invite(c *fiber.Ctx) error {
	f, p := form(c), project(c)
	draft := domain.Invitation{Email: domain.PersonKey(f.Get("email")), Role: domain.Role(f.Get("role")), TeamID: f.Get("team")}
	draft.Mailed = s.canMail() && draft.Email != "" && !f.Has("copy")
	token, err := s.store.Invite(c.UserContext(), actor(c), p.ID, draft)
	if problem := refusal(c, err); problem != "" {
		return s.showMembers(c, views.Membership{Draft: draft, Problem: problem})
	} else if err != nil {
		return err
	}
	link := invitePath + "?token=" + token
	if !draft.Mailed {
		return s.showMembers(c, views.Membership{Link: transport.BaseURL(c) + link, LinkFor: draft.Email})
	}
	text := fmt.Sprintf("%s invites you to the project %s, as %s. The link works for 14 days.", actor(c).User.Email, p.Name, draft.Role)
	if err := s.mailLink(c, draft.Email, "Join "+p.Name+" on bcfhub", text, link); err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(p.ID, "members"), "The invitation is on its way to "+draft.Email+".")
}

func (s *Server) withdrawInvitation(c *fiber.Ctx) error {
	if err := s.store.WithdrawInvitation(c.UserContext(), actor(c), project(c).ID, form(c).Get("id")); err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "members"), "The invitation was withdrawn.")
}

func (s *Server) showInvitation(c *fiber.Ctx, page views.Invited) (err error) {
	if page.Invitation, err = s.store.Invitation(c.UserContext(), page.Token); err != nil {
		return err
	}
	page.Provider = s.config.SignOn.label()
	return render(c, views.InvitationPage(page))
}

func (s *Server) joinByInvitation(c *fiber.Ctx) error {
	f := form(c)
	user, in, err := s.store.JoinByInvitation(c.UserContext(), f.Get("token"), f.Get("email"), f.Get("name"), f.Get("password"))
	if problem := refusal(c, err); problem != "" {
		return s.showInvitation(c, views.Invited{Token: f.Get("token"), Email: f.Get("email"), Name: f.Get("name"), Problem: problem})
	} else if err != nil {
		return err
	}
	return s.enter(c, domain.SignIn{User: user}, views.ProjectURL(in.ProjectID, "topics"))
}

func (s *Server) acceptInvitation(c *fiber.Ctx) error {
	in, err := s.store.AcceptInvitation(c.UserContext(), actor(c), form(c).Get("token"))
	if err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(in.ProjectID, "topics"), "")
}
