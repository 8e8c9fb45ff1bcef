package ifc

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"slices"
	"strings"

	"bcfhub/domain"
)

// node holds an element's relations. Each is a place in the list of elements, plus one.
type node struct {
	whole, container, host int32
	spatial                bool
	feature                bool   // an opening in its host, or a projection from it
	inherited              uint16 // how many of its sets are its type's
	typeID                 uint32
}

// indexer joins the kept instances into elements.
type indexer struct {
	kept     *instances
	units    *units
	elements []domain.Element
	nodes    []node
	places   map[uint32]int32 // by instance id
	used     []bool           // of the kept instances, the property sets that an element has
	sets     *setReader
	warnings []string
}

func buildIndex(f *file) (*domain.ModelIndex, error) {
	x, err := joinElements(f)
	if err != nil {
		return nil, err
	}
	f.header.Metre = x.units.metre
	return &domain.ModelIndex{Header: f.header, Elements: x.elements, Sets: x.sets.all, Warnings: x.warnings}, nil
}

func joinElements(f *file) (*indexer, error) {
	f.kept.sort()
	x := &indexer{
		kept: &f.kept, elements: make([]domain.Element, 0, f.products), nodes: make([]node, 0, f.products),
		places: make(map[uint32]int32, f.products), used: make([]bool, f.kept.count),
	}
	var assignment uint32
	for in := range f.kept.all() {
		if in.kind() == project {
			a := f.kept.attributes(in)
			f.header.IfcProject, assignment = a[0].name(), a[8].ref()
			break
		}
	}
	x.units = readUnits(x.kept, assignment)
	x.addElements(f.foreign)
	if len(x.elements) == 0 {
		return nil, domain.Errorf(domain.Invalid, "The IFC file holds no elements. Check what the export includes, and export it again.")
	}
	x.relate()
	x.applyTypes()
	x.findStoreys()
	x.findWholes()
	x.sets = &setReader{kept: x.kept, units: x.units, used: x.used, limit: f.limits.Size}
	return x, nil
}

func (x *indexer) addElements(foreign map[uint32]string) {
	hashes := make([]uint64, 0, cap(x.elements)) // of the GlobalIds
	nameless := 0
	for in := range x.kept.all() {
		k, class := in.kind(), entities[in.entity].name
		if k == object && foreign[in.id] != "" {
			keyword := foreign[in.id]
			k, class = element, "Ifc"+keyword[3:min(4, len(keyword))]+strings.ToLower(keyword[min(4, len(keyword)):])
			class = strings.ToValidUTF8(class, "")
		}
		if k != element && k != spatial && k != otherProduct || x.places[in.id] != 0 {
			continue
		}
		a := x.kept.attributes(in)
		e := domain.Element{GlobalID: strings.TrimSpace(a[0].name()), StepID: int64(in.id), Class: class, Name: a[2].name()}
		if e.GlobalID == "" {
			nameless++
			continue
		}
		hashes = append(hashes, maphash.String(x.kept.seed, e.GlobalID))
		switch k {
		case element:
			e.Tag = a[7].name()
		case spatial:
			e.LongName = a[7].name()
		}
		if class == storeyClass {
			e.Storey = cmp.Or(strings.TrimSpace(e.Name), strings.TrimSpace(e.LongName), "Unnamed storey")
			if elevation, ok := a[9].number(); ok {
				e.Elevation = x.units.metres(elevation)
			}
		}
		x.elements, x.nodes = append(x.elements, e), append(x.nodes, node{spatial: k == spatial})
		x.places[in.id] = int32(len(x.elements))
	}
	x.warn(nameless, "Elements without a GlobalId: %d. They are left out, since no topic can name them.")
	slices.Sort(hashes)
	x.warn(len(hashes)-len(slices.Compact(hashes)), "Elements that repeat another's GlobalId: %d. A topic that names one is linked to all of them.")
}

func (x *indexer) warn(count int, format string) {
	if count > 0 {
		x.warnings = append(x.warnings, fmt.Sprintf(format, count))
	}
}

// relate reads the relationships. All have their two ends as fifth and sixth attribute.
func (x *indexer) relate() {
	var sets []int64
	for in := range x.kept.all() {
		k := in.kind()
		if !k.isRelationship() {
			continue
		}
		a := x.kept.attributes(in)
		related, relating := a[4], a[5]
		if k == decomposes || k == voids || k == fills {
			related, relating = relating, related
		}
		var other int32
		if k == definesByProperties {
			sets = x.appendSets(sets[:0], relating)
		} else {
			other = x.places[relating.ref()]
		}
		for id := range related.refs() {
			i := x.places[id] - 1
			if i < 0 {
				continue
			}
			switch n := &x.nodes[i]; k {
			case contains:
				n.container = cmp.Or(n.container, other)
			case decomposes:
				n.whole = cmp.Or(n.whole, other)
			case voids, fills:
				n.host, n.feature = cmp.Or(n.host, other), n.feature || k == voids
			case definesByType:
				n.typeID = relating.ref()
			default:
				e := &x.elements[i]
				e.Sets = append(e.Sets, sets[:min(len(sets), maxSetsPerElement-len(e.Sets))]...)
			}
		}
	}
}

// appendSets appends the property sets that a value refers to, and marks them as used.
func (x *indexer) appendSets(sets []int64, v value) []int64 {
	for id := range v.refs() {
		i := x.kept.position(id)
		if i < 0 || len(sets) == maxSetsPerElement {
			continue
		}
		if k := x.kept.at(i).kind(); k == propertySet || k == quantitySet {
			x.used[i], sets = true, append(sets, int64(id))
		}
	}
	return sets
}

func (x *indexer) applyTypes() {
	type objectType struct {
		name string
		sets []int64
	}
	types := map[uint32]objectType{}
	for i, n := range x.nodes {
		if n.typeID == 0 {
			continue
		}
		t, known := types[n.typeID]
		if !known {
			_, a := x.kept.find(n.typeID)
			t = objectType{a[2].name(), slices.Clip(x.appendSets(nil, a[5]))}
			types[n.typeID] = t
		}
		e := &x.elements[i]
		if e.TypeName = t.name; len(t.sets) > 0 {
			e.Sets = append(t.sets, e.Sets...) // t.sets is clipped, so this copies
			x.nodes[i].inherited = uint16(len(t.sets))
		}
	}
}
