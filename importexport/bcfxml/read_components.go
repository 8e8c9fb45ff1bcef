package bcfxml

import (
	"cmp"
	"strings"

	"bcfhub/domain"
)

func (s *source) components(n *node, v *domain.Viewpoint) {
	if n == nil {
		return
	}
	s.flatList(n, v)
	v.Selection = s.componentList(v.Selection, n.child("Selection"), "selected")
	visibility := n.child("Visibility")
	if visibility != nil {
		shown, _ := s.flag(visibility, "DefaultVisibility")
		v.Visibility = &domain.Visibility{Default: shown, Exceptions: s.componentList(nil, visibility.child("Exceptions"), "exception")}
	}
	// 3.0 moved the hints into Visibility; not every tool followed.
	if hints := cmp.Or(visibility.child("ViewSetupHints"), n.child("ViewSetupHints")).as("hints", ""); hints != nil {
		v.Hints = &domain.ViewSetupHints{}
		v.Hints.Spaces, _ = s.flag(hints, "SpacesVisible")
		v.Hints.SpaceBoundaries, _ = s.flag(hints, "SpaceBoundariesVisible")
		v.Hints.Openings, _ = s.flag(hints, "OpeningsVisible")
		if outer := n.peek("ViewSetupHints"); outer != nil && outer != hints {
			outer.state = settled
		}
	}
	for group := range n.list("Coloring", "Color") {
		color, components := s.color(group), s.componentList(nil, group, "colored")
		if group.as("color", color); color == "" || components == nil {
			group.state = settled
			continue
		}
		v.Coloring = append(v.Coloring, domain.Coloring{Color: color, Components: components})
	}
}

func (s *source) componentList(components []domain.Component, parent *node, role string) []domain.Component {
	for n := range parent.list("Components", "Component") {
		if c, ok := s.component(n, role); ok {
			components = append(components, c)
		}
	}
	return components
}

func (s *source) component(n *node, role string) (domain.Component, bool) {
	c := domain.Component{IfcGUID: n.attr("IfcGuid"), OriginatingSystem: n.value("OriginatingSystem"), AuthoringToolID: n.value("AuthoringToolId")}
	if c == (domain.Component{}) {
		n.state = settled
		s.warn(n, "a <Component> names no element, and is left out")
		return c, false
	}
	if c.IfcGUID != "" && !isIfcGUID(c.IfcGUID) {
		s.warn(n, "the IfcGuid %s is malformed, so no model will have the element", quote(c.IfcGUID))
	}
	n.as(role, cmp.Or(c.IfcGUID, c.AuthoringToolID))
	return c, true
}

// flatList reads the one list of 1.0 and 2.0. If any entry is hidden, the rest of the model shows;
// otherwise, if any is marked visible, only those show (BCF 2.0, "Usage of Visible Flag").
func (s *source) flatList(parent *node, v *domain.Viewpoint) {
	hidesSome := false
	for n := range parent.children("Component") {
		visible, given := s.flag(n, "Visible")
		hidesSome = hidesSome || given && !visible
	}
	var exceptions []domain.Component
	groups := map[string]int{}
	for n := range parent.children("Component") {
		c, ok := s.component(n, "component")
		if !ok {
			continue
		}
		selected, _ := s.flag(n, "Selected")
		if selected {
			v.Selection = append(v.Selection, c)
		}
		visible, given := s.flag(n, "Visible")
		exception := given && visible != hidesSome
		if exception {
			exceptions = append(exceptions, c)
		}
		color := s.color(n)
		if color != "" {
			if _, ok := groups[color]; !ok {
				groups[color], v.Coloring = len(v.Coloring), append(v.Coloring, domain.Coloring{Color: color})
			}
			group := &v.Coloring[groups[color]]
			group.Components = append(group.Components, c)
		}
		if !selected && !exception && color == "" {
			v.Listed = append(v.Listed, c)
		}
	}
	if exceptions != nil {
		v.Visibility = &domain.Visibility{Default: hidesSome, Exceptions: exceptions}
	}
}

func (s *source) color(n *node) string {
	text := n.attr("Color")
	color := plainColor(text)
	if color == "" && (text != "" || n.is("Color")) {
		s.warn(n, "the colour %s is neither RRGGBB nor AARRGGBB, and is left out", quote(text))
	}
	return color
}

// plainColor returns six or eight upper-case hex digits, or "".
func plainColor(s string) string {
	s = strings.ToUpper(strings.TrimPrefix(s, "#"))
	if len(s) != 6 && len(s) != 8 || strings.Trim(s, "0123456789ABCDEF") != "" {
		return ""
	}
	return s
}
