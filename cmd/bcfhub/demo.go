package main

import (
	"context"
	"fmt"
	"os"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport"
)

func init() {
	addCommand("demo", "Create the sample project and print its id.", &demoCommand{})
}

type demoCommand struct{}

func (demoCommand) Run(ctx context.Context, s *settings) error {
	return s.withStoreOrNew(ctx, func(store *db.Store) error {
		project, err := importexport.AddSample(ctx, store, domain.Operator())
		if err != nil {
			return err
		}
		fmt.Fprintf(os.Stderr, "Created %s. Site admins find it among their projects, and can add members.\n", project.Name)
		fmt.Println(project.ID)
		return nil
	})
}
