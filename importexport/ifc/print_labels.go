package ifc

import (
	"slices"
	"strings"
)

// maxLabelVisits bounds the walk from one association to its names.
const maxLabelVisits = 500

// labels are the names of the materials, or of the classifications, of elements and types, by instance id.
type labels map[uint32]string

// readLabels reads the associations of one kind.
func readLabels(g *graph, keyword string) labels {
	all, byTarget, kind := labels{}, map[uint32]string{}, hashBytes([]byte(keyword))
	for _, id := range g.associations {
		r := g.find(id)
		if !r.is(association) || r.hash() != kind {
			continue
		}
		target := r.firstRefs()[0]
		names, known := byTarget[target]
		if !known {
			visits := 0
			names = joinNames(g.appendNames(nil, target, &visits))
			byTarget[target] = names
		}
		for object := range r.refs() {
			if other := all[object]; other == "" || other == names {
				all[object] = names
			} else {
				all[object] = joinNames(strings.Split(other+", "+names, ", "))
			}
		}
	}
	return all
}

func joinNames(names []string) string {
	slices.Sort(names)
	return clean([]byte(strings.Trim(strings.Join(slices.Compact(names), ", "), ", ")), maxText)
}

// appendNames goes through usages, sets and layers down to what has a name.
func (g *graph) appendNames(names []string, id uint32, visits *int) []string {
	switch r := g.find(id); {
	case r.is(label):
		return append(names, string(r.body))
	case r.is(ordered):
		for ref := range r.refs() {
			if *visits++; *visits > maxLabelVisits {
				break
			}
			names = g.appendNames(names, ref, visits)
		}
	}
	return names
}
