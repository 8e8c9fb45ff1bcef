package db_test

import (
	"slices"
	"testing"

	"bcfhub/domain"
)

func (s scene) invite(t *testing.T, draft domain.Invitation) string {
	t.Helper()
	draft.Role = domain.Editor
	return got(s.Invite(t.Context(), s.coordinator, s.project, draft))(t)
}

func (s scene) join(t *testing.T, token, email string, want domain.Code) domain.Actor {
	t.Helper()
	user, _, err := s.JoinByInvitation(t.Context(), token, email, "", goodPassword)
	wantCode(t, err, want)
	return domain.Actor{User: user}
}

func TestInvitationsEnd(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	team := s.team(t, "MEP")
	token := s.invite(t, domain.Invitation{Email: "New@example.org", TeamID: team.ID})
	wantCode(t, failure(s.AcceptInvitation(ctx, s.outsider, token)), domain.Forbidden)
	user := s.join(t, token, "other@example.org", "")
	if access := got(s.Project(ctx, user, s.project))(t).Access; access.Role != domain.Editor || !slices.Equal(access.Names(), []string{"new@example.org", "MEP"}) {
		t.Errorf("joined as %+v", access)
	}
	s.join(t, token, "", domain.NotFound)

	open := s.invite(t, domain.Invitation{})
	got(s.AcceptInvitation(ctx, s.coordinator, open))(t)
	got(s.AcceptInvitation(ctx, s.outsider, open))(t)
	wantCode(t, s.RemoveMember(ctx, s.coordinator, s.project, s.outsider.User.Email), "")
	wantCode(t, failure(s.AcceptInvitation(ctx, s.outsider, open)), domain.NotFound)

	wantCode(t, failure(s.Invite(ctx, s.coordinator, s.project, domain.Invitation{Role: domain.Coordinator})), domain.Invalid)
	open = s.invite(t, domain.Invitation{})
	wantCode(t, s.SetMember(ctx, domain.Operator(), s.project, s.coordinator.User.Email, domain.Editor), "")
	wantCode(t, failure(s.AcceptInvitation(ctx, s.outsider, open)), domain.NotFound)
}

func TestCopiedLinkClaimsNothingThatWaitsForTheAddress(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	s.raise(t, domain.Topic{Title: "Duct", AssignedTo: "Named@example.org"})
	open, elsewhere := s.invite(t, domain.Invitation{}), s.outsider.User.Email
	for _, email := range []string{elsewhere, s.viewer.User.Email, "named@example.org"} {
		s.join(t, open, email, domain.Conflict)
	}
	s.join(t, s.invite(t, domain.Invitation{Email: elsewhere}), "", domain.Conflict)
	s.join(t, s.invite(t, domain.Invitation{Email: "named@example.org"}), "", "")
	owner := s.join(t, s.invite(t, domain.Invitation{Email: elsewhere, Mailed: true}), "", "")
	if n := len(got(s.Projects(ctx, owner))(t)); n != 2 {
		t.Errorf("the address's owner is in %d projects", n)
	}
}

func TestOwnerOfAnAddressReclaimsItsAccount(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	open, other := s.invite(t, domain.Invitation{}), got(s.Projects(ctx, s.outsider))(t)[0].ID
	for email, reclaim := range map[string]func(string) error{
		"by-mail@example.org": func(email string) error {
			return s.FinishReset(ctx, got(s.RequestReset(ctx, email))(t), "the owner's password")
		},
		"by-provider@example.org": func(email string) error {
			return failure(s.SignInAs(ctx, domain.Identity{Issuer: "https://id.example.org", Subject: "1", Email: email, EmailVerified: true}, false, ""))
		},
	} {
		maker := s.join(t, open, email, "")
		key := got(s.CreateKey(ctx, maker, domain.Key{Name: "left behind"}))(t)
		wantCode(t, s.SetMember(ctx, s.outsider, other, email, domain.Viewer), domain.Conflict)
		wantCode(t, s.ConfirmAddress(ctx, s.viewer, got(s.RequestConfirmation(ctx, maker))(t)), domain.Forbidden)
		wantCode(t, reclaim(email), "")
		wantCode(t, failure(s.BearerActor(ctx, key)), domain.Unauthorized)
		wantCode(t, failure(s.SignIn(ctx, email, goodPassword)), domain.Unauthorized)
		wantCode(t, s.SetMember(ctx, s.outsider, other, email, domain.Viewer), "")
	}
}

func TestCopiedSettingsKeepWhatTopicsUse(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	s.raise(t, domain.Topic{Title: "Duct", Type: "Clash", Status: "Open"})
	from := got(s.CreateProject(ctx, s.coordinator, "Template"))(t).ID
	got(s.SaveTeam(ctx, s.coordinator, from, domain.Roster{Name: "MEP", Members: []string{s.coordinator.User.Email}}))(t)
	got(s.ReformProject(ctx, s.coordinator, from, func(p *domain.Project) (domain.Reform, error) {
		p.Extensions.Types = []string{"Defect"}
		return domain.Reform{}, nil
	}))(t)
	wantCode(t, s.CopySettings(ctx, s.coordinator, s.project, got(s.Projects(ctx, s.outsider))(t)[0].ID), domain.NotFound)
	for range 2 {
		wantCode(t, s.CopySettings(ctx, s.coordinator, s.project, from), "")
	}
	p := got(s.Project(ctx, s.coordinator, s.project))(t)
	if !slices.Equal(p.Extensions.Types, []string{"Defect", "Clash"}) || len(p.Teams) != 1 || p.Teams[0].Mine {
		t.Errorf("the project has %v and %v", p.Extensions.Types, p.Teams)
	}
}
