package sample

import (
	"crypto/sha256"
	"slices"
)

// The disciplines, each of which is one IFC file.
const (
	architecture = "Architecture"
	structure    = "Structure"
	services     = "Mechanical"
)

type storey struct {
	name      string
	elevation float64
}

var (
	outdoors    = storey{} // the site itself
	groundFloor = storey{"Ground floor", 0}
	firstFloor  = storey{"First floor", 3.6}
	roofLevel   = storey{"Roof", 7.2}
	storeys     = []storey{groundFloor, firstFloor, roofLevel}
)

// clearHeight is from a floor to the underside of the next slab.
const clearHeight = 3.35

// element is one IFC product.
type element struct {
	discipline string
	storey     storey
	class      string // without Ifc
	kind       string // the PredefinedType
	name       string // unique, so topics find the element by it
	longName   string
	solids     []solid
	// openings are cut from an element whose solids are boxes.
	openings []opening
	whole    *element
	sets     []propertySet
}

type opening struct {
	box
	filling *element
}

type propertySet struct {
	name       string
	properties []property
}

// property has a string, a bool or a measure as its value.
type property struct {
	name  string
	value any
}

type measure struct {
	of     string // Length for IfcLengthMeasure
	amount float64
}

// building collects elements under the discipline and storey that are set.
type building struct {
	discipline string
	storey     storey
	elements   []*element
}

func newBuilding() *building {
	b := &building{}
	b.addArchitecture()
	b.addStructure()
	b.addServices()
	b.makeWay()
	return b
}

func (b *building) add(class, kind, name string, solids ...solid) *element {
	e := &element{discipline: b.discipline, storey: b.storey, class: class, kind: kind, name: name, solids: solids}
	b.elements = append(b.elements, e)
	return e
}

// at is span with heights counted from the storey's floor.
func (b *building) at(x0, x1, y0, y1, z0, z1 float64) box {
	return span(x0, x1, y0, y1, b.storey.elevation+z0, b.storey.elevation+z1)
}

// point has its height counted from the storey's floor.
func (b *building) point(x, y, z float64) vec { return vec{x, y, b.storey.elevation + z} }

// find panics on an unknown name, which is a slip in this package that any test shows.
func (b *building) find(name string) *element {
	i := slices.IndexFunc(b.elements, func(e *element) bool { return e.name == name })
	if i < 0 {
		panic("the sample has no element " + name)
	}
	return b.elements[i]
}

// with adds properties, given as names and values in turn, to a set.
func (e *element) with(set string, namesAndValues ...any) *element {
	i := slices.IndexFunc(e.sets, func(s propertySet) bool { return s.name == set })
	if i < 0 {
		i, e.sets = len(e.sets), append(e.sets, propertySet{name: set})
	}
	for pair := range slices.Chunk(namesAndValues, 2) {
		e.sets[i].properties = append(e.sets[i].properties, property{pair[0].(string), pair[1]})
	}
	return e
}

func (e *element) bounds() box {
	var all hull
	for _, s := range e.solids {
		all = append(all, slices.Concat(s.hulls()...)...)
	}
	return all.bounds()
}

// pieces returns the element's solids with its openings cut out.
func (e *element) pieces() []solid {
	if len(e.openings) == 0 {
		return e.solids
	}
	var solids []solid
	for _, s := range e.solids {
		boxes := []box{s.hulls()[0].bounds()}
		for _, o := range e.openings {
			var rest []box
			for _, piece := range boxes {
				rest = append(rest, piece.without(o.box)...)
			}
			boxes = rest
		}
		for _, piece := range boxes {
			solids = append(solids, piece.of(s.material))
		}
	}
	return solids
}

// forgottenOpenings are the two places where the architect has left no hole for a duct.
var forgottenOpenings = [][2]string{{"Supply riser, lower", "First floor slab"}, {"Supply duct from riser G", "Wall, corridor north G"}}

// makeWay cuts an opening wherever a beam, duct or pipe passes a wall or slab.
func (b *building) makeWay() {
	hosts := slices.DeleteFunc(slices.Clone(b.elements), func(e *element) bool { return e.class != "Wall" && e.class != "Slab" })
	bodies := make([]box, len(hosts))
	for i, host := range hosts {
		bodies[i] = host.bounds()
	}
	for _, e := range b.elements {
		if e.discipline == architecture {
			continue
		}
		passing := e.bounds()
		for i, host := range hosts {
			if _, crosses := bodies[i].shared(passing); crosses && !slices.Contains(forgottenOpenings, [2]string{e.name, host.name}) {
				hole, _ := bodies[i].shared(passing.grown(vec{0.02, 0.02, 0.02}))
				host.openings = append(host.openings, opening{box: hole})
			}
		}
	}
}

func (e *element) globalID() string { return globalID(e.name) }

// globalID derives an IFC GlobalId from a key, so that every sample has the same ones.
func globalID(key string) string {
	const digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"
	sum := sha256.Sum256([]byte("bcfhub sample " + key))
	id := make([]byte, 22)
	for i := range id {
		id[i] = digits[sum[i]%64]
	}
	id[0] = digits[sum[0]%4] // 22 digits hold 132 bits, and a GUID has 128
	return string(id)
}
