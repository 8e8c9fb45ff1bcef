package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport"
)

func init() {
	addCommand("places", "Exchange a project's sites, buildings, floors and rooms as BIMJSON.", &struct {
		Import placesImportCommand `cmd:"" help:"Add or replace places from BIMJSON files, in any order."`
		Export placesExportCommand `cmd:"" help:"Write places as a BIMJSON collection."`
	}{})
}

type placesImportCommand struct {
	Project string   `required:"" placeholder:"ID" help:"The project's id."`
	Flavor  string   `help:"local or geojson. Without it, the coordinates tell."`
	Files   []string `arg:"" name:"file" help:"BIMJSON files. If one is refused, nothing is stored."`
}

func (c *placesImportCommand) Run(ctx context.Context, s *settings) error {
	flavor, err := domain.ParseFlavor(c.Flavor)
	if err != nil {
		return err
	}
	files := importexport.PlaceFiles{Flavor: flavor}
	for _, path := range c.Files {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		err = files.Add(path, file)
		_ = file.Close() // only read
		if err != nil {
			return err
		}
	}
	return s.withStore(ctx, func(store *db.Store) error {
		report, err := files.Store(ctx, store, domain.Operator(), c.Project)
		if err != nil {
			return err
		}
		for _, warning := range report.Warnings {
			fmt.Fprintln(os.Stderr, warning)
		}
		fmt.Println(report.Summary())
		return nil
	})
}

type placesExportCommand struct {
	Project string `required:"" placeholder:"ID" help:"The project's id."`
	Type    string `help:"One type, such as Space or Zone. Without it, all."`
	Flavor  string `enum:"local,geojson" default:"local" help:"One of ${enum}."`
	Output  string `short:"o" default:"-" placeholder:"FILE" help:"The file to write. Without it, standard output."`
}

func (c *placesExportCommand) Run(ctx context.Context, s *settings) error {
	return s.withStore(ctx, func(store *db.Store) error {
		collection, err := importexport.ExportPlaces(ctx, store, domain.Operator(), c.Project, c.Type, c.Flavor)
		if err != nil {
			return err
		}
		return writeFile(c.Output, func(out io.Writer) error { return json.NewEncoder(out).Encode(collection) })
	})
}
