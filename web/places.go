package web

import (
	"cmp"
	"encoding/json"
	"io"
	"mime/multipart"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/importexport"
	"bcfhub/importexport/bimjson"
	"bcfhub/transport"
	"bcfhub/views"
)

func init() {
	register(func(s *Server, r routes) {
		r.project.Get("/places", s.listPlaces)
		r.project.Heavy().Upload("/places", bimjson.MaxSize, s.addPlaces)
		r.project.Heavy().Get("/places/download", s.downloadPlaces)
		r.project.Post("/places/delete", s.deletePlace)
		r.project.Post("/places/position", s.positionBuilding)
	})
}

func (s *Server) listPlaces(c *fiber.Ctx) error {
	counts, err := s.store.PlaceCounts(c.UserContext(), actor(c), project(c).ID)
	if err != nil {
		return err
	}
	places, err := s.store.Places(c.UserContext(), actor(c), domain.PlaceQuery{ProjectID: project(c).ID, Types: domain.PlaceLevels[:domain.ComponentPlace.Level()]})
	if err != nil {
		return err
	}
	return render(c, views.PlacesPage(places, counts, bimjson.MaxSize))
}

func (s *Server) addPlaces(c *fiber.Ctx) error {
	sent, err := openUpload(c, "Nothing was stored: send the files again.")
	if err = cmp.Or(project(c).Access.Require(domain.Editor, "change places"), err); err != nil {
		return err
	}
	var files importexport.PlaceFiles
	if err := sent.each(func(part *multipart.Part) error { return files.Add(part.FileName(), part) }); err != nil {
		return sent.broken(err)
	}
	report, err := files.Store(c.UserContext(), s.store, actor(c), project(c).ID)
	if err != nil {
		return err
	}
	message := strings.Join(append([]string{report.Summary()}, report.Warnings...), " ")
	return redirect(c, views.ProjectURL(project(c).ID, "places"), message)
}

func (s *Server) downloadPlaces(c *fiber.Ctx) error {
	collection, err := importexport.ExportPlaces(c.UserContext(), s.store, actor(c), project(c).ID, c.Query("type"), c.Query("flavor"))
	if err != nil {
		return err
	}
	name := strings.ToLower(c.Query("type", "places") + ".json")
	if c.Query("flavor") == string(domain.GeoJSONFlavor) {
		name = strings.TrimSuffix(name, "json") + "geojson"
	}
	return transport.Pipe(c, name, fiber.MIMEApplicationJSON, func(w io.Writer) error { return json.NewEncoder(w).Encode(collection) })
}

func (s *Server) deletePlace(c *fiber.Ctx) error {
	if err := s.store.DeletePlace(c.UserContext(), actor(c), project(c).ID, domain.PlaceType(form(c).Get("type")), form(c).Get("id"), true, nil); err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "places"), "The place was deleted.")
}

func (s *Server) positionBuilding(c *fiber.Ctx) error {
	var failed error
	number := func(name, label string) float64 {
		n, err := domain.ParseMeasure(label, cmp.Or(strings.TrimSpace(form(c).Get(name)), "0"))
		failed = cmp.Or(failed, err)
		return n
	}
	position := domain.BuildingPosition{Frame: domain.ModelFrame{
		Offset: domain.Vector{X: number("x", "Offset x"), Y: number("y", "Offset y"), Z: number("z", "Offset z")}, Rotation: number("rotation", "Rotation"),
	}}
	if hasLatitude := form(c).Get("latitude") != ""; hasLatitude != (form(c).Get("longitude") != "") {
		return domain.Errorf(domain.Invalid, "Give both latitude and longitude, or neither.")
	} else if hasLatitude {
		position.Point = domain.Position{number("longitude", "Longitude"), number("latitude", "Latitude")}
	}
	if failed != nil {
		return failed
	}
	if err := s.store.SetBuildingPosition(c.UserContext(), actor(c), project(c).ID, form(c).Get("id"), position); err != nil {
		return err
	}
	return redirect(c, views.ProjectURL(project(c).ID, "places"), "The building's position was saved, and its topics have found their rooms again.")
}
