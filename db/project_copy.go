package db

import (
	"context"

	"bcfhub/domain"
)

// CopySettings gives a project the lists, settings and team names of another that the actor sees.
func (s *Store) CopySettings(ctx context.Context, actor domain.Actor, projectID, fromID string) error {
	return s.write(ctx, actor, projectID, func(w *writer) error {
		if err := w.project.Access.Require(domain.Coordinator, "change the project"); err != nil {
			return err
		}
		row, err := findProject(ctx, visibleProjects(w.tx, actor), fromID)
		if err != nil {
			return err
		}
		from := row.project(actor)
		used, err := w.scanTopics(w.live(w.selectTopics()).
			DistinctOn("t.type, t.status, t.state, t.priority, t.stage, t.discipline, t.labels, t.restricted_to"))
		if err != nil {
			return err
		}
		extensions, settings := jsonObject(w.project.Extensions), jsonObject(w.project.Settings)
		w.project.CopySettings(from, used)
		if err := w.resettle(); err != nil {
			return err
		}
		w.log(domain.Event{Kind: domain.ProjectUpdated, Changes: []domain.Change{
			{Field: "extensions", Old: extensions, New: jsonObject(w.project.Extensions)},
			{Field: "settings", Old: settings, New: jsonObject(w.project.Settings)},
		}})
		for _, team := range from.Teams {
			if w.project.CheckTeamName("", team.Name) != nil {
				continue // it is here already
			}
			if err := w.saveTeam(domain.Roster{}, domain.Roster{ID: domain.NewGUID(), Name: team.Name}); err != nil {
				return err
			}
		}
		return w.audit("project.settings-copied", from.Name, "")
	})
}
