package importexport

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"path"
	"slices"
	"strings"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport/bimjson"
)

// IsPlaces tells whether a file is meant as BIMJSON, by its ending.
func IsPlaces(filename string) bool {
	return slices.Contains([]string{".json", ".geojson", ".bimjson"}, strings.ToLower(path.Ext(filename)))
}

// PlaceFiles collects BIMJSON files, so that they are stored together or not at all.
type PlaceFiles struct {
	// Flavor holds for features that state none themselves.
	Flavor   domain.Flavor
	files    int
	places   []domain.PlaceObject
	warnings []string
}

// Add reads one file. Its name starts each warning and error.
func (f *PlaceFiles) Add(name string, content io.Reader) error {
	places, warnings, err := bimjson.Read(content, bimjson.Options{Flavor: f.Flavor})
	if code := domain.CodeOf(err); code == domain.Internal {
		return err
	} else if err != nil {
		return domain.Errorf(code, "%.200s: %v Nothing was stored.", name, err)
	}
	f.files, f.places = f.files+1, append(f.places, places...)
	for _, warning := range warnings {
		f.warnings = append(f.warnings, name+": "+warning)
	}
	return nil
}

// Store adds the places of all files to a project.
func (f *PlaceFiles) Store(ctx context.Context, store *db.Store, actor domain.Actor, projectID string) (domain.PlaceReport, error) {
	if f.files == 0 {
		return domain.PlaceReport{}, domain.Errorf(domain.Invalid, "No file was sent. Choose one or more BIMJSON files.")
	}
	report, err := store.ImportPlaces(ctx, actor, projectID, f.places)
	report.Warnings = append(report.Warnings, f.warnings...)
	return report, err
}

// ExportPlaces returns a project's places of one type, or of all, as a BIMJSON collection.
func ExportPlaces(ctx context.Context, store *db.Store, actor domain.Actor, projectID, placeType, flavorName string) (json.Marshaler, error) {
	flavor, err := domain.ParseFlavor(flavorName)
	if err != nil {
		return nil, err
	}
	project, err := store.Project(ctx, actor, projectID)
	if err != nil {
		return nil, err
	}
	query, t := domain.PlaceQuery{ProjectID: project.ID}, domain.ParsePlaceType(placeType)
	if t != "" {
		query.Types = []domain.PlaceType{t}
	}
	places, err := store.Places(ctx, actor, query)
	return bimjson.Collection(t, places, cmp.Or(flavor, domain.LocalFlavor)), err
}
