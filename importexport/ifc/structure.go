package ifc

import "cmp"

const storeyClass = "IfcBuildingStorey"

// findStoreys gives each element the storey of its container, or else of its whole, or else of
// the element that it is an opening in or fills.
func (x *indexer) findStoreys() {
	visited := make([]bool, len(x.nodes))
	var path []int32
	for start := range x.nodes {
		path = path[:0]
		i := int32(start)
		for i >= 0 && !visited[i] && x.elements[i].Class != storeyClass {
			visited[i], path = true, append(path, i)
			n := x.nodes[i]
			i = cmp.Or(n.container, n.whole, n.host) - 1
		}
		if i >= 0 {
			for _, j := range path {
				x.elements[j].Storey = x.elements[i].Storey
			}
		}
	}
}

// findWholes names each part's whole. It cuts circles, so that whoever walks up comes to an end.
func (x *indexer) findWholes() {
	walk := make([]int, len(x.nodes)) // the walk that first came by
	circles := 0
	for start := range x.nodes {
		for i := int32(start); walk[i] == 0; {
			walk[i] = start + 1
			whole := x.nodes[i].whole - 1
			if whole < 0 || x.nodes[whole].spatial {
				break
			}
			if walk[whole] == start+1 || x.elements[whole].GlobalID == x.elements[i].GlobalID {
				circles++
				break
			}
			x.elements[i].Whole, i = x.elements[whole].GlobalID, whole
		}
	}
	x.warn(circles, "Elements that are part of themselves: %d. They are shown without a whole.")
}
