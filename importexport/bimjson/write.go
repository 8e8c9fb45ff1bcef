package bimjson

import (
	"bytes"
	"encoding/json"
	"maps"
	"reflect"
	"slices"

	"bcfhub/domain"
)

// localGeometry holds the geometry of a feature that has no building to put it on earth.
const localGeometry = "local_geometry"

// ordered is an object that writes its telling members first, as the text asks of featureType.
type ordered object

var leading = []string{"type", "featureType", "attributeType", "id", "name", "category", "date_created", "date_modified"}

func (o ordered) MarshalJSON() ([]byte, error) {
	rank := func(name string) int { return (slices.Index(leading, name) + len(leading) + 1) % (len(leading) + 1) }
	names := slices.Sorted(maps.Keys(o))
	slices.SortStableFunc(names, func(a, b string) int { return rank(a) - rank(b) })
	text := []byte("{")
	for _, name := range names {
		key, _ := json.Marshal(name) // a string cannot fail
		value, err := json.Marshal(o[name])
		if err != nil {
			return nil, err
		}
		text = append(append(append(append(text, key...), ':'), value...), ',')
	}
	return append(bytes.TrimSuffix(text, []byte(",")), '}'), nil
}

func with(members, more object) ordered {
	o := ordered{}
	maps.Copy(o, members)
	maps.Copy(o, more)
	return o
}

// Collection returns places of one type as a FeatureCollection or an AttributeCollection. Without
// a type, it is a FeatureCollection that has the attributes too.
func Collection(t domain.PlaceType, places []domain.PlaceObject, flavor domain.Flavor) json.Marshaler {
	features, attributes := []any{}, []any{}
	var shared object
	for i := range places {
		p := &places[i]
		if p.Type.Level() < 0 {
			attributes = append(attributes, Object(p, flavor))
		} else {
			features = append(features, Object(p, flavor))
		}
		if i == 0 {
			shared = maps.Clone(p.Collection)
		}
		maps.DeleteFunc(shared, func(name string, value any) bool { return !reflect.DeepEqual(p.Collection[name], value) })
	}
	if t != "" && t.Level() < 0 {
		return with(shared, object{"type": "AttributeCollection", "attributeType": t, "attributes": attributes})
	}
	root := with(shared, object{"type": "FeatureCollection", "features": features})
	if t != "" {
		root["featureType"] = t
	} else if len(attributes) > 0 {
		root["attributes"] = attributes
	}
	return root
}

// Object returns one feature or attribute.
func Object(p *domain.PlaceObject, flavor domain.Flavor) json.Marshaler {
	properties := with(p.Properties, nil)
	o := with(p.Members, object{
		"id": p.ID, "name": p.Name, "category": p.Category, "date_created": p.Created, "date_modified": p.Modified, "properties": properties,
	})
	if o["links"] == nil {
		o["links"] = []any{}
	}
	if p.Type.Level() < 0 {
		o["type"], properties["attributeType"] = "Attribute", p.Type
		return o
	}
	o["type"], properties["featureType"], o["geometry"] = "Feature", p.Type, nil
	if p.Parent != "" {
		properties[p.Type.Parent().Key()] = p.Parent
	}
	g, is := p.Shape(flavor)
	if g == nil {
		return o
	}
	if flavor == domain.GeoJSONFlavor && is != flavor {
		o[localGeometry] = geometry(g)
	} else {
		o["geometry"] = geometry(g)
	}
	if p.Type.InBuilding() && is == domain.GeoJSONFlavor {
		o["flavor"] = is
	}
	if p.Type.InBuilding() && g != p.Geometry {
		delete(o, "bbox") // it may be in the other flavour
	}
	return o
}

func each[T any](items []T, form func(T) any) []any {
	list := make([]any, len(items))
	for i, item := range items {
		list[i] = form(item)
	}
	return list
}

func geometry(g *domain.Geometry) ordered {
	o := with(g.Members, object{"type": g.Type})
	points := func(r domain.Ring) any { return append([]domain.Position{}, r.Points...) }
	switch g.Type {
	case "GeometryCollection":
		o["geometries"] = each(g.Geometries, func(member domain.Geometry) any { return geometry(&member) })
	case "Point":
		o["coordinates"] = g.Parts[0][0].Points[0]
	case "MultiPoint", "LineString":
		o["coordinates"] = points(g.Parts[0][0])
	case "MultiLineString", "Polygon":
		o["coordinates"] = each(g.Parts[0], points)
	case "MultiPolygon":
		o["coordinates"] = each(g.Parts, func(rings []domain.Ring) any { return each(rings, points) })
	case "ComplexPolygon":
		maps.Copy(o, curvedRing(g.Parts[0][0]))
		if holes := g.Parts[0][1:]; len(holes) > 0 {
			o["holes"] = each(holes, func(hole domain.Ring) any { return curvedRing(hole) })
		}
	}
	return o
}

func curvedRing(r domain.Ring) ordered {
	o := with(r.Members, object{"coordinates": r.Points})
	if len(r.Arcs) > 0 {
		o["arcs"] = each(r.Arcs, func(a domain.Arc) any {
			return with(a.Members, object{"center": a.Center, "start_index": a.Start, "is_anticlockwise": a.Anticlockwise})
		})
	}
	return o
}
