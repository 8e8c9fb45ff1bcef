package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/importexport/ifc"
)

func init() {
	addCommand("model", "Manage a project's IFC models.", &struct {
		Add  modelAddCommand  `cmd:"" help:"Add IFC files. A name that the project has makes a new revision."`
		List modelListCommand `cmd:"" help:"List the models: name, revision, schema, elements, discipline."`
	}{})
}

// modelLimitFlags are embedded by every command that reads IFC files.
type modelLimitFlags struct {
	MaxIFCSize       sizeFlag  `name:"max-ifc-size" env:"BCFHUB_MAX_IFC_SIZE" default:"2GB" group:"Limits on IFC files" help:"Size of the text, unzipped."`
	MaxIFCEntitySize sizeFlag  `name:"max-ifc-entity-size" env:"BCFHUB_MAX_IFC_ENTITY_SIZE" default:"256MB" group:"Limits on IFC files" help:"Size of one entity."`
	MaxIFCElements   countFlag `name:"max-ifc-elements" env:"BCFHUB_MAX_IFC_ELEMENTS" default:"2000000" group:"Limits on IFC files" help:"Elements in one model."`
}

func (f modelLimitFlags) limits() ifc.Limits {
	return ifc.Limits{Size: int64(f.MaxIFCSize), Instance: int(min(f.MaxIFCEntitySize, 1<<30)), Elements: int(f.MaxIFCElements)}
}

type modelAddCommand struct {
	Project    string          `required:"" placeholder:"ID" help:"The project's id."`
	Discipline string          `help:"The discipline of these models, such as Structure."`
	Files      []string        `arg:"" name:"file" help:"Files in .ifc or .ifczip. One that is refused does not stop the others."`
	Limits     modelLimitFlags `embed:""`
}

func (c *modelAddCommand) Run(ctx context.Context, s *settings) error {
	return s.withStore(ctx, func(store *db.Store) error {
		if _, err := store.Project(ctx, domain.Operator(), c.Project); err != nil {
			return err
		}
		var failures []error
		for _, path := range c.Files {
			if err := c.add(ctx, store, path); ctx.Err() != nil {
				return ctx.Err()
			} else if err != nil {
				failures = append(failures, fmt.Errorf("%s: %w", path, err))
			}
		}
		return errors.Join(failures...)
	})
}

func (c *modelAddCommand) add(ctx context.Context, store *db.Store, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return errors.Unwrap(err) // the caller names the path
	}
	defer func() { _ = file.Close() }() // only read
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return errors.New("this is a folder; name the .ifc or .ifczip files in it")
	}
	result, err := importexport.AddModel(ctx, store, domain.Operator(), c.Project,
		importexport.ModelFile{Name: path, Discipline: c.Discipline, Body: file, Limits: c.Limits.limits()})
	if err != nil {
		return err
	}
	for _, warning := range result.Warnings {
		fmt.Fprintf(os.Stderr, "%s: %s\n", result.Model.Name, warning)
	}
	fmt.Println(result.Summary())
	return nil
}

type modelListCommand struct {
	Project string `required:"" placeholder:"ID" help:"The project's id."`
}

func (c *modelListCommand) Run(ctx context.Context, s *settings) error {
	return s.withStore(ctx, func(store *db.Store) error {
		models, err := store.Models(ctx, domain.Operator(), c.Project)
		for _, m := range models {
			fmt.Printf("%s\t%d\t%s\t%d\t%s\n", m.Name, m.Latest().Number, m.Latest().Schema, m.Latest().Elements, m.Discipline)
		}
		return err
	})
}
