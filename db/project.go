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

const projectColumns = `p.id, p.name, p.extensions, p.settings, p.archived IS NOT NULL AS archived,
	p.last_topic, p.last_event, p.last_write, p.created_at, m.role, (
		SELECT jsonb_agg(jsonb_build_object('id', team.id, 'name', team.name, 'mine', own.user_id IS NOT NULL) ORDER BY lower(team.name))
		FROM teams AS team LEFT JOIN team_members AS own ON own.team_id = team.id AND own.user_id = m.user_id
		WHERE team.project_id = p.id
	) AS teams, (
		SELECT jsonb_object_agg(tie.person, u.email) FROM person_ties AS tie JOIN users AS u ON u.id = tie.user_id
		WHERE tie.project_id = p.id
	) AS ties`

// projectsSeenBy selects, as p, the projects of a user, or all for an admin, or only the one that
// is not empty. Each argument is a value, or SQL. The columns are the caller's to name.
func projectsSeenBy(idb bun.IDB, userID, admin, only any) *bun.SelectQuery {
	return idb.NewSelect().TableExpr("projects AS p").
		Join("LEFT JOIN members AS m ON m.project_id = p.id AND m.user_id = nullif(?, '')::uuid", userID).
		Where("? OR m.role IS NOT NULL", admin).Where("?0 = '' OR p.id = ?0", only)
}

// visibleProjects selects, as p, the projects that the actor may see.
func visibleProjects(idb bun.IDB, actor domain.Actor) *bun.SelectQuery {
	return projectsSeenBy(idb, actor.User.ID, actor.User.Admin, actor.OnlyProject).ColumnExpr(projectColumns)
}

// lockProject waits for the project's lock, and then reads it. One statement will not do: it would
// see members and teams as they were before it waited.
func lockProject(ctx context.Context, tx bun.IDB, actor domain.Actor, id string) (projectRow, error) {
	lock := projectsSeenBy(tx, actor.User.ID, actor.User.Admin, actor.OnlyProject).Column("p.id").For("NO KEY UPDATE OF p")
	if row, err := findProject(ctx, lock, id); err != nil {
		return row, err
	}
	return findProject(ctx, visibleProjects(tx, actor), id)
}

func findProject(ctx context.Context, visible *bun.SelectQuery, id string) (projectRow, error) {
	return scanProject(id, func(guid string, row *projectRow) error { return visible.Where("p.id = ?", guid).Scan(ctx, row) })
}

// lookUpProject is findProject outside a transaction, where nearly every request starts.
func (s *Store) lookUpProject(ctx context.Context, actor domain.Actor, id string) (projectRow, error) {
	text := projectsSeenBy(s.db, bun.Safe("$1"), bun.Safe("$2"), bun.Safe("$3")).ColumnExpr(projectColumns).Where("p.id = $4").String()
	return scanProject(id, func(guid string, row *projectRow) error {
		return s.scanPrepared(ctx, text, []any{actor.User.ID, actor.User.Admin, actor.OnlyProject, guid}, row)
	})
}

func scanProject(id string, scan func(guid string, row *projectRow) error) (row projectRow, err error) {
	if err = sql.ErrNoRows; domain.IsGUID(id) {
		err = scan(domain.CanonicalGUID(id), &row)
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

// RenameProject lets a coordinator change the project's name. precondition, if not nil, gets the
// project as it is under the lock, and may refuse.
func (s *Store) RenameProject(ctx context.Context, actor domain.Actor, id, name string, precondition func(*domain.Project) error) (*domain.Project, error) {
	var project *domain.Project
	err := s.write(ctx, actor, id, func(w *writer) (err error) {
		project = w.project
		if err := project.Access.Require(domain.Coordinator, "change the project"); err != nil {
			return err
		}
		if precondition != nil {
			if err := precondition(project); err != nil {
				return err
			}
		}
		was := project.Name
		if project.Name, err = projectName(name); err == nil && project.Name != was {
			w.log(domain.Event{Kind: domain.ProjectUpdated, Changes: []domain.Change{{Field: "name", Old: was, New: project.Name}}})
		}
		return err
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
