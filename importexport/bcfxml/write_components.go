package bcfxml

import (
	"cmp"
	"strconv"
	"strings"

	"bcfhub/domain"
)

func (e *encoder) components(root *node, v *domain.Viewpoint) {
	n := root.group("Components")
	selection, listed := e.soundComponents(v.Selection), e.soundComponents(v.Listed)
	visibility := domain.Visibility{Default: true}
	if v.Visibility != nil {
		visibility = domain.Visibility{Default: v.Visibility.Default, Exceptions: e.soundComponents(v.Visibility.Exceptions)}
	}
	coloring := e.soundColoring(v.Coloring)
	if e.version == V20 {
		e.carries(ViewSetupHints, v.Hints != nil, "view setup hints")
		e.flatList(n, selection, visibility, coloring, listed)
		return
	}
	// A list with no flag at all, as in 1.0, names the elements that the topic is about.
	if listed != nil && selection == nil && coloring == nil && v.Visibility == nil {
		selection = listed
		e.note("BCF %s has no place for components that are only listed; they are written as selected", e.version)
	} else {
		e.carries(ListedComponents, listed != nil, "components that are only listed")
	}
	if e.version == V21 {
		n.addHints(v.Hints)
	}
	n.group("Selection").addComponents("selected", selection)
	shown := n.group("Visibility")
	// Readers differ on a missing Visibility, so any Components element has one.
	if v.Visibility != nil || v.Hints != nil || selection != nil || coloring != nil {
		shown.set("DefaultVisibility", strconv.FormatBool(visibility.Default))
	}
	if e.version == V30 {
		shown.addHints(v.Hints)
	}
	shown.group("Exceptions").addComponents("exception", visibility.Exceptions)
	colors := n.group("Coloring")
	for _, group := range coloring {
		color := colors.add("Color").as("color", group.Color).set("Color", group.Color)
		e.wrap(color, "Components").addComponents("colored", group.Components)
	}
}

// flatList writes an entry for each role of a component, as the standard's own samples do.
func (e *encoder) flatList(n *node, selection []domain.Component, visibility domain.Visibility, coloring []domain.Coloring, listed []domain.Component) {
	add := func(components []domain.Component, name, value string) {
		for _, c := range components {
			n.addComponent("component", c).set(name, value)
		}
	}
	add(selection, "Selected", "true")
	add(visibility.Exceptions, "Visible", strconv.FormatBool(!visibility.Default))
	if !visibility.Default && visibility.Exceptions == nil {
		e.note("BCF 2.0 cannot hide everything; such a viewpoint shows everything")
	}
	var colors []string
	byColor := map[string][]domain.Component{}
	for _, group := range coloring {
		argb := "FF"[:8-len(group.Color)] + group.Color
		colors, byColor[argb] = append(colors, argb), append(byColor[argb], group.Components...)
	}
	for _, argb := range distinct(colors) {
		add(byColor[argb], "Color", argb)
	}
	add(listed, "", "")
}

func (n *node) addHints(hints *domain.ViewSetupHints) {
	if hints != nil {
		n.add("ViewSetupHints").as("hints", "").
			set("SpacesVisible", strconv.FormatBool(hints.Spaces)).
			set("SpaceBoundariesVisible", strconv.FormatBool(hints.SpaceBoundaries)).
			set("OpeningsVisible", strconv.FormatBool(hints.Openings))
	}
}

func (n *node) addComponents(role string, components []domain.Component) {
	for _, c := range components {
		n.addComponent(role, c)
	}
}

func (n *node) addComponent(role string, c domain.Component) *node {
	component := n.add("Component").as(role, cmp.Or(c.IfcGUID, c.AuthoringToolID)).set("IfcGuid", c.IfcGUID)
	component.may("OriginatingSystem", c.OriginatingSystem)
	component.may("AuthoringToolId", c.AuthoringToolID)
	return component
}

// soundComponents returns the components as the schemas take them.
func (e *encoder) soundComponents(components []domain.Component) []domain.Component {
	var sound []domain.Component
	for _, c := range components {
		c = domain.Component{IfcGUID: e.text(c.IfcGUID), OriginatingSystem: e.text(c.OriginatingSystem), AuthoringToolID: e.text(c.AuthoringToolID)}
		switch {
		case c == domain.Component{}:
			continue
		case c.IfcGUID == "" || isIfcGUID(c.IfcGUID):
		case c.AuthoringToolID == "" || c.AuthoringToolID == c.IfcGUID:
			c.IfcGUID, c.AuthoringToolID = "", c.IfcGUID
			e.note("a malformed IfcGuid is moved to AuthoringToolId")
		default: // the tool's own id still finds the element, so it stays
			c.IfcGUID, c.OriginatingSystem = "", strings.TrimSpace(c.OriginatingSystem+" (IfcGuid "+c.IfcGUID+")")
			e.note("a malformed IfcGuid is moved to OriginatingSystem, as AuthoringToolId is taken")
		}
		sound = append(sound, c)
	}
	return sound
}

func (e *encoder) soundColoring(coloring []domain.Coloring) []domain.Coloring {
	var sound []domain.Coloring
	for _, group := range coloring {
		group = domain.Coloring{Color: plainColor(group.Color), Components: e.soundComponents(group.Components)}
		if group.Color == "" {
			e.note("a colour that is neither RRGGBB nor AARRGGBB is left out")
		} else if group.Components != nil {
			sound = append(sound, group)
		}
	}
	return sound
}
