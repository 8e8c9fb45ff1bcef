package db

import (
	"context"
	"maps"
	"slices"

	"bcfhub/domain"
)

// OutsidePeople lists, by name, the authors and assignees of the topics that the actor sees who
// are neither a member's address nor a team.
func (s *Store) OutsidePeople(ctx context.Context, actor domain.Actor, projectID string) (people []domain.OutsidePerson, err error) {
	err = s.read(ctx, actor, projectID, func(r *reader) error {
		named, err := r.namedPeople()
		if err != nil {
			return err
		}
		members, err := r.members()
		for _, m := range members {
			delete(named, m.User.Email)
		}
		for _, team := range r.project.Teams {
			delete(named, domain.PersonKey(team.Name))
		}
		for _, key := range slices.Sorted(maps.Keys(named)) {
			people = append(people, named[key])
		}
		return err
	})
	return people, err
}

// namedPeople returns everyone that topics name, by PersonKey.
func (r *reader) namedPeople() (map[string]domain.OutsidePerson, error) {
	var rows []domain.OutsidePerson
	err := r.live(r.tx.NewSelect().TableExpr("topics AS t")).Join(`CROSS JOIN LATERAL (
			SELECT t.created_by, 1, 0, 0
			UNION ALL SELECT unnest(t.co_assignees || t.assigned_to), 0, 1, 0
			UNION ALL SELECT author, 0, 0, 1 FROM comments WHERE topic_id = t.id
		) AS named (name, raised, assigned, comments)`).
		ColumnExpr("named.name, sum(raised) AS raised, sum(assigned) AS assigned, sum(named.comments) AS comments").
		GroupExpr("named.name").OrderExpr("named.name").Scan(r.ctx, &rows)
	people := map[string]domain.OutsidePerson{}
	for _, row := range rows {
		for _, name := range domain.SplitPeople(row.Name) {
			key := domain.PersonKey(name)
			sum := people[key]
			people[key] = domain.OutsidePerson{
				Name: name, TiedTo: r.project.Ties[key],
				Raised: sum.Raised + row.Raised, Assigned: sum.Assigned + row.Assigned, Comments: sum.Comments + row.Comments,
			}
		}
	}
	return people, err
}

// TiePerson makes a name from files stand for the member with this address, or with no address
// for nobody. Topics keep the name, so files go out as they came in.
func (s *Store) TiePerson(ctx context.Context, actor domain.Actor, projectID, name, email string) error {
	name, email = domain.PersonKey(name), domain.PersonKey(email)
	return s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Coordinator, "tie people to members"); err != nil {
			return err
		}
		if err := domain.CheckText("The name", name, domain.MaxValue); err != nil || w.project.Ties[name] == email {
			return err
		}
		if email != "" {
			if err := w.checkTie(name, email); err != nil {
				return err
			}
		}
		if _, err := w.tx.ExecContext(ctx, `
			DELETE FROM person_ties WHERE project_id = ?0 AND person = ?1;
			INSERT INTO person_ties (project_id, person, user_id) SELECT ?0, ?1, id FROM users WHERE email = ?2`, w.project.ID, name, email); err != nil {
			return err
		}
		w.log(domain.Event{Kind: domain.ProjectUpdated, Changes: []domain.Change{{Field: "tie", Old: w.project.Ties[name], New: email}}})
		if email == "" {
			return w.audit("member.untied", w.project.Ties[name], name)
		}
		return w.audit("member.tied", email, name)
	})
}

func (w *writer) checkTie(name, email string) error {
	if _, err := w.memberAddresses([]string{email}); err != nil {
		return err
	}
	_, err := w.memberAddresses([]string{name})
	if err == nil || name == "" || slices.ContainsFunc(w.project.Teams, func(team domain.Team) bool { return domain.PersonKey(team.Name) == name }) {
		return domain.Errorf(domain.Invalid, "%q is not an outside person. Choose one from the list.", name)
	} else if domain.CodeOf(err) != domain.Invalid {
		return err
	}
	return nil
}
