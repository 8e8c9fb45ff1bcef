package db

import (
	"cmp"
	"context"
	"net/url"
	"slices"
	"strings"

	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// Teams lists a project's teams by name.
func (s *Store) Teams(ctx context.Context, actor domain.Actor, projectID string) ([]domain.Roster, error) {
	r, err := s.reader(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	return r.rosters()
}

func (r *reader) rosters() ([]domain.Roster, error) {
	var rows []struct {
		ID, Name string
		Members  []string `bun:",array"`
	}
	err := r.tx.NewRaw(`
		SELECT team.id, team.name, ARRAY(
			SELECT u.email FROM team_members AS m JOIN users AS u ON u.id = m.user_id WHERE m.team_id = team.id ORDER BY u.email) AS members
		FROM teams AS team WHERE team.project_id = ? ORDER BY lower(team.name)`, r.project.ID).Scan(r.ctx, &rows)
	rosters := make([]domain.Roster, len(rows))
	for i, row := range rows {
		rosters[i] = domain.Roster(row)
	}
	return rosters, err
}

// SaveTeam sets a team's name and members, or makes a team if ID is empty. Topics that are
// assigned to the team follow a new name, and so do saved views.
func (s *Store) SaveTeam(ctx context.Context, actor domain.Actor, projectID string, team domain.Roster) (domain.Roster, error) {
	err := s.write(ctx, actor, projectID, func(w *writer) (err error) {
		if err := w.project.Access.Require(domain.Coordinator, "change teams"); err != nil {
			return err
		}
		var was domain.Roster
		if team.ID != "" {
			if was, err = w.roster(team.ID); err != nil {
				return err
			}
		}
		team.ID, team.Name = cmp.Or(was.ID, domain.NewGUID()), strings.TrimSpace(team.Name)
		if err := w.project.CheckTeamName(was.ID, team.Name); err != nil {
			return err
		}
		if team.Members, err = w.memberAddresses(team.Members); err != nil {
			return err
		}
		return w.saveTeam(was, team)
	})
	return team, err
}

func (r *reader) roster(id string) (domain.Roster, error) {
	team, err := r.project.Team(id)
	if err != nil {
		return domain.Roster{}, err
	}
	rosters, err := r.rosters()
	for _, roster := range rosters {
		if roster.ID == team.ID {
			return roster, nil
		}
	}
	return domain.Roster{}, cmp.Or(err, domain.Errorf(domain.NotFound, "The team %q has just been removed.", team.Name))
}

// memberAddresses sorts the addresses, and refuses one that is no member's.
func (r *reader) memberAddresses(addresses []string) ([]string, error) {
	members, err := r.members()
	if err != nil {
		return nil, err
	}
	known := []string{}
	for _, address := range addresses {
		address = domain.PersonKey(address)
		if !slices.ContainsFunc(members, func(m domain.Member) bool { return m.User.Email == address }) {
			return nil, domain.Errorf(domain.Invalid, "%.254q is not a member of this project. Invite them first.", address)
		}
		known = append(known, address)
	}
	slices.Sort(known)
	return slices.Compact(known), nil
}

func (w *writer) saveTeam(was, team domain.Roster) error {
	if was.Name == team.Name && slices.Equal(was.Members, team.Members) {
		return nil
	}
	if _, err := w.tx.ExecContext(w.ctx, `
		INSERT INTO teams (id, project_id, name) VALUES (?0, ?1, ?2) ON CONFLICT (id) DO UPDATE SET name = excluded.name;
		DELETE FROM team_members WHERE team_id = ?0;
		INSERT INTO team_members (team_id, project_id, user_id) SELECT ?0, ?1, id FROM users WHERE email = ANY(?3::text[])`,
		team.ID, w.project.ID, team.Name, pgdialect.Array(team.Members)); err != nil {
		return err
	}
	if was.Name != "" && was.Name != team.Name {
		if err := w.renameAssignee(was.Name, team.Name); err != nil {
			return err
		}
	}
	return w.logTeam("team.saved", was, team)
}

func (w *writer) logTeam(action string, was, team domain.Roster) error {
	changes := slices.DeleteFunc([]domain.Change{
		{Field: "name", Old: was.Name, New: team.Name},
		{Field: "members", Old: domain.JSONText(was.Members), New: domain.JSONText(team.Members)},
	}, func(c domain.Change) bool { return c.Old == c.New })
	w.log(domain.Event{Kind: domain.TeamUpdated, Subject: cmp.Or(team.ID, was.ID), Changes: changes})
	if err := w.noteMembersSight(); err != nil {
		return err
	}
	return w.audit(action, cmp.Or(team.Name, was.Name), strings.Join(team.Members, ", "))
}

// renameAssignee stamps each topic as an edit would, so that files and tools learn the new name.
func (w *writer) renameAssignee(from, to string) error {
	var guids []string
	if err := w.scope(w.selectTopics()).Column("guid").
		Where("strpos(lower(concat_ws(';', t.assigned_to, array_to_string(t.co_assignees, ';'))), lower(?)) > 0", from).
		OrderExpr("t.number").Scan(w.ctx, &guids); err != nil {
		return err
	}
	w.batch = domain.NewGUID()
	defer func() { w.batch = "" }()
	for chunk := range slices.Chunk(guids, rowsPerStatement) {
		topics, err := w.load(chunk...)
		if err != nil {
			return err
		}
		for _, guid := range chunk {
			before, after := topics[guid], topics[guid].Clone()
			after.RenameAssignee(from, to)
			if events := domain.Diff(before, after); len(events) > 0 {
				after.Stamp(events[0], w.actor.User.Email, w.now)
				w.put(before, after)
			}
		}
	}
	users := &w.project.Extensions.Users
	*users = slices.DeleteFunc(*users, func(name string) bool { return name != to && strings.EqualFold(name, from) })
	return w.carryViews(func(params url.Values) { domain.RenameViewAssignee(params, from, to) })
}

// DeleteTeam removes a team. It opens no topic: one that was restricted to this team alone is
// left to the coordinators. Assignments keep the name.
func (s *Store) DeleteTeam(ctx context.Context, actor domain.Actor, projectID, teamID string) error {
	return s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Coordinator, "remove teams"); err != nil {
			return err
		}
		was, err := w.roster(teamID)
		if err != nil {
			return err
		}
		if _, err := w.tx.ExecContext(ctx, "DELETE FROM teams WHERE id = ?", was.ID); err != nil {
			return err
		}
		return w.logTeam("team.removed", was, domain.Roster{})
	})
}

// RestrictTopic leaves the topic to these teams and the coordinators, or with no teams opens it.
func (s *Store) RestrictTopic(ctx context.Context, actor domain.Actor, projectID string, ref domain.TopicRef, teamIDs []string) (*domain.Topic, error) {
	return s.EditTopic(ctx, actor, projectID, ref, func(t *domain.Topic) error {
		t.RestrictedTo = teamIDs
		return nil
	})
}
