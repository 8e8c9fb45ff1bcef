package ifc

import (
	"cmp"
	"hash/maphash"
	"io"
	"iter"
	"runtime"
	"slices"
	"strings"

	"bcfhub/domain"
)

// Prints reads plain IFC text that Read has taken before, this time with its geometry, and yields a
// print for each GlobalId. A print is valid until the next is yielded. metre is the header's Metre.
//
// It is a pass of its own because most models are only ever indexed, and because geometry can only
// be boiled down as it streams by if its unit is known from the start.
func Prints(text io.Reader, metre float64, limits Limits) (iter.Seq[*domain.ElementPrint], error) {
	g := &graph{metre: cmp.Or(metre, 1)}
	f := &file{scanner: newScanner(withoutBOM(text), limits.withDefaults()), foreign: map[uint32]string{}, graph: g}
	f.kept.seed = maphash.MakeSeed()
	if err := f.read(); err != nil {
		return nil, err
	}
	if g.full() {
		return nil, domain.Errorf(domain.TooLarge, "The model has too much geometry to compare with its last revision. Export it in parts.")
	}
	g.seal()
	p := &printer{materials: readLabels(g, "IFCRELASSOCIATESMATERIAL"), classifications: readLabels(g, "IFCRELASSOCIATESCLASSIFICATION")}
	ids := p.measure(f)
	*g = graph{}
	// Left to itself, the collector would let each step's garbage pile up to more than the file's size.
	collect := func() {
		if f.size > largeFile {
			runtime.GC()
		}
	}
	collect()
	var err error
	if p.indexer, err = joinElements(f); err != nil {
		return nil, err
	}
	p.keepStatesOfElements(ids)
	collect()
	if err := p.hashProperties(); err != nil {
		return nil, err
	}
	collect()
	p.cutOpenings()
	p.sumParts()
	return p.all, nil
}

const largeFile = 32 << 20

// state is all of an element's print but its facts.
type state struct {
	shape, properties, parts uint64
	pose                     pose
	anchor                   triple // in the world
}

// seenFrom hashes the element's shape, and where it is in relation to another.
func (s *state) seenFrom(other *state) uint64 {
	p := other.pose
	hash := mix(pose{x: p.turnBack(s.pose.x), z: p.turnBack(s.pose.z)}.hashAxes(), s.shape)
	return p.turnBack(s.anchor.minus(other.anchor)).mixInto(mix(hash, s.pose.base-p.base), lengthStep)
}

// printer adds to the index what comparing needs. states go with the elements.
type printer struct {
	*indexer
	states                     []state
	materials, classifications labels
}

// measure gives each product a state, and returns their ids, which are sorted.
func (p *printer) measure(f *file) []uint32 {
	d := &digester{graph: f.graph, digests: map[uint32]digest{}, parents: map[uint32]pose{}}
	ids := make([]uint32, 0, f.products)
	p.states = make([]state, 0, f.products)
	f.kept.sort()
	for in := range f.kept.all() {
		if k := in.kind(); k == element || k == spatial || k == otherProduct || f.foreign[in.id] != "" {
			a := f.kept.attributes(in)
			at, shape := d.pose(a[5].ref()), d.digest(a[6].ref())
			ids, p.states = append(ids, in.id), append(p.states, state{shape: shape.hash, pose: at, anchor: at.place(shape.anchor)})
		}
	}
	return ids
}

// keepStatesOfElements drops those of products that the index has left out.
func (p *printer) keepStatesOfElements(ids []uint32) {
	for i, e := range p.elements {
		at, _ := slices.BinarySearch(ids, uint32(e.StepID))
		p.states[i] = p.states[at]
	}
	p.states = p.states[:len(p.elements)]
}

// cutOpenings makes openings and projections part of the shape of the element that has them.
func (p *printer) cutOpenings() {
	cuts := map[int32]uint64{}
	for i, n := range p.nodes {
		if n.feature && n.host != 0 {
			cuts[n.host-1] += p.states[i].seenFrom(&p.states[n.host-1])
		}
	}
	for host, sum := range cuts {
		p.states[host].shape = mix(p.states[host].shape, sum)
	}
}

// sumParts tells each whole of its parts, from the innermost out.
func (p *printer) sumParts() {
	wholeOf := func(i int32) int32 {
		if p.elements[i].Whole == "" {
			return -1
		}
		return p.nodes[i].whole - 1
	}
	waiting := make([]int32, len(p.states)) // for parts; -1 once summed itself
	for i := range int32(len(waiting)) {
		if whole := wholeOf(i); whole >= 0 {
			waiting[whole]++
		}
	}
	for start := range int32(len(waiting)) {
		for i := start; waiting[i] == 0; {
			whole := wholeOf(i)
			if waiting[i] = -1; whole < 0 {
				break
			}
			p.states[whole].parts += mix(p.hashData(i), p.states[i].seenFrom(&p.states[whole]))
			waiting[whole]--
			i = whole
		}
	}
}

// hashData hashes what an element is, apart from its shape and where it is.
func (p *printer) hashData(i int32) uint64 {
	var out domain.ElementPrint
	p.describe(i, &out)
	hash := mixText(mix(p.states[i].properties, p.states[i].parts), out.GlobalID)
	for _, fact := range out.Facts[:domain.FactStorey] {
		hash = mixText(hash, fact)
	}
	return hash
}

func (p *printer) describe(i int32, out *domain.ElementPrint) {
	e, s, typeID := &p.elements[i], &p.states[i], p.nodes[i].typeID
	id := uint32(e.StepID)
	in := *p.kept.at(p.kept.position(id))
	a := p.kept.attributes(in)
	*out = domain.ElementPrint{
		GlobalID: e.GlobalID, Shape: s.shape, Properties: s.properties, Parts: s.parts,
		Placement: s.pose.base, Origin: s.pose.origin, X: s.pose.x, Z: s.pose.z, Anchor: s.anchor,
		Facts: [...]string{
			domain.FactClass: e.Class, domain.FactName: e.Name, domain.FactLongName: e.LongName, domain.FactDescription: a[3].name(),
			domain.FactObjectType: a[4].name(), domain.FactPredefinedType: enumerations(p.kept.parameters(in)), domain.FactTag: e.Tag,
			domain.FactType: e.TypeName, domain.FactMaterial: cmp.Or(p.materials[id], p.materials[typeID]),
			domain.FactClassification: cmp.Or(p.classifications[id], p.classifications[typeID]), domain.FactStorey: e.Storey,
		},
	}
}

// enumerations lists a product's predefined type and the like, whose places differ from class to class.
func enumerations(parameters []byte) string {
	var found []string
	for len(parameters) > 0 && len(found) < maxNesting {
		var v value
		if v, parameters = cutValue(parameters); v.enum() != "" && string(v) != ".NOTDEFINED." {
			found = append(found, v.enum())
		}
	}
	return strings.Join(found, ", ")
}

// all yields the prints by GlobalId. Elements that share one make one print, whatever their order.
func (p *printer) all(yield func(*domain.ElementPrint) bool) {
	order := make([]int32, len(p.elements))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int { return strings.Compare(p.elements[a].GlobalID, p.elements[b].GlobalID) })
	var out domain.ElementPrint
	for len(order) > 0 {
		first, twins := order[0], 1
		for twins < len(order) && p.elements[order[twins]].GlobalID == p.elements[first].GlobalID {
			twins++
		}
		if twins == 1 {
			p.describe(first, &out)
		} else {
			p.describeTwins(order[:twins], &out)
		}
		if order = order[twins:]; !yield(&out) {
			return
		}
	}
}

func (p *printer) describeTwins(twins []int32, out *domain.ElementPrint) {
	rank := func(i int32) uint64 { return mix(p.hashData(i), p.states[i].seenFrom(&state{pose: worldPose})) }
	first := slices.MinFunc(twins, func(a, b int32) int { return cmp.Compare(rank(a), rank(b)) })
	p.describe(first, out)
	for _, i := range twins {
		out.Shape += p.states[i].seenFrom(&p.states[first])
		out.Properties += p.hashData(i)
	}
}
