package sample

import (
	"fmt"
	"strings"
	"time"
)

// ifcWriter writes one discipline as IFC4.
type ifcWriter struct {
	stepWriter
	discipline string
	body       ref // the representation context
	// places holds the site and the storeys.
	places   map[storey]*place
	products map[*element]ref
}

type place struct {
	product, placement ref
	contents, spaces   []any
}

func (b *building) ifcFile(discipline, filename string, date time.Time) []byte {
	w := &ifcWriter{stepWriter: stepWriter{shared: map[string]ref{}}, discipline: discipline, places: map[storey]*place{}, products: map[*element]ref{}}
	fmt.Fprintf(&w.out, "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [DesignTransferView]'),'2;1');\n"+
		"FILE_NAME(%s,'%s',(''),(''),'bcfhub','bcfhub sample','');\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n",
		stepString(filename), date.Format("2006-01-02T15:04:05"))
	w.spatialStructure(w.project())
	var wholes []*element
	parts := map[*element][]any{}
	for _, e := range b.elements {
		if e.discipline != discipline {
			continue
		}
		product, at := w.product(e), w.places[e.storey]
		switch {
		case e.whole != nil:
			if parts[e.whole] = append(parts[e.whole], product); len(parts[e.whole]) == 1 {
				wholes = append(wholes, e.whole)
			}
		case e.class == "Space":
			at.spaces = append(at.spaces, product)
		default:
			at.contents = append(at.contents, product)
		}
		w.openings(e)
		w.propertySets(e)
	}
	for _, whole := range wholes {
		w.relate("RelAggregates", w.product(whole), parts[whole])
	}
	for _, s := range append([]storey{outdoors}, storeys...) {
		at := w.places[s]
		if at.contents != nil {
			w.relate("RelContainedInSpatialStructure", at.contents, at.product)
		}
		if at.spaces != nil {
			w.relate("RelAggregates", at.product, at.spaces)
		}
	}
	if discipline == architecture {
		w.zones(b)
	}
	w.out.WriteString("ENDSEC;\nEND-ISO-10303-21;\n")
	return w.out.Bytes()
}

func (w *ifcWriter) zones(b *building) {
	for _, zone := range zones {
		var spaces []any
		for _, number := range zone.rooms {
			spaces = append(spaces, w.product(b.find(number)))
		}
		group := w.add("Zone", globalID("zone "+zone.name), nil, zone.name, nil, nil, nil)
		w.add("RelAssignsToGroup", w.ownID(), nil, nil, nil, spaces, nil, group)
	}
}

// ownID is a GlobalId for something that only this file has.
func (w *ifcWriter) ownID() string { return globalID(fmt.Sprint(w.discipline, w.count)) }

func (w *ifcWriter) relate(relation string, first, second any) {
	w.add(relation, w.ownID(), nil, nil, nil, first, second)
}

func (w *ifcWriter) project() ref {
	si := func(kind, prefix, name enum) ref { return w.add("SIUnit", literal("*"), kind, prefix, name) }
	power := func(unit ref, exponent int) ref { return w.add("DerivedUnitElement", unit, exponent) }
	metre, cubic, second := si("LENGTHUNIT", "", "METRE"), si("VOLUMEUNIT", "", "CUBIC_METRE"), si("TIMEUNIT", "", "SECOND")
	watt, kelvin := si("POWERUNIT", "", "WATT"), si("THERMODYNAMICTEMPERATUREUNIT", "", "KELVIN")
	units := w.add("UnitAssignment", list(
		metre, si("AREAUNIT", "", "SQUARE_METRE"), cubic, second, watt, kelvin, si("MASSUNIT", "KILO", "GRAM"), si("PLANEANGLEUNIT", "", "RADIAN"),
		w.add("DerivedUnit", list(power(watt, 1), power(metre, -2), power(kelvin, -1)), enum("THERMALTRANSMITTANCEUNIT"), nil),
		w.add("DerivedUnit", list(power(cubic, 1), power(second, -1)), enum("VOLUMETRICFLOWRATEUNIT"), nil)))
	context := w.add("GeometricRepresentationContext", nil, "Model", 3, 1e-5, w.axes(vec{}, up, east), w.add("Direction", list(0.0, 1.0)))
	derived := literal("*")
	w.body = w.add("GeometricRepresentationSubContext", "Body", "Model", derived, derived, derived, derived, context, nil, enum("MODEL_VIEW"), nil)
	// The same spot as the site's latitude and longitude: 52° N on the central meridian of UTM zone 32.
	w.add("MapConversion", context, w.add("ProjectedCRS", "EPSG:32632", nil, "WGS 84", nil, nil, nil, metre), 500000.0, 5761038.21, 120.0, 1.0, 0.0, 1.0)
	return w.add("Project", globalID("project"), nil, projectName, nil, nil, nil, "Design", list(context), units)
}

func (w *ifcWriter) spatialStructure(project ref) {
	root := w.placement(0, 0)
	site := w.add("Site", globalID("site"), nil, "Site", nil, nil, root, nil, nil, enum("ELEMENT"), list(52, 0, 0), list(9, 0, 0), 120.0, nil, nil)
	w.places[outdoors] = &place{product: site, placement: root}
	origin := w.placement(root, 0)
	house := w.add("Building", globalID("building"), nil, projectName, nil, nil, origin, nil, nil, enum("ELEMENT"), nil, nil, nil)
	var floors []any
	for _, s := range storeys {
		at := &place{placement: w.placement(origin, s.elevation)}
		at.product = w.add("BuildingStorey", globalID("storey "+s.name), nil, s.name, nil, nil, at.placement, nil, nil, enum("ELEMENT"), s.elevation)
		w.places[s], floors = at, append(floors, at.product)
	}
	w.relate("RelAggregates", project, list(site))
	w.relate("RelAggregates", site, list(house))
	w.relate("RelAggregates", house, floors)
}

// product writes an element, unless it has been written.
func (w *ifcWriter) product(e *element) ref {
	if w.products[e] != 0 {
		return w.products[e]
	}
	// IFC4 has the tag, or a space's long name, in the eighth place, and then what the class adds.
	a := list(e.globalID(), nil, e.name, nil, nil, w.placement(w.places[e.storey].placement, 0), w.shape(e.storey, e.solids), e.longName)
	switch kind := enum(e.kind); e.class {
	case "Door", "Window":
		size := e.bounds().size()
		a = append(a, size.z, max(size.x, size.y), kind, nil, nil)
	case "Space":
		a = append(a, enum("ELEMENT"), kind, nil)
	case "StairFlight":
		a = append(a, nil, nil, nil, nil, kind)
	case "CivilElement":
	default:
		a = append(a, kind)
	}
	w.products[e] = w.add(e.class, a...)
	return w.products[e]
}

func (w *ifcWriter) openings(host *element) {
	for _, o := range host.openings {
		// An opening reaches past both faces of its host, which spares readers a cut of no thickness.
		size := host.bounds().size()
		through := map[float64]vec{size.x: east, size.y: north, size.z: up}[min(size.x, size.y, size.z)]
		shape := w.shape(host.storey, []solid{o.grown(through.times(0.05)).of(material{})})
		hole := w.add("OpeningElement", w.ownID(), nil, "Opening", nil, nil, w.placement(w.places[host.storey].placement, 0), shape, nil, enum("OPENING"))
		w.relate("RelVoidsElement", w.product(host), hole)
		if o.filling != nil {
			w.relate("RelFillsElement", hole, w.product(o.filling))
		}
	}
}

func (w *ifcWriter) propertySets(e *element) {
	for _, set := range e.sets {
		quantities := strings.HasPrefix(set.name, "Qto_")
		var members []any
		for _, p := range set.properties {
			if m, ok := p.value.(measure); ok && quantities {
				members = append(members, w.add("Quantity"+m.of, p.name, nil, nil, m.amount, nil))
			} else {
				members = append(members, w.share("PropertySingleValue", p.name, nil, typedValue(p), nil))
			}
		}
		entity, a := "PropertySet", list(w.ownID(), nil, set.name, nil)
		if quantities {
			entity, a = "ElementQuantity", append(a, nil)
		}
		w.relate("RelDefinesByProperties", list(w.product(e)), w.add(entity, append(a, members)...))
	}
}

func typedValue(p property) literal {
	name, value := "LABEL", p.value
	switch v := value.(type) {
	case bool:
		name = "BOOLEAN"
	case measure:
		name, value = strings.ToUpper(v.of)+"MEASURE", v.amount
	}
	if p.name == "Reference" {
		name = "IDENTIFIER"
	}
	return literal("IFC" + name + stepValue(list(value)))
}
