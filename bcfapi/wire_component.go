package bcfapi

import "bcfhub/domain"

type component struct {
	IfcGUID           string `json:"ifc_guid,omitempty"`
	OriginatingSystem string `json:"originating_system,omitempty"`
	AuthoringToolID   string `json:"authoring_tool_id,omitempty"`
}

type coloring struct {
	Color      string      `json:"color" doc:"RRGGBB or AARRGGBB."`
	Components []component `json:"components"`
}

type visibility struct {
	Default    bool            `json:"default_visibility" optional:"true"`
	Exceptions []component     `json:"exceptions,omitzero"`
	Hints      *viewSetupHints `json:"view_setup_hints,omitempty"`
}

type viewSetupHints struct {
	Spaces          bool `json:"spaces_visible" optional:"true"`
	SpaceBoundaries bool `json:"space_boundaries_visible" optional:"true"`
	Openings        bool `json:"openings_visible" optional:"true"`
}

type components struct {
	Selection  []component `json:"selection,omitzero"`
	Coloring   []coloring  `json:"coloring,omitzero"`
	Visibility *visibility `json:"visibility,omitempty" doc:"Without it, everything is visible."`
}

type selectionReply struct {
	Selection []component `json:"selection"`
}

type coloringReply struct {
	Coloring []coloring `json:"coloring"`
}

type visibilityReply struct {
	Visibility visibility `json:"visibility"`
}

func newComponentList(list []domain.Component) []component {
	return each(list, func(c domain.Component) component { return component(c) })
}

func newComponents(v *domain.Viewpoint) components {
	shown := visibility{Default: true, Exceptions: []component{}, Hints: (*viewSetupHints)(v.Hints)}
	if v.Visibility != nil {
		shown.Default, shown.Exceptions = v.Visibility.Default, newComponentList(v.Visibility.Exceptions)
	}
	return components{
		Selection:  newComponentList(v.Selection),
		Coloring:   each(v.Coloring, func(c domain.Coloring) coloring { return coloring{c.Color, newComponentList(c.Components)} }),
		Visibility: &shown,
	}
}
