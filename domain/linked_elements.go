package domain

import "slices"

// maxGlobalID is far above the 22 characters of a real one, and below what an index entry holds.
const maxGlobalID = 255

// LinkedElements returns the sorted GlobalIds that the topic's viewpoints select or colour. BCF 1.0
// can only list components, which then stands for selecting them.
func (t *Topic) LinkedElements() []string {
	var ids []string
	add := func(components []Component) {
		for _, c := range components {
			if c.IfcGUID != "" && len(c.IfcGUID) <= maxGlobalID {
				ids = append(ids, c.IfcGUID)
			}
		}
	}
	for _, v := range t.Viewpoints {
		add(v.Selection)
		if len(v.Selection)+len(v.Coloring) == 0 && v.Visibility == nil {
			add(v.Listed)
		}
		for _, coloring := range v.Coloring {
			add(coloring.Components)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}
