package domain

import (
	"fmt"
	"slices"
	"strings"
)

// PlaceType is a BIMJSON featureType or attributeType.
type PlaceType string

// The types that BIMJSON 0.2 names. Any other is an attribute type too.
const (
	SitePlace          PlaceType = "Site"
	BuildingPlace      PlaceType = "Building"
	FloorPlace         PlaceType = "Floor"
	SpacePlace         PlaceType = "Space"
	ComponentPlace     PlaceType = "Component"
	SystemPlace        PlaceType = "System"
	ZonePlace          PlaceType = "Zone"
	ComponentTypePlace PlaceType = "ComponentType"
	ContactPlace       PlaceType = "Contact"
)

// PlaceLevels are the types that have a geometry. Each is the parent of the next.
var PlaceLevels = []PlaceType{SitePlace, BuildingPlace, FloorPlace, SpacePlace, ComponentPlace}

// PlaceTypes are the levels, followed by the attribute types that the standard names.
var PlaceTypes = slices.Concat(PlaceLevels, []PlaceType{SystemPlace, ZonePlace, ComponentTypePlace, ContactPlace})

// ParsePlaceType gives a known type its standard spelling, and keeps any other as it is.
func ParsePlaceType(name string) PlaceType {
	name = strings.TrimSpace(name)
	for _, t := range PlaceTypes {
		if strings.EqualFold(string(t), strings.ReplaceAll(name, "_", "")) {
			return t
		}
	}
	return PlaceType(name)
}

// Level is the type's index in PlaceLevels, or -1 for an attribute type.
func (t PlaceType) Level() int { return slices.Index(PlaceLevels, t) }

// Parent is the level above, or "".
func (t PlaceType) Parent() PlaceType {
	if t.Level() < 1 {
		return ""
	}
	return PlaceLevels[t.Level()-1]
}

// Key is the name by which a child refers to a place of this level, such as floor_id.
func (t PlaceType) Key() string { return strings.ToLower(string(t)) + "_id" }

// InBuilding tells whether coordinates of this type may be metres about a building's point.
func (t PlaceType) InBuilding() bool { return t.Level() > BuildingPlace.Level() }

// Flavor is one of BIMJSON's two ways to give the coordinates of floors, spaces and components.
type Flavor string

// The flavours.
const (
	LocalFlavor   Flavor = "local"
	GeoJSONFlavor Flavor = "geojson"
)

// ParseFlavor accepts the two flavours, and "" for none stated.
func ParseFlavor(name string) (Flavor, error) {
	f := Flavor(strings.ToLower(name))
	if f != "" && f != LocalFlavor && f != GeoJSONFlavor {
		return "", Errorf(Invalid, "There is no flavor %.40q. Use local or geojson.", name)
	}
	return f, nil
}

// PlaceObject is a BIMJSON feature or attribute. Type and ID identify it within a project.
type PlaceObject struct {
	Type     PlaceType `json:"type"`
	ID       string    `json:"id"`
	Parent   string    `json:"parent,omitempty"` // need not exist
	Name     string    `json:"name,omitempty"`
	Category string    `json:"category,omitempty"`
	// Created and Modified are RFC 3339, in the offset that the file gave.
	Created  string `json:"created,omitempty"`
	Modified string `json:"modified,omitempty"`
	// Geometry is kept in the flavour in which it came. Flavor is empty if the sender did not say.
	Geometry *Geometry `json:"geometry,omitempty"`
	Flavor   Flavor    `json:"flavor,omitempty"`
	// Members are all others of the object, such as links and zones; Collection are those of the
	// collection that it came in. Numbers in all three are json.Number, so that no digit is lost.
	Properties map[string]any `json:"properties,omitempty"`
	Members    map[string]any `json:"members,omitempty"`
	Collection map[string]any `json:"collection,omitempty"`

	// The Store sets these. Origin is the point of the building that the place is in, if known.
	ProjectID string   `json:"-"`
	Origin    Position `json:"-"`
}

// PlaceQuery selects places. Its zero value is all of every project that the actor sees.
type PlaceQuery struct {
	ProjectID string
	Types     []PlaceType
	ID        string
	// Within gives the ids of ancestors.
	Within map[PlaceType]string
	// Tags must all be among PlaceObject.Tags.
	Tags []string
	// Limit is no limit if 0.
	Offset, Limit int
}

// PlaceReport says what storing some places did.
type PlaceReport struct {
	Created, Updated, Unchanged int
	Warnings                    []string
}

// Summary is the counts as a sentence.
func (r PlaceReport) Summary() string {
	return fmt.Sprintf("Places: %d created, %d updated, %d unchanged.", r.Created, r.Updated, r.Unchanged)
}

// PlacesUpdated is logged once for each write to a project's places.
const PlacesUpdated EventKind = "places.updated"

// Tags lists what the place can be filtered by, each as name=value: its name and category, its
// plain properties and members, and the ids of its zones, systems and component type.
func (p *PlaceObject) Tags() []string {
	tags := []string{"name=" + p.Name, "category=" + p.Category}
	add := func(name string, value any) {
		switch value.(type) {
		case string, bool, fmt.Stringer:
			tags = append(tags, fmt.Sprint(name, "=", value))
		}
	}
	for _, values := range []map[string]any{p.Properties, p.Members} {
		for name, value := range values {
			add(name, value)
		}
	}
	for member, key := range map[string]string{"zones": "zone_id", "systems": "system_id", "component_type": "component_type_id"} {
		list, ok := p.Members[member].([]any)
		if !ok {
			list = []any{p.Members[member]}
		}
		for _, item := range list {
			if reference, ok := item.(map[string]any); ok {
				add(key, reference[key])
			}
		}
	}
	return tags
}
