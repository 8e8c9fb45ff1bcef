package domain

import "iter"

// Element is an IFC product (a wall, a space, an opening, a storey) in one revision of a model.
type Element struct {
	GlobalID string `json:"global_id"`
	// StepID is the instance's number in the file: 12 for #12.
	StepID int64  `json:"step_id"`
	Class  string `json:"ifc_class"` // as the schema spells it: IfcWallStandardCase
	Name   string `json:"name,omitempty"`
	// LongName is what a space, storey, building or site is called in full.
	LongName string `json:"long_name,omitempty"`
	// Tag is the id that the authoring tool gave, which BCF calls AuthoringToolId.
	Tag      string `json:"tag,omitempty"`
	TypeName string `json:"type_name,omitempty"`
	Storey   string `json:"storey,omitempty"` // the storey's name
	// Whole is the GlobalId of what the element is a part of, by aggregation or nesting. It is
	// empty where that is a site, building, storey or space: what a viewpoint does to a whole
	// covers its parts, but does not pass down the spatial structure.
	Whole string `json:"whole,omitempty"`
	// Elevation is set for a storey, in metres, as the file states it.
	Elevation *float64 `json:"elevation,omitempty"`
	// Sets are the StepIDs of the element's property sets: its type's, then its own.
	Sets []int64 `json:"-"`
}

// PropertySet is a named group of properties or quantities.
type PropertySet struct {
	StepID     int64      `json:"-"`
	Name       string     `json:"name"`
	Quantities bool       `json:"quantities,omitempty"`
	Properties []Property `json:"properties"`
}

// Property is one value, as text.
type Property struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	Unit  string `json:"unit,omitempty"`
}

// ModelIndex is what has been read from an IFC file.
type ModelIndex struct {
	Header   ModelHeader
	Elements []Element // in the file's order; a GlobalId may recur in a faulty file
	// Sets yields each property set that an element names, once. They are decoded as they are
	// asked for, since together they can be larger than the file. A set's Properties are only
	// valid until the next set is yielded.
	Sets     iter.Seq2[PropertySet, error]
	Warnings []string
}

// ElementDetail is all that the hub knows of one element.
type ElementDetail struct {
	Element
	ModelName string   `json:"model"`
	Revision  Revision `json:"-"`
	// PropertySets hold the type's values, overridden by the element's own.
	PropertySets []PropertySet `json:"property_sets"`
	PartOf       *Element      `json:"part_of,omitempty"`
	Parts        []Element     `json:"parts"`
	// Topics are those whose viewpoints select or colour the element, without their comments and
	// viewpoints.
	Topics []*Topic `json:"-"`
}

// ElementChoices are the values that the topic filter's element fields can take.
type ElementChoices struct {
	Models  []string
	Storeys []string // from the lowest up
	Classes []string
}

// MergePropertySets joins sets of the same name. A later value overrides an earlier one, which
// is how an occurrence overrides its type in IFC.
func MergePropertySets(sets []PropertySet) []PropertySet {
	type key struct{ set, property string }
	merged := []PropertySet{}
	setAt, propertyAt := map[string]int{}, map[key]int{}
	for _, set := range sets {
		i, known := setAt[set.Name]
		if !known {
			i = len(merged)
			setAt[set.Name] = i
			merged = append(merged, PropertySet{Name: set.Name, Quantities: set.Quantities, Properties: []Property{}})
		}
		for _, p := range set.Properties {
			if j, known := propertyAt[key{set.Name, p.Name}]; known {
				merged[i].Properties[j] = p
				continue
			}
			propertyAt[key{set.Name, p.Name}] = len(merged[i].Properties)
			merged[i].Properties = append(merged[i].Properties, p)
		}
	}
	return merged
}
