package main

import (
	"context"
	"fmt"

	"bcfhub/db"
	"bcfhub/domain"
)

func init() {
	addCommand("project", "Manage projects.", &struct {
		Create projectCreateCommand `cmd:"" help:"Create a project and print its id."`
		List   projectListCommand   `cmd:"" help:"List the projects with their ids."`
	}{})
}

type projectCreateCommand struct {
	Name string `arg:"" help:"The project's name."`
}

func (c *projectCreateCommand) Run(ctx context.Context, s *settings) error {
	return s.withStoreOrNew(ctx, func(store *db.Store) error {
		project, err := store.CreateProject(ctx, domain.Operator(), c.Name)
		if err == nil {
			fmt.Println(project.ID)
		}
		return err
	})
}

type projectListCommand struct{}

func (projectListCommand) Run(ctx context.Context, s *settings) error {
	return s.withStore(ctx, func(store *db.Store) error {
		projects, err := store.Projects(ctx, domain.Operator())
		for _, project := range projects {
			fmt.Printf("%s\t%s\n", project.ID, project.Name)
		}
		return err
	})
}
