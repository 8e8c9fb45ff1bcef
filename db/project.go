package db

import (
	"context"
	"database/sql"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"bcfhub/domain"
)

type projectRow struct {
	ID         string
	Name       string
	Extensions domain.Extensions `bun:"type:jsonb"`
	Settings   domain.Settings   `bun:"type:jsonb"`
	Teams      []domain.Team     `bun:"type:jsonb"`
	Ties       map[string]string `bun:"type:jsonb"`
	Archived   bool
	LastTopic  int64
	LastEvent  int64
	LastWrite  time.Time
	CreatedAt  time.Time
	Role       domain.Role
}

func (row projectRow) project(actor domain.Actor) *domain.Project {
	if actor.User.Admin {
		row.Role = domain.Coordinator
	}
	mine := slices.DeleteFunc(slices.Clone(row.Teams), func(team domain.Team) bool { return !team.Mine })
	project := &domain.Project{
		ID: row.ID, Name: row.Name, Extensions: row.Extensions, Settings: row.Settings, Teams: row.Teams, Ties: row.Ties,
		Created: row.CreatedAt.UTC(), LastEvent: row.LastEvent,
		Access: domain.Access{Role: row.Role, Email: actor.User.Email, ReadOnly: actor.ReadOnly, Archived: row.Archived, Teams: mine},
	}
	project.Access.Aliases = nilIfEmpty(project.NamesOf(actor.User.Email)[1:])
	return project
}

// visibleProjects selects, as p, the projects that the actor may see.
func visibleProjects(idb bun.IDB, actor domain.Actor) *bun.SelectQuery {
	q := idb.NewSelect().TableExpr("projects AS p").
		ColumnExpr("p.id, p.name, p.extensions, p.settings, p.archived IS NOT NULL AS archived").
		ColumnExpr("p.last_topic, p.last_event, p.last_write, p.created_at, m.role").
		ColumnExpr(`(
			SELECT jsonb_agg(jsonb_build_object('id', team.id, 'name', team.name, 'mine', own.user_id IS NOT NULL) ORDER BY lower(team.name))
			FROM teams AS team LEFT JOIN team_members AS own ON own.team_id = team.id AND own.user_id = m.user_id
			WHERE team.project_id = p.id) AS teams`).
		ColumnExpr(`(
			SELECT jsonb_object_agg(tie.person, u.email) FROM person_ties AS tie JOIN users AS u ON u.id = tie.user_id
			WHERE tie.project_id = p.id) AS ties`).
		Join("LEFT JOIN members AS m ON m.project_id = p.id AND m.user_id = nullif(?, '')::uuid", actor.User.ID)
	if !actor.User.Admin {
		q.Where("m.role IS NOT NULL")
	}
	if actor.OnlyProject != "" {
		q.Where("p.id = ?", actor.OnlyProject)
	}
	return q
}

func findProject(ctx context.Context, visible *bun.SelectQuery, id string) (projectRow, error) {
	var row projectRow
	err := sql.ErrNoRows
	if domain.IsGUID(id) {
		err = visible.Where("p.id = ?", domain.CanonicalGUID(id)).Scan(ctx, &row)
	}
	if errors.Is(err, sql.ErrNoRows) {
		err = domain.Errorf(domain.NotFound, "There is no project %q, or you are not a member of it.", id)
	}
	return row, err
}

// Project returns one project. One that the actor may not see is NotFound.
func (s *Store) Project(ctx context.Context, actor domain.Actor, id string) (*domain.Project, error) {
	return s.access(ctx, actor, id)
}

// Projects lists the actor's projects by name.
func (s *Store) Projects(ctx context.Context, actor domain.Actor) ([]*domain.Project, error) {
	var rows []projectRow
	if err := visibleProjects(s.db, actor).OrderExpr("lower(p.name), p.created_at").Scan(ctx, &rows); err != nil {
		return nil, err
	}
	projects := make([]*domain.Project, len(rows))
	for i, row := range rows {
		projects[i] = row.project(actor)
	}
	return projects, nil
}

// CreateProject makes a project with the default extensions, and the actor its coordinator.
func (s *Store) CreateProject(ctx context.Context, actor domain.Actor, name string) (*domain.Project, error) {
	if actor.ReadOnly || actor.OnlyProject != "" {
		return nil, domain.Errorf(domain.Forbidden, "This key is limited. To create a project, use a key without limits.")
	}
	name, err := projectName(name)
	if err != nil {
		return nil, err
	}
	id := domain.NewGUID()
	if _, err := s.db.ExecContext(ctx, `
		WITH project AS (INSERT INTO projects (id, name, extensions, created_at) VALUES (?, ?, ?, now()) RETURNING id)
		INSERT INTO members (project_id, user_id, role)
		SELECT project.id, users.id, 'coordinator' FROM project, users WHERE users.id = nullif(?, '')::uuid`,
		id, name, jsonObject(domain.DefaultExtensions()), actor.User.ID); err != nil {
		return nil, err
	}
	return s.access(ctx, actor, id)
}

// UpdateProject lets a coordinator change the project's Name and Extensions through change.
func (s *Store) UpdateProject(ctx context.Context, actor domain.Actor, id string, change func(*domain.Project) error) (*domain.Project, error) {
	var project *domain.Project
	err := s.write(ctx, actor, id, func(w *writer) (err error) {
		project = w.project
		if err := project.Access.Require(domain.Coordinator, "change the project"); err != nil {
			return err
		}
		name, extensions := project.Name, jsonObject(project.Extensions)
		if err := change(project); err != nil {
			return err
		}
		if project.Name, err = projectName(project.Name); err != nil {
			return err
		}
		if err := project.Extensions.Tidy(); err != nil {
			return err
		}
		var changes []domain.Change
		if project.Name != name {
			changes = append(changes, domain.Change{Field: "name", Old: name, New: project.Name})
		}
		if now := jsonObject(project.Extensions); now != extensions {
			changes = append(changes, domain.Change{Field: "extensions", Old: extensions, New: now})
		}
		if changes != nil {
			w.log(domain.Event{Kind: domain.ProjectUpdated, Changes: changes})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return project, nil
}

func projectName(name string) (string, error) {
	if name = strings.TrimSpace(name); name == "" {
		return "", domain.Errorf(domain.Invalid, "A project needs a name.")
	}
	return name, domain.CheckText("The project's name", name, domain.MaxValue)
}

// jsonObject is the text of a json column.
func jsonObject(value any) string {
	if text := domain.JSONText(value); text != "" {
		return text
	}
	return "{}"
}
