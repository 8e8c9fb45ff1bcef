package bcfapi

import (
	"cmp"

	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/importexport/bimjson"
	"bcfhub/transport"
)

func init() {
	register(route{
		method: "POST", path: "/api/v1" + projectPath + "/bimjson", id: "importPlaces", tag: "Places", summary: "Add or replace places from BIMJSON",
		about:  "The body is a FeatureCollection or an AttributeCollection. If any of it is faulty, the error gives the JSON path and nothing is stored.",
		params: []param{flavorParam}, body: featureCollection{}, reply: placeReport{}, status: 201, heavy: true, handle: importPlaces,
	}, route{
		method: "GET", path: "/api/v1" + projectPath + "/bimjson", id: "exportPlaces", tag: "Places", summary: "Get places as BIMJSON",
		params: []param{{name: "type", about: "A featureType or attributeType, such as Space. Without it, all features and attributes."}, flavorParam},
		reply:  featureCollection{}, heavy: true, handle: exportPlaces,
	})
}

type placeReport struct {
	Created   int      `json:"created"`
	Updated   int      `json:"updated"`
	Unchanged int      `json:"unchanged"`
	Warnings  []string `json:"warnings"`
}

// These describe to OpenAPI what package bimjson reads and writes. Each may have more members.
type (
	featureCollection struct {
		Type        string           `json:"type" enum:"FeatureCollection,AttributeCollection"`
		FeatureType string           `json:"featureType,omitempty"`
		Features    []placeFeature   `json:"features,omitempty"`
		Attributes  []placeAttribute `json:"attributes,omitempty"`
	}
	attributeCollection struct {
		Type          string           `json:"type" enum:"AttributeCollection"`
		AttributeType string           `json:"attributeType"`
		Attributes    []placeAttribute `json:"attributes"`
	}
	placeAttribute struct {
		Type       string           `json:"type" enum:"Feature,Attribute"`
		ID         string           `json:"id,omitempty"`
		Name       string           `json:"name,omitempty"`
		Category   string           `json:"category,omitempty"`
		Created    timestamp        `json:"date_created,omitzero"`
		Modified   timestamp        `json:"date_modified,omitzero"`
		Links      []map[string]any `json:"links,omitempty" doc:"Each has type, name, url and properties."`
		Properties map[string]any   `json:"properties" doc:"featureType or attributeType, the parent's id such as floor_id, and any others."`
	}
	placeFeature struct {
		placeAttribute
		Geometry map[string]any `json:"geometry" nullable:"true" doc:"A GeoJSON geometry, or a ComplexPolygon."`
		Flavor   string         `json:"flavor,omitempty" enum:"local,geojson" doc:"Marks a floor, space or component that is in WGS84."`
	}
)

func importPlaces(r *request) (any, error) {
	flavor, err := domain.ParseFlavor(r.c.Query("flavor"))
	if err = cmp.Or(r.project.Access.Require(domain.Editor, "change places"), err); err != nil {
		return nil, err
	}
	places, warnings, err := bimjson.Read(transport.Body(r.c, bimjson.MaxSize), bimjson.Options{Flavor: flavor})
	if err != nil {
		return nil, err
	}
	report, err := r.store.ImportPlaces(r.ctx, r.actor, r.projectID, places)
	return placeReport{report.Created, report.Updated, report.Unchanged, orEmpty(append(warnings, report.Warnings...))}, err
}

func exportPlaces(r *request) (any, error) {
	return importexport.ExportPlaces(r.ctx, r.store, r.actor, r.projectID, r.c.Query("type"), r.c.Query("flavor"))
}
