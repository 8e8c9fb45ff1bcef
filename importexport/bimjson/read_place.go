package bimjson

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"bcfhub/domain"
)

const maxID = 255

var wordStart = regexp.MustCompile(`_\w`)

// spellings maps the samples' names to the text's. Names that the text lacks are left as they are.
var spellings = func() map[string]string {
	names := map[string]string{"serial number": "serial_number"}
	for name := range strings.FieldsSeq(`date_created date_modified site_id building_id floor_id space_id component_id
		view_angle is_ground_floor elevation_to_building label_placement zone_id system_id component_type component_type_id
		unique_mark serial_number installation_date bar_code model_number manufacturer_id mirror_y start_index is_anticlockwise`) {
		names[wordStart.ReplaceAllStringFunc(name, func(s string) string { return strings.ToUpper(s[1:]) })] = name
	}
	return names
}()

func respell(o object) {
	for name, value := range o {
		if standard, ok := spellings[name]; ok && o[standard] == nil {
			o[standard] = value
			delete(o, name)
		}
	}
}

// source is a feature or attribute, whose members may stand on it or in its properties.
type source struct {
	members, properties object
	path                string
}

// take removes a member and returns it with its path. Where both places have it, the one in the
// properties stays there.
func (s source) take(name string) (any, string) {
	if value := take(s.members, name); value != nil {
		return value, s.path + "." + name
	}
	return take(s.properties, name), s.path + ".properties." + name
}

func (r *reader) place(members object, path string, ofCollection domain.PlaceType, attribute bool) domain.PlaceObject {
	s := source{members: members, properties: object{}, path: path}
	if value := take(members, "properties"); value != nil {
		s.properties = r.object(value, path+".properties")
	}
	respell(s.members)
	respell(s.properties)
	p := domain.PlaceObject{Type: r.typeOf(s, ofCollection, attribute), Members: s.members, Properties: s.properties}
	if p.ID = cmp.Or(r.id(s.take("id")), r.ID); p.ID == "" {
		r.fail(path+".id", "this is missing. Give every object an id.")
	}
	if parent := p.Type.Parent(); parent != "" {
		p.Parent = r.id(s.take(parent.Key()))
		if s.properties[parent.Key()] == any(p.Parent) {
			delete(s.properties, parent.Key())
		}
	}
	p.Name, p.Category = r.text(s.take("name")), r.text(s.take("category"))
	p.Created, p.Modified = r.date(s.take("date_created")), r.date(s.take("date_modified"))
	if links := r.list(s.take("links")); len(links) > 0 {
		p.Members["links"] = links
	}
	for _, name := range []string{"zones", "systems", "component_type", "label_placement"} {
		if value, _ := s.take(name); value != nil {
			p.Members[name] = value
			list, _ := value.([]any)
			for _, item := range append([]any{value}, list...) {
				if reference, ok := item.(object); ok {
					respell(reference)
				}
			}
		}
	}
	if p.Type.Level() >= 0 {
		r.checkMeasures(s)
		r.locate(&p, path)
	}
	return p
}

func (r *reader) checkMeasures(s source) {
	for _, name := range []string{"view_angle", "elevation_to_building", "height", "width", "depth"} {
		if value := s.properties[name]; value != nil {
			r.number(value, s.path+".properties."+name)
		}
	}
}

func (r *reader) locate(p *domain.PlaceObject, path string) {
	if _, ok := p.Members["geometry"]; !ok {
		r.fail(path+".geometry", "this is missing. Give every feature a geometry, or null if it has none.")
	}
	name := "geometry"
	if p.Type.InBuilding() {
		p.Flavor = takeFlavor(p.Members, r.Flavor)
		if p.Members[name] == nil && p.Members[localGeometry] != nil {
			delete(p.Members, name)
			name, p.Flavor = localGeometry, domain.LocalFlavor
		}
	}
	value := take(p.Members, name)
	if value == nil {
		return
	}
	g := r.geometry(value, path+"."+name, !p.Type.InBuilding() || p.Flavor == domain.GeoJSONFlavor, 0)
	if p.Geometry = &g; p.Type == domain.BuildingPlace && g.Type != "Point" {
		r.fail(path+".geometry.type", "a Building is a Point, not a %s. Give its insertion point.", g.Type)
	}
}

func takeFlavor(from object, otherwise domain.Flavor) domain.Flavor {
	name, _ := from["flavor"].(string)
	if flavor, _ := domain.ParseFlavor(name); flavor != "" { // any other value is somebody else's member
		delete(from, "flavor")
		return flavor
	}
	return otherwise
}

func (r *reader) takeType(from object, path string) (found domain.PlaceType) {
	for _, name := range []string{"featureType", "attributeType", "feature_type", "attribute_type"} {
		found = cmp.Or(found, domain.ParsePlaceType(r.id(take(from, name), path+"."+name)))
	}
	return found
}

func (r *reader) typeOf(s source, ofCollection domain.PlaceType, attribute bool) domain.PlaceType {
	own := domain.ParsePlaceType(r.id(take(s.members, "type"), s.path+".type"))
	feature := strings.EqualFold(string(own), "Feature")
	if feature || strings.EqualFold(string(own), "Attribute") {
		own = ""
	}
	t := cmp.Or(r.takeType(s.properties, s.path+".properties"), r.takeType(s.members, s.path), own, ofCollection, r.Type)
	switch {
	case r.Type != "" && t != r.Type:
		r.fail(s.path, "this is a %s. Send a %s here.", t, r.Type)
	case t == "" && attribute:
		r.fail(s.path+".properties.attributeType", "this is missing. Name one, such as Zone.")
	case t == "":
		// The samples' sites have no featureType. The parent's key tells the level.
		for _, level := range slices.Backward(domain.PlaceLevels[1:]) {
			if key := level.Parent().Key(); s.properties[key] != nil || s.members[key] != nil {
				return level
			}
		}
		r.warn("Features with neither a featureType nor a parent were read as sites.")
		return domain.SitePlace
	case !slices.Contains(domain.PlaceTypes, t) && (feature || !attribute && s.members["coordinates"] != nil):
		r.fail(s.path, "%q is no featureType. Send a Site, Building, Floor, Space or Component feature.", t)
	}
	return t
}

func (r *reader) id(value any, path string) string {
	id := strings.TrimSpace(r.text(value, path))
	if len(id) > maxID || strings.ContainsFunc(id, unicode.IsControl) {
		r.fail(path, "this may have %d bytes and no control characters. Choose another.", maxID)
	}
	return id
}

func (r *reader) date(value any, path string) string {
	text := strings.TrimSpace(r.text(value, path))
	if text == "" {
		return ""
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04Z07:00", "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
		if t, err := time.Parse(layout, strings.Replace(text, " ", "T", 1)); err == nil {
			if !strings.Contains(layout, "Z") {
				r.warn("Dates without a time zone were read as UTC.")
			}
			return t.Format(time.RFC3339Nano)
		}
	}
	r.fail(path, "%.40q is no ISO 8601 date. Write it like 2030-11-05T13:15:30Z.", text)
	return ""
}
