package ifc

import (
	"slices"

	"bcfhub/domain"
)

// setPrint is the hash of a set's name, and the sum of those of its properties.
type setPrint struct{ name, sum uint64 }

// hashProperty takes a property without a value for none.
func hashProperty(setName uint64, p domain.Property) uint64 {
	if p.Value == "" {
		return 0
	}
	return mixText(mixText(mixText(setName, p.Name), p.Steady()), p.Unit)
}

// hashProperties gives each element a hash of the values that it has, whatever their order, and
// whether they are its own or its type's.
func (p *printer) hashProperties() error {
	count := 0
	for _, used := range p.used {
		if used {
			count++
		}
	}
	// They come in the order of their ids.
	ids, sets := make([]uint32, 0, count), make([]setPrint, 0, count)
	for set, err := range p.sets.all {
		if err != nil {
			return err
		}
		s := setPrint{name: mixText(0, set.Name)}
		for _, property := range set.Properties {
			s.sum += hashProperty(s.name, property)
		}
		ids, sets = append(ids, uint32(set.StepID)), append(sets, s)
	}
	var own []setPrint
	for i, e := range p.elements {
		own = own[:0]
		for _, id := range e.Sets {
			at, _ := slices.BinarySearch(ids, uint32(id))
			own = append(own, sets[at])
			p.states[i].properties += sets[at].sum
		}
		inherited := int(p.nodes[i].inherited)
		for j, ofType := range own[:inherited] {
			var overriding []int64
			for k := inherited; k < len(own); k++ {
				if own[k].name == ofType.name {
					overriding = append(overriding, e.Sets[k])
				}
			}
			if overriding != nil {
				p.states[i].properties -= p.overridden(e.Sets[j], ofType.name, overriding)
			}
		}
		if err := p.sets.overspent(); err != nil {
			return err
		}
	}
	return nil
}

// overridden sums the properties of a type's set that the element's own sets of that name have too.
func (p *printer) overridden(ofType int64, setName uint64, own []int64) (sum uint64) {
	names := map[string]bool{}
	for _, id := range own {
		for _, property := range p.sets.read(p.kept.position(uint32(id))).Properties {
			names[property.Name] = true
		}
	}
	for _, property := range p.sets.read(p.kept.position(uint32(ofType))).Properties {
		if names[property.Name] {
			sum += hashProperty(setName, property)
		}
	}
	return sum
}
